package ct5

import (
	"math"

	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/scheme"
)

// Recover takes Newton's method, which settles nearly every cell.
func (r *room) Recover(first [3]int, n int, change row.Row[physics.State], plan *scheme.Plan) {
	out := block.Cells(plan.Out, first)
	in, earlier := block.Cells(plan.In, first), [2]row.Span[physics.Cell]{block.Cells(plan.Earlier[0], first), block.Cells(plan.Earlier[1], first)}
	var offsets [len(plan.Offsets)]row.Row[float64]
	carries := plan.Offsets[0] != nil
	if carries {
		for i, grid := range plan.Offsets {
			offsets[i] = row.Over(grid.From(first, 0))
		}
		r.path.Uncarry(n, plan.Mix, in, earlier[0], earlier[1], (*[3]row.Row[float64])(offsets[:]), out)
	}
	if plan.Last {
		r.path.Flush(n, out)
	}
	magnetised := r.path.Begin(n, r.dims, &r.around, in, out, r.recovery) > 0 || carries
	if carries && !plan.Last {
		r.path.Carry(n, r.Gas, plan.Mix, change, earlier[0], in, out, offsets[3], r.recovery)
	}
	trouble := r.iterate(n, out)
	if magnetised && plan.Positivity {
		trouble = r.path.Judge(n, r.Gas, r.chill(), out, r.recovery)
	}
	if trouble > 0 {
		r.rescue(first, n)
	}
}

// iterate takes Newton's steps until no cell is pending, and returns what Deliver does.
func (r *room) iterate(n int, out row.Span[physics.Cell]) (trouble float64) {
	const usual, most = 3, 6
	for step := 1; ; step++ {
		r.path.Iterate(n, r.Gas, r.recovery)
		if step < usual {
			continue
		}
		if trouble = r.path.Deliver(n, r.recovery, out); trouble <= 1 || step == most {
			return trouble
		}
	}
}

// chill is how far s may fall below its least before a magnetised cell is mended.
func (r *room) chill() float64 {
	const byError = 0.7
	if r.Cooled {
		return byError - math.Log(1-stage.DeepestCooling)
	}
	return byError
}

// rescue deals with the cells that Newton's method has not recovered. Those that may
// be mended are packed side by side, so that they too fill the lanes of a vector.
func (r *room) rescue(first [3]int, n int) {
	r.hard = r.hard[:0]
	for i, state := range r.recovery.Values(ct5flux.RecoveryState, n) {
		cell := block.Moved(first, 0, i)
		// A gas that is cooled has good reason to lie below its least entropy, so its energy decides first.
		if state == ct5flux.Recovered || r.Cooled && state == ct5flux.Pending && r.settle(cell) {
			continue
		}
		hard := r.recovery.At(i)
		if !(r.plan.Positivity && hard.Of.Mass > 0 && (hard.Magnetised > 0 || r.Sourced || r.isLastResort(cell))) {
			r.settleOrFail(cell, state)
			continue
		}
		guess := max(r.plan.In.From(cell, scheme.FieldXi)[0], hard.Of.Mass)
		r.mending.Set(len(r.hard), ct5flux.Mending{Of: hard.Of, S: hard.LeastS, Xi: guess, High: math.MaxFloat64, Pending: 1})
		r.hard = append(r.hard, i)
	}
	if len(r.hard) == 0 {
		return
	}
	const mostSteps = 200
	for step := 0; step < mostSteps && r.path.Mend(len(r.hard), r.Gas, r.mending) > 0; {
		step++
	}
	r.path.Price(len(r.hard), r.Gas, r.mending)
	for k, i := range r.hard {
		if cell := block.Moved(first, 0, i); !r.adopt(cell, r.mending.At(k), r.recovery.At(i).Magnetised == ct5flux.Carried) {
			r.settleOrFail(cell, r.recovery.Values(ct5flux.RecoveryState, n)[i])
		}
	}
}

// isLastResort reports whether first-order fluxes and shorter steps have both been tried on a cell.
func (r *room) isLastResort(cell [3]int) bool {
	return r.plan.LastResort > 0 && r.plan.Shares != nil && r.plan.Shares.From(cell, 0)[0] == 1
}

// adopt gives a cell its mended ξ, unless that costs too much or the cell has the
// energy for more. Only the last stage of a step pays the energy.
func (r *room) adopt(cell [3]int, m ct5flux.Mending, carried bool) bool {
	const dearest = 0.01
	energy := &r.plan.Out.From(cell, physics.Energy)[0]
	allowed := dearest * *energy
	if r.isLastResort(cell) {
		// Without a bound, the energy given to one cell can make the next one fail, and run away.
		allowed = max(allowed, dearest*r.plan.LastResort*r.plan.Earlier[0].From(cell, physics.Energy)[0])
	}
	if m.Pending > 0 || !((m.Shortfall >= 0 || carried) && m.Shortfall <= allowed) {
		return false
	}
	r.plan.Out.From(cell, scheme.FieldXi)[0] = m.Xi
	if had := *energy; r.plan.Last {
		*energy += m.Shortfall
		r.Topups = append(r.Topups, scheme.Topup{Cell: cell, Energy: *energy - had})
	}
	return true
}

// settleOrFail leaves a cell with the state that its energy gives, if that is admissible.
func (r *room) settleOrFail(cell [3]int, state float64) {
	if state != ct5flux.Chilled && (state != ct5flux.Pending || !r.settle(cell)) {
		r.Fail(cell)
	}
}

// settle takes the guarded method, which finds the ξ of any admissible state.
func (r *room) settle(cell [3]int) bool {
	out := block.Cells(r.plan.Out, cell)
	recovered, ok := r.Gas.RecoverCell(out.At(0).U)
	out.Set(0, recovered)
	return ok
}
