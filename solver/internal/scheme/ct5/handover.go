package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/scheme"
)

// handOn gives the receiver the rates of the last pass's n cells, in the frame of the mesh.
// If the mesh has no x, its rows are single cells.
func (r *room) handOn(last *pass, p at, n int) {
	r.NextRow()
	if r.frame.axes[0] == 0 {
		r.handRow(p, n)
		return
	}
	for i := range n {
		r.handRow(p.moved(0, i), 1)
		row.Shift(last.cursors, 1)
	}
	row.Shift(last.cursors, -n)
}

func (r *room) handRow(p at, n int) {
	r.handed = p
	first, change, production := r.cell(p), row.Part[physics.State](r.rate, 0), row.Part[float64](r.rate, ct5flux.RateProduction)
	r.AddProduction(first, n, r.plan, production)
	r.countOutflow(first, n)
	r.advanceTracers(n)
	if r.frame.isTurned {
		change = r.turnedChange
		for ours, theirs := range r.frame.fields[:len(physics.State{})] {
			copy(change.Values(theirs, n), r.rate.Values(ours, n))
		}
	}
	r.to.Take(first, n, change, production)
}

// countOutflow counts each cell's net outflow of entropy, in the row that is handed on. That
// is a difference of fluxes, so the sum over the mesh leaves what passes its open sides.
func (r *room) countOutflow(first [3]int, n int) {
	if r.IsClosed() && !r.plan.Observe {
		return
	}
	change, outflow := r.scalars[0], r.scalars[1]
	r.path.EntropyChange(n, r.around[0], r.rate, change, outflow)
	if !r.IsClosed() {
		r.Integrate(scheme.SumOutflow, first, n, outflow)
	}
	if r.plan.Observe {
		r.AddEntropyChange(first, n, change)
	}
}
