package ct5

import (
	"rmhd/halo"
	"rmhd/internal/platform/row"
)

// register finds the places of a strip in one state of a stage.
type register struct {
	// first is the strip's first cell.
	first row.Row[float64]
	// step is the distance between cells along each of our axes, and fieldStep that between fields.
	step                   [3]int
	fieldStep, firstTracer int
	// low and high bound the y and z that the state has, counted from the strip.
	low, high at
}

// registers are the states of a stage.
type registers struct {
	in, out register
	earlier [2]register
	// last is the one that the stage keeps a copy in, or else its second earlier state.
	last register
}

func (r *room) findRegisters() {
	g := &r.registers
	g.in, g.out, g.earlier = r.find(r.In), r.find(r.Out), [2]register{r.find(r.Earlier[0]), r.find(r.Earlier[1])}
	if g.last = g.earlier[1]; r.Keep != nil {
		g.last = r.find(r.Keep)
	}
}

func (r *room) find(state *halo.Grid) register {
	g := register{first: row.Over(state.From(r.origin, 0)), fieldStep: state.FieldStride(), firstTracer: r.TracerField(state, 0)}
	for ours, theirs := range r.frame.axes[:r.dims] {
		g.step[ours] = state.Stride(theirs)
		g.low = g.low.moved(ours, -state.Ghost[theirs]-r.origin[theirs])
		g.high = g.high.moved(ours, state.Size[theirs]+state.Ghost[theirs]-1-r.origin[theirs])
	}
	return g
}

// at returns a field from a place on.
func (g *register) at(p at, field int) row.Row[float64] {
	return g.first.Shift(p.x*g.step[0] + p.y*g.step[1] + p.z*g.step[2] + field*g.fieldStep)
}

func (g *register) tracer(p at, i int) row.Row[float64] { return g.at(p, g.firstTracer+i) }
