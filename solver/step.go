package solver

import (
	"fmt"
	"math"
	"time"

	"rmhd/solver/internal/scheme"
)

// verdict is what a stage's reduction says about the attempt at a step.
type verdict int

const (
	sound        verdict = iota
	tooFast              // a wave speed breaks the stability limit
	needsLimiter         // a cell failed, and the next stage has run past it
	inadmissible         // a cell failed, and the limiter is off or cannot save it
	badFormula           // an inlet is not admissible, or a source not finite
)

const (
	// The step has collapsed once it would be 2^mostCaution times too short.
	mostCaution = 14
	// After so many halvings a scheme may take its last resort.
	lastResortCaution = 2
	// cautionRelief is how much Caution falls with each step.
	cautionRelief = 1.0 / 8
	// A step that would leave less than this part of itself is stretched instead.
	sliver = 1e-6
)

// attempt is one try at a step.
type attempt struct {
	dt, end float64
	// reached is the time of the last stage's result.
	reached    float64
	lastResort float64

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
	stepping, rule := s.problem.Stepping, s.traits.StepRule
	if p.Limited > 0 || s.problem.Sources.Heating != nil {
		rule = rule.Cautious()
	}
	dt := rule.Step(s.rates, stepping.CFL)
	if stepping.FixedStep*s.traits.StepRule.Critical(s.rates) > s.lastingCFL {
		p.Retries++ // the flow has outgrown the fixed step
	} else if stepping.FixedStep > 0 {
		dt = stepping.FixedStep
	}
	dt *= math.Exp2(-p.Caution)
	careful := s.comm.Size() == 1 || p.Limited > 0 || p.Caution > 0
	for {
		a := attempt{end: p.Time + dt, reached: p.Time}
		if p.Caution >= lastResortCaution {
			a.lastResort = math.Exp2(p.Caution)
		}
		if a.end+sliver*dt >= until {
			a.end = until
		}
		// This difference is exact, so the clock gathers no rounding error.
		if a.dt = a.end - p.Time; !(a.dt > 0) {
			return fmt.Errorf("the step has collapsed at t = %g: %g is too short to change the time", p.Time, dt)
		}
		var failure error
		switch s.try(&a, careful) {
		case sound:
			s.accept(&a, p)
			return nil
		case needsLimiter:
			careful = true
		case tooFast:
			dt = min(0.9*a.dt, rule.Step(s.crossingRates(), stepping.CFL))
			p.Retries++
		case inadmissible:
			if s.problem.Scheme.NoPositivity || p.Caution >= mostCaution {
				failure = s.describeFailure(&a)
			}
			dt, careful = a.dt/2, true
			p.Caution++
			p.Retries++
		case badFormula:
			failure = s.formulaError()
		}
		if s.rewind(); failure != nil {
			return failure
		}
	}
}

// try takes the stages of a step, until one is not sound. Both ways give the same bits.
func (s *Solver) try(a *attempt, careful bool) verdict {
	s.limiter.startStep()
	s.forgetSources()
	s.given.clear()
	if careful {
		return s.tryInTurn(a)
	}
	return s.tryAhead(a)
}

// tryInTurn waits for each stage's reduction, so that the limiter can mend the stage.
func (s *Solver) tryInTurn(a *attempt) verdict {
	for i := range s.integrator.stages {
		s.sweep(a, i)
		if v := s.check(a, i); v != sound {
			return v
		}
	}
	return sound
}

// tryAhead sweeps the next stage while a stage's reduction travels.
func (s *Solver) tryAhead(a *attempt) verdict {
	last := len(s.integrator.stages) - 1
	s.sweep(a, 0)
	for i := range last {
		s.settle(a.reached)
		s.sweep(a, i+1)
		s.collect()
		if v := s.judge(a, i); v != sound {
			return v
		}
	}
	return s.check(a, last)
}

func (s *Solver) accept(a *attempt, p Progress) {
	stages := s.integrator.stages
	if len(stages)%2 == 1 {
		s.block.State, s.block.Spare = s.block.Spare, s.block.State
	}
	s.limiter.acceptStep()
	p.Step++
	p.Stages += len(stages)
	p.Time, p.Dt = a.end, a.dt
	p.Caution = max(0, p.Caution-cautionRelief)
	p.Limited = a.limited
	p.TotalLimited += a.limited
	p.EntropyProduced += a.produced.now
	p.EntropyOutflow += a.outflow.now
	s.reduceRest()
	p.EnergyAdded += s.integral(s.totals, scheme.SumEnergyAdded)
	s.addSupply(&p)
	s.keepTracersInRange(&p)
	s.adopt(p)
}
