package ct5

import (
	"rmhd/halo"
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
	"rmhd/physics"
)

// registers finds the places of a tile in the states of a stage, which all have one shape.
type registers struct {
	// These start at the tile's first cell.
	in, out row.Row[float64]
	earlier [2]row.Row[float64]
	// step is the distance between cells along each of our axes, and fieldStep that between fields.
	step      [3]int
	fieldStep int
	// lastRow is the last y that the block has, counted from the tile.
	lastRow int
}

func (r *room) findRegisters() {
	plan, g := r.plan, &r.registers
	first := func(state *halo.Grid) row.Row[float64] { return row.Over(state.From(r.origin, 0)) }
	g.in, g.out, g.earlier = first(plan.In), first(plan.Out), [2]row.Row[float64]{first(plan.Earlier[0]), first(plan.Earlier[1])}
	for axis := range r.dims {
		g.step[axis] = len(plan.In.From(r.origin, 0)) - len(plan.In.From(r.cell(at{}.moved(axis, 1)), 0))
	}
	along := r.frame.axes[1]
	g.fieldStep, g.lastRow = plan.In.FieldStride(), plan.In.Size[along]+plan.In.Ghost[along]-1-r.origin[along]
}

// offset returns the distance of a field at a place from the start of the tile.
func (g *registers) offset(p at, field int) int {
	return p.x*g.step[0] + p.y*g.step[1] + p.z*g.step[2] + field*g.fieldStep
}

func (g *registers) cells(state row.Row[float64], p at) row.Span[physics.Cell] {
	return row.SpanOver[physics.Cell](state.Shift(g.offset(p, 0)).Values(0, 1), g.fieldStep)
}

// The registers lie in main memory. So the kernels that are busy with arithmetic
// fetch the rows that the others will want next.

// nextUnpacked returns the row that is unpacked after the one at p, if the block has one.
func (g *registers) nextUnpacked(p at) at {
	p.y = min(p.y+1, g.lastRow)
	return p
}

// wantedAfterPairs and wantedAfterFaces share among the axes the registers that the stage draws on and writes.
func (g *registers) wantedAfterPairs(axis int) row.Row[float64] {
	if axis == 0 {
		return g.in
	}
	return g.earlier[1]
}

func (g *registers) wantedAfterFaces(axis int) row.Row[float64] {
	if axis == 0 {
		return g.earlier[0]
	}
	return g.out
}

func (g *registers) soonOfTracer(state row.Row[float64], p at, tracer int) row.Row[kernel.Soon] {
	return row.Part[kernel.Soon](state.Shift(g.offset(p, scheme.FirstTracer+tracer)), 0)
}
