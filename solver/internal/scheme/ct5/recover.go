package ct5

import (
	"math"

	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
)

// recover finds the ξ of a line that has been advanced from the points around it. Newton's method settles nearly every cell.
func (r *room) recover(rates scheme.Rates, around *cross) {
	first, n := rates.First, rates.N
	in, out := patch.Cells(r.In, first), patch.Cells(r.Out, first)
	earlier := [2]row.Span[physics.Cell]{patch.Cells(r.Earlier[0], first), patch.Cells(r.Earlier[1], first)}
	var offsets [len(scheme.Task{}.Offsets)]row.Row[float64]
	carries := r.Offsets[0] != nil
	if carries {
		for i, grid := range r.Offsets {
			offsets[i] = row.Over(grid.From(first, 0))
		}
		r.path.Uncarry(n, r.Mix, in, earlier[0], earlier[1], (*[3]row.Row[float64])(offsets[:]), out)
	}
	if r.Last {
		r.path.Flush(n, out)
	}
	magnetised := r.path.Begin(n, r.dims, around, in, out, r.recovery) > 0 || carries
	if carries && !r.Last {
		r.path.Carry(n, r.Gas, r.Mix, rates.Change, earlier[0], in, out, offsets[3], r.recovery)
	}
	trouble := r.iterate(n, out)
	if magnetised && r.Positivity {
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
	if r.Cooled {
		return ct5flux.Chill - math.Log(1-stage.Gentle)
	}
	return ct5flux.Chill
}

// rescue deals with the cells that Newton's method has not recovered. Those that may
// be mended are packed side by side, so that they too fill the lanes of a vector.
func (r *room) rescue(first [3]int, n int) {
	r.hard = r.hard[:0]
	for i, state := range r.recovery.Values(ct5flux.RecoveryState, n) {
		cell := decomp.Moved(first, 0, i)
		// A source can take a gas far from the guess, and below its least entropy, so its energy decides first.
		if state == ct5flux.Recovered || r.Sources != nil && state == ct5flux.Pending && r.settle(cell) {
			continue
		}
		hard := r.recovery.At(i)
		if !(r.Positivity && hard.Of.Mass > 0 && (hard.IsMagnetised() || r.Sources != nil || r.isLastResort(cell))) {
			r.settleOrFail(cell, state)
			continue
		}
		r.mending.Set(len(r.hard), ct5flux.NewMending(hard.Of, hard.LeastS, r.In.From(cell, patch.FieldXi)[0]))
		r.hard = append(r.hard, i)
	}
	if len(r.hard) == 0 {
		return
	}
	for step := 0; step < ct5flux.MostMendingSteps && r.path.Mend(len(r.hard), r.Gas, r.mending) > 0; {
		step++
	}
	r.path.Price(len(r.hard), r.Gas, r.mending)
	for k, i := range r.hard {
		if cell := decomp.Moved(first, 0, i); !r.adopt(cell, r.mending.At(k), r.recovery.At(i).Carried > 0) {
			r.settleOrFail(cell, r.recovery.Values(ct5flux.RecoveryState, n)[i])
		}
	}
}

// isLastResort reports whether first-order fluxes and shorter steps have both been tried on a cell.
func (r *room) isLastResort(cell [3]int) bool {
	return r.LastResort > 0 && r.Limited && r.Shares.From(cell, 0)[0] == 1
}

// adopt gives a cell its mended ξ, unless that costs too much or the cell has the
// energy for more. Only the last stage of a step pays the energy.
func (r *room) adopt(cell [3]int, m ct5flux.Mending, carried bool) bool {
	energy := &r.Out.From(cell, physics.Energy)[0]
	allowed := ct5flux.Dearest * *energy
	if r.isLastResort(cell) {
		// Without a bound, the energy given to one cell can make the next one fail, and run away.
		allowed = max(allowed, ct5flux.Dearest*r.LastResort*r.Earlier[0].From(cell, physics.Energy)[0])
	}
	if m.Pending > 0 || !((m.Shortfall >= 0 || carried) && m.Shortfall <= allowed) {
		return false
	}
	r.Out.From(cell, patch.FieldXi)[0] = m.Xi
	if had := *energy; r.Last {
		*energy += m.Shortfall
		r.Topups = append(r.Topups, team.Topup{Cell: patch.Cell{Patch: r.Patch, At: cell}, Energy: *energy - had})
	}
	return true
}

// settleOrFail leaves a cell with the state that its energy gives, if that is admissible.
func (r *room) settleOrFail(cell [3]int, state float64) {
	if state != ct5flux.Chilled && (state != ct5flux.Pending || !r.settle(cell)) {
		r.Fail(r.Patch, cell)
	}
}

// settle takes the guarded method, which finds the ξ of any admissible state.
func (r *room) settle(cell [3]int) bool {
	out := patch.Cells(r.Out, cell)
	recovered, ok := r.Gas.RecoverCell(out.At(0).U)
	out.Set(0, recovered)
	return ok
}
