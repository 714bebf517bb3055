package solver

import (
	"fmt"
	"math"
	"time"

	"rmhd/halo"
	"rmhd/internal/kernel"
)

// verdict is what a stage's reduction says about the attempt at a step.
type verdict int

const (
	sound        verdict = iota
	tooFast              // a wave speed breaks the stability limit
	needsLimiter         // a cell failed, and the next stage has run past it
	inadmissible         // a cell failed, and the limiter is off or cannot save it
	badInlet
)

const (
	// The step has collapsed once it would be 2^mostCaution times too short.
	mostCaution = 14
	// cautionRelief is how much Caution falls with each step.
	cautionRelief = 1.0 / 8
	// A step that would leave less than this part of itself is stretched instead.
	sliver = 1e-6
)

// attempt is one try at a step.
type attempt struct {
	dt, end float64
	// careful waits for each stage's reduction, where otherwise the next stage
	// runs while it travels. The result is the same.
	careful bool

	limited                    int
	produced, outflow, elapsed integral
}

// Step advances by one step, and lands exactly on until if it would pass it.
// All ranks must call it, and all get the same error; the solver then still
// holds the last good state.
func (s *Solver) Step(until float64) error {
	p := s.now.Progress
	if !(until > p.Time) {
		return fmt.Errorf("cannot step to t = %g: the time is already %g", until, p.Time)
	}
	s.signals, s.lastLap = 0, time.Now()
	stepping := s.problem.Stepping
	dt := stepping.CFL / s.rate
	if stepping.FixedStep*s.rate > s.stableCFL {
		p.Retries++ // the flow has outgrown the fixed step
	} else if stepping.FixedStep > 0 {
		dt = stepping.FixedStep
	}
	dt *= math.Exp2(-p.Caution)
	careful := s.comm.Size() == 1 || p.Limited > 0 || p.Caution > 0
	for {
		a := attempt{end: p.Time + dt, careful: careful}
		if a.end+sliver*dt >= until {
			a.end = until
		}
		// This difference is exact, so the clock gathers no rounding error.
		if a.dt = a.end - p.Time; !(a.dt > 0) {
			return fmt.Errorf("the step has collapsed at t = %g: %g is too short to change the time", p.Time, dt)
		}
		switch s.try(&a) {
		case sound:
			s.accept(&a, p)
			return nil
		case needsLimiter:
			careful = true
		case tooFast:
			dt = min(0.9*a.dt, stepping.CFL/s.crossingRate())
			p.Retries++
		case inadmissible:
			if s.problem.Scheme.NoPositivity || p.Caution >= mostCaution {
				return s.describeFailure(&a)
			}
			dt, careful = a.dt/2, true
			p.Caution++
			p.Retries++
		case badInlet:
			return halo.Agree(s.comm, s.inletError)
		}
	}
}

// try takes the stages of a step, until one is not sound.
func (s *Solver) try(a *attempt) verdict {
	stages := s.integrator.stages
	s.limiter.startStep()
	inFlight := false
	for i, st := range stages {
		swept := s.sweepStage(st, a.dt)
		if inFlight {
			s.collect()
			if v := s.judge(a, i-1); v != sound {
				return v
			}
		}
		last, at := i == len(stages)-1, s.now.Time+a.elapsed.advance(st, a.dt)
		if last {
			at = a.end
		}
		s.totals = swept
		s.settle(s.plan.out, at, last)
		if inFlight = !a.careful && !last; inFlight {
			continue
		}
		s.collect()
		if s.totals.Count[countFailed] > 0 {
			if s.problem.Scheme.NoPositivity || !s.limit(a) {
				return inadmissible
			}
			s.totals = swept
			s.totals.Count[countFailed] = 0
			s.settle(s.plan.out, at, last)
			s.collect()
		}
		if v := s.judge(a, i); v != sound {
			return v
		}
	}
	return sound
}

// sweepStage computes a stage on this rank, and returns what it tallied.
func (s *Solver) sweepStage(st stage, dt float64) halo.Totals {
	in := s.registers[st.in]
	s.plan = sweepPlan{
		in: in, out: s.registers[st.out], finish: (*worker).advanceRow, watch: !s.problem.Scheme.NoPositivity,
		earlier: [2]*halo.Grid{in, in}, numEarlier: len(st.earlier), mix: kernel.Mix{Dt: st.dt * dt},
	}
	for i, p := range st.earlier {
		s.plan.earlier[i], s.plan.mix.Pull[i] = s.registers[p.register], p.weight
	}
	totals := emptyTotals()
	s.team.forgetFailures()
	s.team.run((*worker).sweep, s.tiles, &totals)
	s.timings.Stages++
	s.lap(&s.timings.Sweep)
	return totals
}

// judge reads the reduction of stage i, and carries the entropy budget through it.
func (s *Solver) judge(a *attempt, i int) verdict {
	stages := s.integrator.stages
	switch {
	case s.totals.Count[countFailed] > 0:
		return needsLimiter
	case s.totals.Count[countBadInlets] > 0:
		return badInlet
	case i < len(stages)-1 && a.dt*s.crossingRate() > s.stableCFL*(1+2*sliver):
		return tooFast
	}
	a.produced.advance(stages[i], a.dt*s.integral(&s.totals, sumProduction))
	a.outflow.advance(stages[i], a.dt*s.integral(&s.totals, sumOutflow))
	return sound
}

func (s *Solver) accept(a *attempt, p Progress) {
	stages := s.integrator.stages
	result := stages[len(stages)-1].out
	s.registers[0], s.registers[result] = s.registers[result], s.registers[0]
	s.limiter.acceptStep()
	p.Step++
	p.Stages += len(stages)
	p.Time, p.Dt = a.end, a.dt
	p.Caution = max(0, p.Caution-cautionRelief)
	p.Limited = a.limited
	p.TotalLimited += a.limited
	p.EntropyProduced += a.produced[result]
	p.EntropyOutflow += a.outflow[result]
	s.adopt(p)
}
