package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/tracers/ties"
)

// tracer holds the rings of one passive scalar.
type tracer struct {
	values ring[ct5flux.Tracer]
	fluxes [3]ring[float64]
	// extra is the part of the last row of fluxes that is beyond the upwind one.
	extra row.Row[float64]
	// around has the fluxes below and above the finished row.
	around [6]row.Row[float64]
}

// addConcentrate appends a pass for the value of each tracer, if there is any.
func (r *room) addConcentrate() {
	if len(r.tracers) == 0 {
		return
	}
	s := r.addPass(everywhere(cells(gasReach)))
	point, values := r.points.own(s), make([]row.Row[ct5flux.Tracer], len(r.tracers))
	for i := range values {
		r.tracers[i].values.tap(s, &values[i], at{})
	}
	s.run = func(p at, n int) {
		mass := r.inputField(physics.Mass, p, n, r.scalars[0])
		for i := range values {
			held, soon := r.inputField(patch.FirstTracer+i, p, n, r.scalars[1]), r.registers.in.soonOfTracer(p.moved(1, 1), i)
			r.path.Concentrate(n, r.dims, r.tracerRange(i), mass, held, *point, values[i], soon)
		}
	}
}

func (r *room) tracerRange(i int) ct5flux.Range {
	return ct5flux.Range{Low: r.TracerRange[i][0], High: r.TracerRange[i][1]}
}

// tracerFace is a tracer's part of a faceRow.
type tracerFace struct {
	values [6]row.Row[ct5flux.Tracer]
	flux   row.Row[float64]
}

func (r *room) tapTracerFaces(s *pass, axis int) []tracerFace {
	faces := make([]tracerFace, len(r.tracers))
	for i := range faces {
		r.tracers[i].values.line(s, faces[i].values[:], axis, -3)
		r.tracers[i].fluxes[axis].tap(s, &faces[i].flux, at{})
	}
	return faces
}

// tracerFluxes needs the finished flux of mass.
func (r *room) tracerFluxes(f *faceRow) {
	for i := range f.tracers {
		t, within := &f.tracers[i], r.tracerRange(i)
		soon := r.registers.wantedOfTracer(f.axis, f.at, i)
		if r.grid == nil {
			r.path.TracerFace(f.n, within, &t.values, &f.pairs, &f.shares, f.faces, t.flux, r.tracers[i].extra, &soon)
		} else {
			wx, wyz := r.grid.weights(f.at, f.axis)
			r.path.CurvedTracerFace(f.n, f.axis, wx, *wyz, within, &t.values, &f.pairs, &f.shares, f.faces, t.flux, r.tracers[i].extra, &soon)
		}
	}
}

// giveTracerFluxes replaces those through one face of a row.
func (r *room) giveTracerFluxes(f *faceRow, i int, flux *patch.Flux) {
	upwind := 3
	if flux.Mass > 0 {
		upwind = 2
	}
	for k := range f.tracers {
		t, given := &f.tracers[k], 0.0
		if flux.Tracers != nil {
			given = flux.Tracers[k]
		}
		t.flux.Set(i, given)
		r.tracers[k].extra.Set(i, given-float64(flux.Mass*t.values[upwind].At(i).Y))
	}
}

// keepTies makes the fluxes obey the relations among the tracers. Settling has more than
// rounding to do only where two relations share a tracer, or a term is too faint to be trimmed.
func (r *room) keepTies(f *faceRow) {
	for k := range r.Ties {
		tie := &r.Ties[k]
		r.tally(f.n, tie)
		for i, weight := range tie.Weights[:len(f.tracers)] {
			if tie.IsFirm[i] {
				r.path.Trim(f.n, weight, r.balance, r.tracers[i].extra, f.tracers[i].flux)
			}
		}
	}
	for k := range r.Ties {
		r.tally(f.n, &r.Ties[k])
		r.path.Settle(f.n, r.balance, f.tracers[r.Ties[k].Follower].flux)
	}
}

func (r *room) tally(n int, tie *ties.Tie) {
	for side := range row.Fields[ct5flux.Balance]() {
		clear(r.balance.Values(side, n))
	}
	for i, weight := range tie.Weights[:len(r.tracers)] {
		if weight != 0 {
			r.path.Tally(n, weight, r.tracers[i].extra, r.balance)
		}
	}
}

func (r *room) tapTracerFluxes(s *pass) {
	for i := range r.tracers {
		for axis := range r.dims {
			r.tracers[i].fluxes[axis].line(s, r.tracers[i].around[2*axis:][:2], axis, 0)
		}
	}
}

// advanceTracers takes the stage for a finished row.
func (r *room) advanceTracers(p at, n int) {
	g := &r.registers
	for i := range r.tracers {
		fluxes := &r.tracers[i].around
		inputs := [3]row.Row[float64]{g.in.tracer(p, i), g.earlier[0].tracer(p, i), g.earlier[1].tracer(p, i)}
		if out := g.out.tracer(p, i); r.grid == nil {
			r.path.AdvanceTracer(n, r.dims, r.Mix, r.over, fluxes, &inputs, out)
		} else {
			x, yz := r.grid.factors(p, onCells)
			r.path.CurvedAdvanceTracer(n, r.dims, r.Mix, x, *yz, fluxes, &inputs, out)
		}
	}
}
