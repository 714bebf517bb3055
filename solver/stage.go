package solver

import (
	"time"

	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/scheme"
)

// The passes of one Runge-Kutta stage, in the order in which they run.

// sweep computes stage i on this rank, and leaves what it tallied in s.swept.
func (s *Solver) sweep(a *attempt, i int) {
	st := s.integrator.stages[i]
	s.plan = scheme.Plan{
		Mix: stage.Mix{Dt: st.dt * a.dt}, NumEarlier: len(st.pulls),
		Stage: i, Time: a.reached, Weight: s.integrator.weight(i) * a.dt, EulerStep: a.dt / s.integrator.ssp, TracerRange: s.now.TracerRange[:],
		Last: i == len(s.integrator.stages)-1, Positivity: !s.problem.Scheme.NoPositivity, LastResort: a.lastResort,
	}
	copy(s.plan.Mix.Pull[:], st.pulls)
	s.planRegisters(i)
	s.anchorInlets(s.plan.Time)
	s.swept.Clear()
	s.team.forget()
	s.team.run((*worker).sweep, s.tiles, s.swept)
	s.carrySupply()
	if a.reached = s.now.Time + a.elapsed.advance(st, a.dt); s.plan.Last {
		a.reached = a.end
	}
	s.timings.Stages++
	s.lap(&s.timings.Sweep)
}

// settle fills the ghost cells of the stage's result for the given time, surveys
// it while the messages travel, and starts the reduction of s.totals.
func (s *Solver) settle(at float64) {
	copy(s.totals, s.swept)
	s.plan.Time = at
	s.exchanger.Start(s.plan.Out)
	s.lap(&s.timings.Halo)
	for _, w := range s.team.workers {
		w.dominance = 0
		w.held.clear()
	}
	// An inner stage is surveyed only for waves that are too fast for the step.
	if s.plan.Last || s.plan.EulerStep*s.integrator.ssp*s.lightRate > s.stableCFL {
		s.team.run((*worker).survey, s.tiles, s.totals)
	}
	s.lap(&s.timings.Survey)
	s.exchanger.Finish(s.plan.Out)
	s.fillInlets(s.plan.Out, at)
	s.lap(&s.timings.Halo)
	if s.plan.Last {
		s.team.run((*worker).surveyDivB, s.tiles, s.totals)
		s.team.addTopups(s.totals.Sum(scheme.SumEnergyAdded))
		s.lap(&s.timings.Survey)
	}
	raised := s.raised.Swap(0)
	for bit := range scheme.SignalBits {
		s.totals.Raise(scheme.MaxSignal+bit, float64(raised>>bit&1))
	}
	s.comm.StartReduce(&s.totals[0])
}

// collect waits for the reduction that settle started.
func (s *Solver) collect() {
	s.comm.FinishReduce(&s.totals[0])
	for bit := range scheme.SignalBits {
		s.signals |= uint8(s.totals.Max(scheme.MaxSignal+bit)) << bit
	}
	s.lap(&s.timings.Reduce)
}

// check settles stage i, waits for the other ranks, and calls the limiter if a cell has failed.
func (s *Solver) check(a *attempt, i int) verdict {
	swept := s.plan.Time
	s.settle(a.reached)
	s.collect()
	if *s.totals.Count(scheme.CountFailed) > 0 {
		s.plan.Time = swept
		if s.problem.Scheme.NoPositivity || !s.limit(a) {
			return inadmissible
		}
		*s.swept.Count(scheme.CountFailed) = 0
		s.settle(a.reached)
		s.collect()
	}
	return s.judge(a, i)
}

// judge reads the reduction of stage i, and carries the entropy budget through it.
func (s *Solver) judge(a *attempt, i int) verdict {
	stages := s.integrator.stages
	switch {
	case *s.totals.Count(scheme.CountFailed) > 0:
		return needsLimiter
	case *s.totals.Count(scheme.CountBadFormulas) > 0:
		return badFormula
	case i < len(stages)-1 && a.dt*s.traits.StepRule.Critical(s.crossingRates()) > s.stableCFL*(1+2*sliver):
		return tooFast
	}
	a.produced.advance(stages[i], a.dt*s.integral(s.totals, scheme.SumProduction))
	a.outflow.advance(stages[i], a.dt*s.integral(s.totals, scheme.SumOutflow))
	return sound
}

// lap charges the time since the last lap to a phase.
func (s *Solver) lap(phase *time.Duration) {
	now := time.Now()
	*phase += now.Sub(s.lastLap)
	s.lastLap = now
}
