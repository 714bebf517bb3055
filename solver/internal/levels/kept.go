package levels

import (
	"iter"
	"math"

	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/patch"
)

// Where the levels' mismatch of the field's energy would swamp the heat, a cell takes its new D and B at fixed v and p.

const (
	// sideDepth is how many cells have a B that draws on the faces past a side, or have such a parent.
	sideDepth = 4
	// axisDepth is the like for the closure of an axis.
	axisDepth = 2 * closureDepth
)

// The ratios of the magnetic to the gas pressure from which a mismatch shows in the gas.
const (
	// No Λ passes an open side, so a new mesh differs there at first order.
	ratioByOpenSide = 10
	// Beside an axis the levels differ at second order.
	ratioByAxis = 100
	// Elsewhere each new mesh leaves its truncation error, and those add up.
	ratioOnNewMesh = 2000
)

// keepsGas decides that for a cell of the current state.
func (all *batches) keepsGas(b *batch, at [3]int) bool {
	if all.mode == atStart {
		return true
	}
	ratio := math.Inf(1)
	if all.mode == onNewMesh {
		ratio = ratioOnNewMesh
		for axis, side := range all.sidesWithin(b, at, sideDepth) {
			if b.Open[axis][side] {
				ratio = ratioByOpenSide
			}
		}
	}
	for axis, side := range all.sidesWithin(b, at, axisDepth) {
		if axis == all.polarAxis() && b.Mesh.OnAxis(axis, side) {
			ratio = min(ratio, ratioByAxis)
		}
	}
	if !b.IsDominated && math.IsInf(ratio, 1) {
		return false
	}
	cell := patch.Cell{Patch: b.Patch, At: at}.In(patch.State)
	state := b.Gas.Primitive(&cell)
	return level.IsDominated(&cell) || state.MagneticPressure() > ratio*state.P
}

// renewKeptShores gives those that have kept their gas the excess of energy that goes with it.
// Else the next stage would take that from the heat.
func (all *batches) renewKeptShores(b *batch, settled row.Span[physics.Cell], added []float64) {
	for i := range b.shores {
		if s, cell := &b.shores[i], settled.At(b.shores[i].member); b.isKept[s.member] > 0 {
			excess, _ := all.excessOf(s, &cell, &cell.U)
			added[s.member] += excess[physics.Energy] - s.excess[patch.State][physics.Energy]
			s.excess[patch.State][physics.Energy] = excess[physics.Energy]
		}
	}
}

// letsEnergyPass reports whether what a new mesh changes of a cell's energy counts as having passed a side. Any other counts as added.
func (all *batches) letsEnergyPass(b *batch, at [3]int) bool {
	for axis, side := range all.sidesWithin(b, at, sideDepth) {
		ghost := at
		if ghost[axis] = side*(b.Mesh.Cells[axis]+1) - 1 - b.Start[axis]; b.Open[axis][side] && !all.IsSealed(axis, side, b.Site(ghost, 0)) {
			return true
		}
	}
	return false
}

// sidesWithin yields the sides of the mesh that are fewer than so many cells away.
func (all *batches) sidesWithin(b *batch, at [3]int, depth int) iter.Seq2[int, int] {
	return func(yield func(axis, side int) bool) {
		for _, axis := range all.active {
			i := b.Start[axis] + at[axis]
			if i < depth && !yield(axis, 0) || i >= b.Mesh.Cells[axis]-depth && !yield(axis, 1) {
				return
			}
		}
	}
}
