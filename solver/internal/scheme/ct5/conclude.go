package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
)

// finished is a row whose rates are complete, and the points that they came from.
type finished struct {
	around cross
	rate   row.Row[ct5flux.Rate]
}

// conclude takes the stage in the n cells of the last pass. If the mesh has no x, its lines are single cells.
func (r *room) conclude(last *pass, p at, n int, done *finished) {
	r.NextRow()
	if r.frame.axes[0] == 0 {
		r.concludeLine(p, n, done)
		return
	}
	for i := range n {
		r.concludeLine(p.moved(0, i), 1, done)
		row.Shift(last.cursors, 1)
	}
	row.Shift(last.cursors, -n)
}

func (r *room) concludeLine(p at, n int, done *finished) {
	line, production := r.Line(r.cell(p), n), row.Part[float64](done.rate, ct5flux.RateProduction)
	r.addInduction(p, n, done.around[0], done.rate)
	r.AddProduction(line, production)
	if r.countEntropy(line, done); r.Observes {
		return
	}
	rates := scheme.Rates{Line: line, Change: r.inMeshFrame(done.rate, n), Production: production}
	r.advanceTracers(p, n)
	r.Advance(rates)
	r.recover(rates, &done.around)
}

func (r *room) inMeshFrame(rate row.Row[ct5flux.Rate], n int) row.Row[physics.State] {
	if !r.frame.isTurned {
		return row.Part[physics.State](rate, 0)
	}
	for ours, theirs := range r.frame.fields[:len(physics.State{})] {
		copy(r.turnedChange.Values(theirs, n), rate.Values(ours, n))
	}
	return r.turnedChange
}

// countEntropy counts each cell's net outflow of entropy. That is a difference of
// fluxes, so the sum over the mesh leaves what passes its open sides.
func (r *room) countEntropy(line patch.Line, done *finished) {
	if r.IsClosed() && !r.Observes {
		return
	}
	change, outflow := r.scalars[0], r.scalars[1]
	r.path.EntropyChange(line.N, done.around[0], done.rate, change, outflow)
	if !r.IsClosed() {
		r.Integrate(r.Sum(ledger.SumOutflow), line, outflow)
	}
	if r.Observes {
		r.Observe(line, change)
	}
}
