package ct5

import (
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
	"rmhd/physics"
)

// tracer holds the rings of one passive scalar.
type tracer struct {
	values ring[ct5flux.Tracer]
	fluxes [3]ring[float64]
}

// concentrate gives the value of each tracer in a row of cells.
func (r *room) concentrate(p at, n int) {
	mass := r.inputField(physics.Mass, p, n, r.scalars[0])
	for i := range r.tracers {
		held, soon := r.inputField(scheme.FirstTracer+i, p, n, r.scalars[1]), r.registers.in.soonOfTracer(p.moved(1, 1), i)
		r.path.Concentrate(n, r.dims, r.tracerRange(i), mass, held, r.points.at(p), r.tracers[i].values.at(p), soon)
	}
}

func (r *room) tracerRange(i int) ct5flux.Range {
	return ct5flux.Range{Low: r.plan.TracerRange[i][0], High: r.plan.TracerRange[i][1]}
}

// tracerFluxes needs the finished flux of mass.
func (r *room) tracerFluxes(f *faceRow) {
	for i := range r.tracers {
		var values [6]row.Row[ct5flux.Tracer]
		t, within := &r.tracers[i], r.tracerRange(i)
		t.values.line(values[:], f.at, f.axis, -3)
		g := &r.registers
		soon := [2]row.Row[kernel.Soon]{g.wantedAfterFaces(f.axis).soonOfTracer(f.at, i), g.last.soonOfTracer(f.at, i)}
		flux := t.fluxes[f.axis].at(f.at)
		if r.grid == nil {
			r.path.TracerFace(f.n, within, &values, &f.pairs, &f.shares, f.faces, flux, &soon)
		} else {
			wx, wyz := r.grid.weights(f.at, f.axis)
			r.path.CurvedTracerFace(f.n, f.axis, wx, *wyz, within, &values, &f.pairs, &f.shares, f.faces, flux, &soon)
		}
	}
}

// advanceTracers takes the stage for the row that is handed on.
func (r *room) advanceTracers(n int) {
	p, g := r.plan, &r.registers
	for i := 0; i < len(r.tracers) && !p.Observe; i++ {
		var fluxes [6]row.Row[float64]
		for axis := range r.dims {
			r.tracers[i].fluxes[axis].line(fluxes[2*axis:][:2], r.handed, axis, 0)
		}
		inputs := [3]row.Row[float64]{g.in.tracer(r.handed, i), g.earlier[0].tracer(r.handed, i), g.earlier[1].tracer(r.handed, i)}
		if out := g.out.tracer(r.handed, i); r.grid == nil {
			r.path.AdvanceTracer(n, r.dims, p.Mix, r.over, &fluxes, &inputs, out)
		} else {
			x, yz := r.grid.factors(r.handed, onCells)
			r.path.CurvedAdvanceTracer(n, r.dims, p.Mix, x, *yz, &fluxes, &inputs, out)
		}
	}
}
