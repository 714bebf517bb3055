// Package patch holds the unit of storage and work: a box of the mesh with its states.
package patch

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
)

// Register names one of the states that a patch holds.
type Register int

// The stages of a step go back and forth between State and Spare, so only these two have ghost cells.
// The other two are copies that the stage which has them as its input makes.
const (
	// State is the current state, between steps.
	State Register = iota
	Spare
	// Start is the start of the step, with all its fields, so that the step can be taken again. Between steps it is scratch.
	Start
	// Middle is the later state that some integrators draw on. It lacks ξ.
	Middle
	// RegisterCount is their number.
	RegisterCount
)

// The places of ξ, and of D times the first tracer, among the fields of a register.
const (
	FieldXi     = len(physics.State{})
	FirstTracer = FieldXi + 1
)

// Patch is a box of cells with its states. Its cells are indexed from (0, 0, 0).
type Patch struct {
	decomp.Block
	*Domain
	// Index is its place among the patches of this rank.
	Index     int
	Registers [RegisterCount]*halo.Grid
	// Measures is nil on a uniform Cartesian mesh.
	Measures   *Measures
	Amendments Amendments
	// Shares holds each cell's share of the first-order flux. It is nil until the limiter first acts.
	Shares *halo.Grid
	// Stiff holds, for package sources, where they are stiff and what they have brought there. It is nil without sources.
	Stiff *halo.Grid
	// IsDominated says that the field dominates in some cell, so that the scheme needs offsets: the amounts by which
	// its inner stages shift m along B. docs/method.md, "Where the field dominates", says why.
	IsDominated bool
	offsets     []*halo.Grid
	// Refined is nil unless the Domain IsRefined.
	*Refined
}

// Cell is a cell of a patch.
type Cell struct {
	*Patch
	At [3]int
}

// In returns the cell's state in a register.
func (c Cell) In(r Register) physics.Cell {
	v, s := c.Registers[r].From(c.At, 0), c.Registers[r].FieldStride()
	return physics.Cell{U: physics.State{v[0], v[s], v[2*s], v[3*s], v[4*s], v[5*s], v[6*s], v[7*s]}, Xi: v[FieldXi*s]}
}

// Set replaces it, but for the tracers.
func (c Cell) Set(r Register, state *physics.Cell) {
	v, s := c.Registers[r].From(c.At, 0), c.Registers[r].FieldStride()
	for field, x := range &state.U {
		v[field*s] = x
	}
	v[FieldXi*s] = state.Xi
}

// OffsetGrid returns one of several grids of one number for each cell, which is allocated when first asked for.
func (p *Patch) OffsetGrid(slot int) *halo.Grid {
	for len(p.offsets) <= slot {
		p.offsets = append(p.offsets, halo.NewGrid(halo.Shape{Size: p.Size, Fields: 1}))
	}
	return p.offsets[slot]
}

// Own returns the patch's cells, in its own indices.
func (p *Patch) Own() decomp.Block { return decomp.Block{Size: p.Size} }

// OnBoundary reports whether a side of the patch is a side of the mesh that is not periodic.
func (p *Patch) OnBoundary(axis, side int) bool {
	return (p.Open[axis][side] || p.Wall[axis][side]) && p.Start[axis]+side*p.Size[axis] == side*p.Mesh.Cells[axis]
}

// InMesh turns the index of a cell in the patch into its index in the mesh.
func (p *Patch) InMesh(cell [3]int) [3]int {
	return [3]int{cell[0] + p.Start[0], cell[1] + p.Start[1], cell[2] + p.Start[2]}
}

// Order returns a cell's place in the mesh, x fastest.
func (p *Patch) Order(cell [3]int) int { return decomp.Flatten(p.InMesh(cell), p.Mesh.Cells) }

// Site locates a cell, or a ghost cell, in the mesh.
func (p *Patch) Site(cell [3]int, t float64) decomp.Site { return p.Mesh.Site(p.InMesh(cell), t) }

// Cells returns the row of a register from a cell onwards.
func Cells(register *halo.Grid, first [3]int) row.Span[physics.Cell] {
	return row.SpanOver[physics.Cell](register.From(first, 0), register.FieldStride())
}

// TracerField returns the place of a tracer in a register that may lack ξ.
func (d *Domain) TracerField(register *halo.Grid, i int) int { return register.Fields - d.Tracers + i }

// CopyRow copies the fields that both registers have, of n cells.
func (d *Domain) CopyRow(to, from *halo.Grid, first [3]int, n int) {
	for field := range min(to.Fields, from.Fields) - d.Tracers {
		copy(to.From(first, field)[:n], from.From(first, field))
	}
	for i := range d.Tracers {
		copy(to.From(first, d.TracerField(to, i))[:n], from.From(first, d.TracerField(from, i)))
	}
}
