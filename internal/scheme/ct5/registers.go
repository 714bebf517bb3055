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

// nextInput returns the row that is prepared after the one at p, if the block has one.
func (g *registers) nextInput(p at) row.Span[physics.Cell] {
	p.y = min(p.y+1, g.lastRow)
	return g.cells(g.in, p)
}

// nextOfGas shares among the axes the rows that the stage draws on and writes, once the faces at p are done.
func (g *registers) nextOfGas(p at, axis int) row.Span[physics.Cell] {
	if axis == 0 {
		return g.cells(g.earlier[0], p)
	}
	return g.cells(g.out, p)
}

// nextOfTracer does the same with a tracer's rows of all four registers.
func (g *registers) nextOfTracer(p at, axis, tracer int, soon *[2]row.Row[kernel.Soon]) {
	field := scheme.FirstTracer + tracer
	here := g.offset(p, field)
	first, second := g.out.Shift(here), g.earlier[0].Shift(here)
	if axis > 0 {
		p.y = min(p.y+reach, g.lastRow)
		first, second = g.earlier[1].Shift(here-g.step[axis]), g.in.Shift(g.offset(p, field))
	}
	soon[0], soon[1] = row.Part[kernel.Soon](first, 0), row.Part[kernel.Soon](second, 0)
}
