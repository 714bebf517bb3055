package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
)

// The kernels of shocks are dear, and change nothing where the share is 0. So they
// run only on the parts of a row that need them.

func (r *room) shockFluxes(f *faceRow) {
	for _, s := range r.shocked {
		var cells [4]row.Row[ct5flux.Point]
		r.points.line(cells[:], f.moved(0, s.first), f.axis, -2)
		r.path.ShockFlux(s.n, r.Gas, f.axis, &cells, r.shock.Shift(s.first))
	}
}

func (r *room) conductHeat(f *faceRow) {
	if !r.hasRadius || f.axis != 0 {
		return
	}
	for _, s := range r.shocked {
		var cells [4]row.Row[ct5flux.Point]
		var shares [2]row.Row[float64]
		p := f.moved(0, s.first)
		r.points.line(cells[:], p, 0, -2)
		r.shares.line(shares[:], p, 0, -1)
		weights, _ := r.grid.weights(p, 0)
		r.path.ConductHeat(s.n, weights, &cells, &shares, f.faces.Shift(s.first))
	}
}

func (r *room) addHoopTension(start at, n int) {
	if !r.hasRadius {
		return
	}
	r.shocked = findStretches(r.shocked[:0], n, r.shares.at(start), r.shares.at(start))
	for _, s := range r.shocked {
		var cells [3]row.Row[ct5flux.Point]
		p := start.moved(0, s.first)
		r.points.line(cells[:], p, 0, -1)
		x, yz := r.grid.factors(p, onCells)
		r.path.AddHoopTension(s.n, x, *yz, &cells, r.shares.at(p), r.rate.Shift(s.first))
	}
}
