package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
	"rmhd/physics"
)

// tracer holds the rings of one passive scalar.
type tracer struct {
	values ring[float64]
	fluxes [3]ring[float64]
}

// concentrate gives the value of each tracer in a row of cells.
func (r *room) concentrate(p at, n int) {
	mass := r.inputField(physics.Mass, p, n, r.scalars[0])
	for i := range r.tracers {
		r.path.Concentrate(n, mass, r.inputField(scheme.FirstTracer+i, p, n, r.scalars[1]), r.tracers[i].values.at(p))
	}
}

// inputField returns a field of the stage's input along our x, in the spare row if it must be gathered.
func (r *room) inputField(field int, p at, n int, spare row.Row[float64]) row.Row[float64] {
	if r.frame.axes[0] == 0 {
		return row.Over(r.plan.In.From(r.cell(p), field))
	}
	r.gather(spare.Values(0, n), r.plan.In, field, p)
	return spare
}

// tracerFluxes needs the finished flux of mass.
func (r *room) tracerFluxes(f *faceRow) {
	for i := range r.tracers {
		var values [6]row.Row[float64]
		t, within := &r.tracers[i], ct5flux.Range{Low: r.plan.TracerRange[i][0], High: r.plan.TracerRange[i][1]}
		t.values.line(values[:], f.at, f.axis, -3)
		flux, soon := t.fluxes[f.axis].at(f.at), r.nextOfTracer(f, scheme.FirstTracer+i)
		if r.grid == nil {
			r.path.TracerFace(f.n, f.axis, within, &values, f.left, f.right, &f.pairs, &f.shares, f.faces, flux, &soon)
		} else {
			wx, wyz := r.grid.weights(f.at, f.axis)
			r.path.CurvedTracerFace(f.n, f.axis, wx, wyz, within, &values, f.left, f.right, &f.pairs, &f.shares, f.faces, flux, &soon)
		}
	}
}

// advanceTracers takes the stage for the row that is handed on.
func (r *room) advanceTracers(first [3]int, n int) {
	p := r.plan
	for i := 0; i < len(r.tracers) && !p.Observe; i++ {
		var fluxes [6]row.Row[float64]
		for axis := range r.dims {
			r.tracers[i].fluxes[axis].line(fluxes[2*axis:][:2], r.handed, axis, 0)
		}
		field := scheme.FirstTracer + i
		inputs := [3]row.Row[float64]{row.Over(p.In.From(first, field)), row.Over(p.Earlier[0].From(first, field)), row.Over(p.Earlier[1].From(first, field))}
		if out := row.Over(p.Out.From(first, field)); r.grid == nil {
			r.path.AdvanceTracer(n, r.dims, p.Mix, r.over, &fluxes, &inputs, out)
		} else {
			x, yz := r.grid.factors(r.handed, onCells)
			r.path.CurvedAdvanceTracer(n, r.dims, p.Mix, x, yz, &fluxes, &inputs, out)
		}
	}
}
