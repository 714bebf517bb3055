package projection

import (
	"iter"

	"rmhd/decomp"
	"rmhd/halo"
)

// grid lays out this rank's arrays, whose slots hold cells or their lower
// corners. An axis that is not periodic has one more corner than cells, and
// the last block owns that slot.
type grid struct {
	comm   halo.Comm
	mesh   decomp.Mesh
	block  decomp.Block
	slots  [3]int
	active []int
	rows   [3]*row
	work   []float64
	progress
}

func newGrid(comm halo.Comm, layout decomp.Layout, sides [3][2]Side) *grid {
	g := &grid{comm: comm, mesh: layout.Mesh, block: layout.Block(comm.Rank())}
	g.slots = g.block.Size
	for axis, cells := range g.mesh.Cells {
		if g.mesh.Active(axis) {
			g.active = append(g.active, axis)
			if g.block.Start[axis]+g.block.Size[axis] == cells {
				g.slots[axis] += extraSlots(sides[axis])
			}
		}
	}
	for _, axis := range g.active {
		g.rows[axis] = newRow(comm, layout, axis, g.slots, extraSlots(sides[axis]))
	}
	g.work = make([]float64, g.slots[0]*g.slots[1]*g.slots[2])
	return g
}

func extraSlots(sides [2]Side) int {
	if sides[0] == Periodic {
		return 0
	}
	return 1
}

func (g *grid) close() {
	for _, axis := range g.active {
		g.rows[axis].exchange.Close()
	}
}

// box yields the index in the block, and the slot, of each cell from lower up to but not including upper.
func (g *grid) box(lower, upper [3]int) iter.Seq2[int, int] {
	return func(yield func(cell, slot int) bool) {
		for k := lower[2]; k < upper[2]; k++ {
			for j := lower[1]; j < upper[1]; j++ {
				cell, slot := (k*g.block.Size[1]+j)*g.block.Size[0], (k*g.slots[1]+j)*g.slots[0]
				for i := lower[0]; i < upper[0]; i++ {
					if !yield(cell+i, slot+i) {
						return
					}
				}
			}
		}
	}
}

func (g *grid) cells() iter.Seq2[int, int] { return g.box([3]int{}, g.block.Size) }

// layer yields this block's share of one layer of the mesh.
func (g *grid) layer(axis, index int) iter.Seq2[int, int] {
	lower, upper := [3]int{}, g.block.Size
	index -= g.block.Start[axis]
	lower[axis], upper[axis] = max(index, 0), min(index+1, upper[axis])
	return g.box(lower, upper)
}

// load copies one component of the field to the work array.
func (g *grid) load(component []float64) {
	clear(g.work)
	for cell, slot := range g.cells() {
		g.work[slot] = component[cell]
	}
}

// slotInMesh returns the index in the mesh of the cell or corner in a slot.
func (g *grid) slotInMesh(slot int) (at [3]int) {
	for axis, count := range g.slots {
		at[axis], slot = g.block.Start[axis]+slot%count, slot/count
	}
	return at
}
