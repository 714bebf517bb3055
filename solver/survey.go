package solver

import (
	"math"
	"time"

	"rmhd/halo"
	"rmhd/internal/kernel/row"
	"rmhd/physics"
)

// The slots of the one reduction that a stage makes.
const (
	maxSpeed    = 0 // one for each axis
	maxSquaredV = 3
	maxMinusRho = 4
	maxMinusP   = 5
	maxSignal   = 6 // one for each bit
	signalBits  = 4
)

const (
	countFailed = iota
	countLimited
	countStuck
	countBadInlets
)

const (
	sumEntropy = iota
	sumProduction
	sumOutflow
	sumMass
	sumEnergy
	sumDivB
	sumField
	sumChangeScale
)

func emptyTotals() (t halo.Totals) {
	for i := range t.Max {
		t.Max[i] = math.Inf(-1)
	}
	return t
}

func raise(slot *float64, x float64) {
	if x > *slot {
		*slot = x
	}
}

// integral returns the volume integral of what a slot has summed over cells.
func (s *Solver) integral(totals *halo.Totals, slot int) float64 {
	return totals.Sum[slot].Value() * s.problem.Mesh.CellVolume()
}

// settle fills the ghost cells of a register for the given time, surveys it
// while the messages travel, and starts the reduction of s.totals. A full survey
// also gathers what only Diagnostics need.
func (s *Solver) settle(register *halo.Grid, at float64, full bool) {
	s.surveyed, s.fullSurvey = register, full
	s.exchanger.Start(register)
	s.lap(&s.timings.Halo)
	s.team.run((*worker).survey, s.tiles, &s.totals)
	s.lap(&s.timings.Survey)
	s.exchanger.Finish(register)
	s.fillInlets(register, at)
	s.lap(&s.timings.Halo)
	if full {
		s.team.run((*worker).surveyDivB, s.tiles, &s.totals)
		s.lap(&s.timings.Survey)
	}
	raised := s.raised.Swap(0)
	for bit := range signalBits {
		s.totals.Max[maxSignal+bit] = float64(raised >> bit & 1)
	}
	s.comm.StartReduce(&s.totals)
}

// collect waits for the reduction that settle started.
func (s *Solver) collect() {
	s.comm.FinishReduce(&s.totals)
	for bit := range signalBits {
		s.signals |= uint8(s.totals.Max[maxSignal+bit]) << bit
	}
	s.lap(&s.timings.Reduce)
}

// lap charges the time since the last lap to a phase.
func (s *Solver) lap(phase *time.Duration) {
	now := time.Now()
	*phase += now.Sub(s.lastLap)
	s.lastLap = now
}

func (w *worker) survey(t tile) {
	n, entropy, totals := t.size[0], w.scalars[0], &w.totals
	for first := range t.rows() {
		next := moved(first, 1, min(1, w.block.Size[1]-1-first[1]))
		e := w.path.Survey(n, w.gas, w.axes, cells(w.surveyed, first), entropy, cells(w.surveyed, next))
		for axis, speed := range e.Speed {
			raise(&totals.Max[maxSpeed+axis], speed)
		}
		raise(&totals.Max[maxSquaredV], e.SquaredV)
		raise(&totals.Max[maxMinusRho], e.MinusRho)
		raise(&totals.Max[maxMinusP], e.MinusP)
		w.path.Accumulate(n, entropy, &totals.Sum[sumEntropy])
		if w.fullSurvey {
			w.path.Accumulate(n, row.Over(w.surveyed.From(first, physics.Mass)), &totals.Sum[sumMass])
			w.path.Accumulate(n, row.Over(w.surveyed.From(first, physics.Energy)), &totals.Sum[sumEnergy])
		}
		w.nextRow()
	}
}

func (w *worker) surveyDivB(t tile) {
	n, field := t.size[0], w.scalars[1]
	for first := range t.rows() {
		divergence := w.divB(w.surveyed, first, n)
		w.path.Magnitudes(n, cells(w.surveyed, first), divergence, field)
		w.path.Accumulate(n, divergence, &w.totals.Sum[sumDivB])
		w.path.Accumulate(n, field, &w.totals.Sum[sumField])
	}
}

// divB returns the scheme's own ∇·B along a row, in w.scalars[0].
func (w *worker) divB(register *halo.Grid, first [3]int, n int) row.Row[float64] {
	divergence := w.scalars[0]
	clear(divergence.Values(0, n+row.Lanes))
	for axis, over := range w.overSpacing {
		for r := 1; r <= w.reach && over > 0; r++ {
			below, above := register.From(moved(first, axis, -r), physics.Field+axis), register.From(moved(first, axis, r), physics.Field+axis)
			w.path.AddDerivative(n, w.alpha[r-1]/2*over, row.Over(below), row.Over(above), divergence)
		}
	}
	return divergence
}

// crossingRate returns Σ max λ/Δx from the last reduction.
func (s *Solver) crossingRate() float64 {
	rate := 0.0
	for axis, over := range s.overSpacing {
		rate += s.totals.Max[maxSpeed+axis] * over
	}
	return rate
}

// adopt makes the last full survey describe the current state.
func (s *Solver) adopt(progress Progress) {
	t := &s.totals
	s.rate, s.speeds = s.crossingRate(), [3]float64(t.Max[maxSpeed:])
	s.now = Diagnostics{
		Progress: progress,
		Mass:     s.integral(t, sumMass), Energy: s.integral(t, sumEnergy), Entropy: s.integral(t, sumEntropy),
		MaxLorentz: 1 / math.Sqrt(1-t.Max[maxSquaredV]), MinRho: -t.Max[maxMinusRho], MinP: -t.Max[maxMinusP],
	}
	if field := t.Sum[sumField].Value(); field > 0 {
		s.now.DivB = t.Sum[sumDivB].Value() / field / max(s.overSpacing[0], s.overSpacing[1], s.overSpacing[2])
	}
}
