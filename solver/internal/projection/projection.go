// Package projection removes the discrete divergence of a magnetic field, with
// the same bits on any number and layout of ranks.
//
// The field lives at cell centres and its divergence at cell corners:
//
//	Div B = δx Jy Jz B1 + δy Jx Jz B2 + δz Jx Jy B3
//
// δ is the difference of two neighbours over their distance, and
// J = (11, −93, 802, 802, −93, 11)/1440. In an absent direction δ = 0 and J = 1.
// The field loses the gradient of a potential at the corners, which Fourier
// transforms along each axis give directly. On a curved or stretched mesh each
// component is weighed by its area, and eigenvectors or an iteration stand for the waves.
package projection

import (
	"errors"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
)

// Side says what the field's ghost cells hold on one side of the mesh.
type Side int

// The kinds of side. An axis is Periodic on both sides or on neither.
const (
	Periodic Side = iota
	Wall          // a mirror: the normal field is odd and the tangential field even
	Equator       // a mirror: the normal field is even and the tangential field odd
	Open          // the field goes on smoothly
)

const (
	// roundOff is the divergence that is left alone, in units of the largest component over the finest spacing.
	roundOff = 0x1p-50
	// The first pass is exact but for rounding, which the others clean.
	mostPasses = 3
)

var errTooUneven = errors.New("the cells of the mesh differ too much in size for the divergence of the field to be removed: " +
	"use a gentler stretch, or give the field by a vector potential")

// Remove makes Div B zero to round-off at every corner, except those whose
// stencil reaches past an Open side, where it becomes small. All ranks must call it. b holds this rank's block, x fastest,
// and is changed in place.
//
// The change is the smallest in the integral of its square, in which the cells next to
// an Open side may count a little differently. A field with no divergence keeps its
// bits, and so does one that is not finite, for the caller to find the cell.
//
// A field that is symmetric about the middle of an axis comes out so to the last bit.
//
// A Wall that the field plainly crosses counts as Open. Remove returns the sides as it took them.
// It tells watch, unless that is nil, the share that is done, and gives up if that fails on any rank.
func Remove(comm halo.Comm, layout decomp.Layout, sides [3][2]Side, b [3][]float64, watch func(done float64) error) ([3][2]Side, error) {
	strength := largest(comm, b[:]...)
	if strength == 0 || math.IsInf(strength, 0) || layout.Mesh.CellCount() == 1 {
		return sides, nil
	}
	given, g := sides, newGrid(comm, layout, sides)
	defer g.close()
	for _, axis := range g.active {
		sides[axis] = g.openCrossedWalls(axis, sides[axis], b)
	}
	switch axis := g.active[0]; {
	case len(g.active) > 1:
		g.watch = watch
		return sides, g.project(given, sides, b, roundOff*strength)
	case g.mesh.IsUniform():
		level(comm, b[axis], layout.Mesh.Cells[axis], sides[axis])
	default:
		isZero := sides[axis][0] == Wall || sides[axis][1] == Wall || g.mesh.OnAxis(axis, 0)
		newWeightedAxis(g.mesh, axis, given[axis], sides[axis]).level(comm, g.block.Start[axis], b[axis], isZero)
	}
	return sides, nil
}

// project serves two and three dimensions.
func (g *grid) project(given, taken [3][2]Side, b [3][]float64, tolerance float64) (err error) {
	var parities [3]float64
	for _, axis := range g.active {
		parities[axis] = g.mirrorParity(axis, given[axis], taken[axis], g.inMirror(axis, b)...)
	}
	switch {
	case g.mesh.IsUniform():
		err = newProjector(g, taken).project(b, tolerance)
	case metric.New(g.mesh).CrossesCentre():
		err = newWeighted(g, given, taken).projectThroughCentre(given[0], taken[0], b, tolerance)
	default:
		err = newWeighted(g, given, taken).project(b, tolerance)
	}
	for axis, parity := range parities {
		if isChanged := g.first > 0; isChanged && parity != 0 && err == nil {
			g.symmetrise(axis, parity, g.inMirror(axis, b)...)
		}
	}
	return err
}

// Bytes bounds the memory that Remove holds on any one rank.
func Bytes(layout decomp.Layout) int64 {
	// A line's tables and buffers are largest for a prime length between unlike sides.
	const arrays, perLineSlot, perBatchSlot, matrices, perFactorSlot, small = 3, 256, 5, 2, 2*bandWidth + 4, 1 << 13
	slots, buffers, block := int64(1), int64(small), layout.Block(0).Size
	isBanded := bandedAxes(layout.Mesh.Cells)
	for axis, size := range block {
		if !layout.Mesh.Active(axis) {
			continue
		}
		slots *= int64(size + 1)
		padded := int64(size+1) * int64(layout.Ranks[axis])
		buffers += perLineSlot*padded + perBatchSlot*batchSlots
		switch corners, third := int64(layout.Mesh.Cells[axis]+1), slices.Index(isBanded[:], false); {
		case layout.Mesh.IsUniform():
		case !isBanded[axis]:
			buffers += matrices * corners * corners
		case isBanded[(third+1)%3] && isBanded[(third+2)%3]:
			buffers += perFactorSlot * corners * int64(block[third]+2)
		}
	}
	return 8 * (arrays*slots + buffers)
}

// level makes the normal field of a 1D mesh constant.
func level(comm halo.Comm, normal []float64, cells int, sides [2]Side) {
	var t halo.Totals
	t.Max[0], t.Max[1] = math.Inf(-1), math.Inf(-1)
	for _, v := range normal {
		t.Sum[0].Add(v)
		t.Max[0], t.Max[1] = max(t.Max[0], v), max(t.Max[1], -v)
	}
	halo.Reduce(comm, &t)
	// The bounds keep rounding from moving a field that is constant already.
	mean := min(max(t.Sum[0].Value()/float64(cells), -t.Max[1]), t.Max[0])
	if sides[0] == Wall || sides[1] == Wall {
		mean = 0
	}
	for i := range normal {
		normal[i] = mean
	}
}

// largest returns the largest size of any value on any rank. NaN counts as infinite.
func largest(comm halo.Comm, arrays ...[]float64) float64 {
	var t halo.Totals
	for _, values := range arrays {
		for _, v := range values {
			t.Max[0] = max(t.Max[0], math.Abs(v))
		}
	}
	if math.IsNaN(t.Max[0]) {
		t.Max[0] = math.Inf(1)
	}
	halo.Reduce(comm, &t)
	return t.Max[0]
}
