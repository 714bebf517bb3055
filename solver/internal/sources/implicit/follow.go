package implicit

import (
	"math"

	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/clock"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/kernel/formulas/stiff"
)

// transients is the scratch of Follow.
type transients struct {
	courses              row.Row[stiff.Transient]
	first, second, whole row.Row[stiff.Substep]
	drifted              row.Row[physics.Cell]
	// picked marks the cells that are followed, and moving has the part of the step that each now takes.
	picked, moving                                         row.Row[float64]
	left, parts, dt, pending, excess, pushed, heated, none row.Row[float64]

	paces [row.Width]pace
}

func (t *transients) take(a *row.Arena) {
	row.Take(a, &t.courses)
	row.Take(a, &t.first, &t.second, &t.whole)
	row.Take(a, &t.drifted)
	row.Take(a, &t.picked, &t.moving, &t.left, &t.parts, &t.dt, &t.pending, &t.excess, &t.pushed, &t.heated, &t.none)
}

// pace is the part of the step that a cell has behind it, and that of its next substep.
// These are powers of two, so that cells can share a substep, and with it the time that a source is shown.
type pace struct {
	done, part float64
	failures   int
}

// adapt takes the error of a substep over what is allowed, and reports whether the cell can go on.
func (p *pace) adapt(excess float64) bool {
	const mostFailures = 3
	if excess <= 1 {
		p.done += p.part
		// The error grows as the square of the length.
		for grown := 0; grown < 2 && 5*excess < 1 && math.Mod(p.done, 2*p.part) == 0; grown++ {
			p.part, excess = 2*p.part, 4*excess
		}
		return true
	}
	if !(excess <= math.MaxFloat64) {
		p.failures++
	}
	for shrunk := 0; shrunk < 4 && !(excess <= 1); shrunk++ {
		p.part, excess = p.part/2, excess/4
	}
	return p.failures < mostFailures && p.done+p.part > p.done && p.part > 0x1p-200
}

// Whole is the step that Follow takes anew.
type Whole struct {
	Dt     float64
	Inside clock.Inside
	// IsSteady says that the sources ignore the time, so that cells need not share it.
	IsSteady bool
}

func (s Whole) timeAt(part float64) float64 { return s.Inside.Hold(s.Inside.From + part*s.Dt) }

// Follow comes after the last stage's Step, with the Supply of the whole step. The stages are accurate while the sources
// balance the fluxes. Where they do not, it integrates the step anew in substeps, with the fluxes' part spread evenly over
// them. A cell keeps the result of the stages if that leads out of the admissible states.
func (s *Stepper) Follow(line *Line, start row.Span[physics.Cell], step Whole) {
	n := len(s.shown.X)
	s.kernels.BeginTransient(n, s.gas, line.Pushed, line.Heated, start, line.Cells, line.Now, line.Supply, s.courses, s.picked)
	picked, moving, left, excess := s.picked.Values(0, n), s.moving.Values(0, n), s.left.Values(0, n), s.excess.Values(0, n)
	paces, now := s.paces[:n], row.Part[stage.Values](s.courses, 0)
	for i := range paces {
		paces[i] = pace{done: 1 - picked[i], part: 1}
	}
	for next := s.nextSubstep(n); next.done < 1; next = s.nextSubstep(n) {
		takes := func(p pace) bool { return p.done < 1 && (step.IsSteady || p.done == next.done && p.part == next.part) }
		for i, p := range paces {
			moving[i], left[i], excess[i] = 0, 1-p.done-p.part, math.Inf(1)
			if takes(p) {
				moving[i] = p.part
			}
		}
		middle, end := step.timeAt(next.done+next.part/2), step.timeAt(next.done+next.part)
		s.advance(line, now, s.first, 0.5, step.Dt, middle)
		s.advance(line, row.Part[stage.Values](s.first, 0), s.second, 0.5, step.Dt, end)
		s.advance(line, now, s.whole, 1, step.Dt, end)
		s.kernels.Extrapolate(n, s.left, s.moving, s.first, s.second, s.whole, s.courses, s.excess)
		for i := range paces {
			if takes(paces[i]) && !paces[i].adapt(excess[i]) {
				paces[i].done, picked[i] = 1, 0
			}
		}
	}
	s.kernels.FinishTransient(n, s.gas, s.picked, s.courses, line.Now, line.Cells, line.Supply)
}

// nextSubstep returns the longest of those that lag farthest behind.
func (s *Stepper) nextSubstep(n int) pace {
	next := s.paces[0]
	for _, p := range s.paces[:n] {
		if p.done < next.done || p.done == next.done && p.part > next.part {
			next = p
		}
	}
	return next
}

// advance takes a backward step over a share of the moving cells' substeps. Those that fail stop moving.
func (s *Stepper) advance(line *Line, from row.Row[stage.Values], to row.Row[stiff.Substep], share, dt, time float64) {
	n := len(s.shown.X)
	sub := Line{
		Cells: row.SpanOver[physics.Cell](s.drifted.Values(0, n), row.Pitch), Now: row.Part[stage.Values](to, 0), Before: from,
		Pushed: s.pushed, Heated: s.heated, Held: s.none, Dt: s.dt, Weights: line.Weights,
		Supply: row.Part[stage.Supply](to, row.Fields[stage.Values]()),
	}
	moving, pushed, heated := s.moving.Values(0, n), line.Pushed.Values(0, n), line.Heated.Values(0, n)
	for i, part := range moving {
		s.parts.Values(0, n)[i], s.dt.Values(0, n)[i] = share*part, share*part*dt
	}
	s.kernels.Drift(n, s.gas, s.parts, s.courses, from, sub.Cells, s.pending)
	for i, pending := range s.pending.Values(0, n) {
		if pending > 0 {
			if cell, ok := s.gas.RecoverCell(sub.Cells.At(i).U); ok {
				sub.Cells.Set(i, cell)
			} else {
				sub.Cells.Set(i, line.Cells.At(i))
				moving[i] = 0
			}
		}
		s.pushed.Values(0, n)[i], s.heated.Values(0, n)[i] = moving[i]*pushed[i], moving[i]*heated[i]
	}
	s.stages.Describe(n, s.gas, sub.Cells, sub.Now)
	s.Step(&sub, time)
}
