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
// component is weighed by its area, and eigenvectors stand for the waves.
package projection

import (
	"errors"
	"math"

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
// A Wall that the field plainly crosses counts as Open. Remove returns the sides as it took them.
func Remove(comm halo.Comm, layout decomp.Layout, sides [3][2]Side, b [3][]float64) ([3][2]Side, error) {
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
	case len(g.active) == 1 && g.mesh.IsUniform():
		level(comm, b[axis], layout.Mesh.Cells[axis], sides[axis])
	case len(g.active) == 1:
		isZero := sides[axis][0] == Wall || sides[axis][1] == Wall || g.mesh.OnAxis(axis, 0)
		newWeightedAxis(g.mesh, axis, given[axis], sides[axis]).level(comm, g.block.Start[axis], b[axis], isZero)
	case g.mesh.IsUniform():
		newProjector(g, sides).project(b, roundOff*strength)
	case metric.New(g.mesh).CrossesCentre():
		return sides, newWeighted(g, given, sides).projectThroughCentre(given[0], sides[0], b, roundOff*strength)
	default:
		return sides, newWeighted(g, given, sides).project(b, roundOff*strength)
	}
	return sides, nil
}

// Bytes bounds the memory that Remove holds on any one rank.
func Bytes(layout decomp.Layout) int64 {
	// A line's tables and buffers are largest for a prime length between unlike sides.
	const arrays, perLineSlot, perBatchSlot, matrices, small = 3, 256, 5, 2, 1 << 13
	slots, buffers := int64(1), int64(small)
	for axis, size := range layout.Block(0).Size {
		if layout.Mesh.Active(axis) {
			slots *= int64(size + 1)
			padded := int64(size+1) * int64(layout.Ranks[axis])
			buffers += perLineSlot*padded + perBatchSlot*batchSlots
			if corners := int64(layout.Mesh.Cells[axis] + 1); !layout.Mesh.IsUniform() && axis != longestAxis(layout.Mesh.Cells) {
				buffers += matrices * corners * corners
			}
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
