// Package block holds one box of the mesh: where it lies, and the states of its cells.
package block

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
)

// Block is a box of cells with its states. Its cells are indexed from (0, 0, 0).
type Block struct {
	decomp.Block
	Mesh decomp.Mesh
	// OverSpacing is 1/Δx, or 1 if the block has Measures, and 0 for an absent direction.
	OverSpacing [3]float64
	// Measures is nil on a uniform Cartesian mesh.
	Measures *Measures
	// Open marks the sides of the mesh through which gas can pass, and Wall the mirrors.
	Open, Wall [3][2]bool
	// Anchors marks the cells along a side of a 2D mesh, ghost cells included, where the
	// magnetic flux through that side is held fast. It is nil for a side without a nozzle.
	Anchors [3][2][]bool
	// State is the current state, with its ghost cells. The stages of a step go back and forth between it and Spare.
	State, Spare *halo.Grid
	offsets      []*halo.Grid
	ones         row.Row[float64]
}

// New allocates a block whose states have a shape.
func New(mesh decomp.Mesh, box decomp.Block, shape halo.Shape) *Block {
	b := &Block{
		Block: box, Mesh: mesh, State: halo.NewGrid(shape), Spare: halo.NewGrid(shape),
		ones: row.Over(slices.Repeat([]float64{1}, row.Length)),
	}
	for axis := range 3 {
		if mesh.Active(axis) {
			b.OverSpacing[axis] = 1 / mesh.Spacing(axis)
		}
	}
	return b
}

// Offsets returns one of several grids of one number for each cell, which is allocated when first asked for.
func (b *Block) Offsets(slot int) *halo.Grid {
	for len(b.offsets) <= slot {
		b.offsets = append(b.offsets, halo.NewGrid(halo.Shape{Size: b.Size, Fields: 1}))
	}
	return b.offsets[slot]
}

// Shape returns the shape of a register with the given depth of ghost cells.
func Shape(mesh decomp.Mesh, box decomp.Block, depth, tracers int) halo.Shape {
	shape := halo.Shape{Size: box.Size, Fields: row.Fields[physics.Cell]() + tracers}
	for axis := range shape.Ghost {
		if mesh.Active(axis) {
			shape.Ghost[axis] = depth
		}
	}
	return shape
}

// OnBoundary reports whether a side of the block is a side of the mesh that is not periodic.
func (b *Block) OnBoundary(axis, side int) bool {
	return (b.Open[axis][side] || b.Wall[axis][side]) && b.Start[axis]+side*b.Size[axis] == side*b.Mesh.Cells[axis]
}

// IsClosed reports whether no gas can leave or enter the mesh.
func (b *Block) IsClosed() bool { return b.Open == [3][2]bool{} }

// Axes returns the last active axis, plus 1.
func (b *Block) Axes() (axes int) {
	for axis, over := range b.OverSpacing {
		if over > 0 {
			axes = axis + 1
		}
	}
	return axes
}

// InMesh turns the index of a cell in the block into its index in the mesh.
func (b *Block) InMesh(cell [3]int) [3]int {
	return [3]int{cell[0] + b.Start[0], cell[1] + b.Start[1], cell[2] + b.Start[2]}
}

// Contains reports whether a cell is the block's own.
func (b *Block) Contains(cell [3]int) bool {
	for axis, size := range b.Size {
		if cell[axis] < 0 || cell[axis] >= size {
			return false
		}
	}
	return true
}

// Cells returns the row of a register from a cell onwards.
func Cells(register *halo.Grid, first [3]int) row.Span[physics.Cell] {
	return row.SpanOver[physics.Cell](register.From(first, 0), register.FieldStride())
}
