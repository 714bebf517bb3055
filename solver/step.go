package solver

import (
	"fmt"
	"math"

	"rmhd/solver/internal/clock"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/rk"
	"rmhd/solver/internal/team"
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
	inside  clock.Inside
	// reached is the time of the last stage's result.
	reached    float64
	lastResort float64
	isStiff    bool

	limited                    int
	produced, outflow, elapsed rk.Integral
}

func newAttempt(p *Progress, dt, until float64) attempt {
	a := attempt{end: p.Time + dt, reached: p.Time}
	if p.Caution >= lastResortCaution {
		a.lastResort = math.Exp2(p.Caution)
	}
	if a.end+sliver*dt >= until {
		a.end = until
	}
	// This difference is exact, so the clock gathers no rounding error.
	a.dt, a.inside = a.end-p.Time, clock.Within(p.Time, a.end)
	return a
}

// seen returns the time at which formulas give the rates of the next stage.
func (a *attempt) seen() float64 { return a.inside.Hold(a.reached) }

// Step advances by one step, and lands exactly on until if it would pass it.
// All ranks must call it, and all get the same error; the solver then still
// holds the last good state.
func (s *Solver) Step(until float64) error {
	s.endDisplay()
	if !(until > s.now.Time) {
		return fmt.Errorf("cannot step to t = %g: the time is already %g", until, s.now.Time)
	}
	s.signals = 0
	s.watch.start()
	if err := s.adaptIfDue(); err != nil {
		return err
	}
	p := s.now.Progress
	sidesTime := s.passSwitch()
	s.tracers.FindTies(&p.TracerRange)
	dt, isOutgrown := s.pace.first(s.waves.Rates, &p)
	if isOutgrown {
		p.Retries++
	}
	until = s.resolvedUntil(dt, until)
	careful := s.comm.Size() == 1 || s.refined != nil || p.Limited > 0 || p.Caution > 0 || s.wasStiff
	for {
		a := newAttempt(&p, dt, until)
		if !(a.dt > 0) {
			return fmt.Errorf("the step has collapsed at t = %g: %g is too short to change the time", p.Time, dt)
		}
		var failure error
		switch s.try(&a, careful) {
		case sound:
			s.accept(&a, p)
			return nil
		case needsCare:
			careful = true
		case tooFast:
			dt = min(0.9*a.dt, s.pace.rule.Step(s.survey.Waves(s.totals).Rates, s.pace.CFL))
			p.Retries++
		case inadmissible:
			if s.problem.Scheme.NoPositivity || p.Caution >= mostCaution {
				failure = s.describeFailure(&a)
			}
			dt, careful = a.dt/2, true
			p.Caution++
			p.Retries++
		case badFormula:
			failure = s.describeBadFormula()
		}
		if s.rewind(sidesTime); failure != nil {
			return failure
		}
	}
}

// adaptIfDue changes a refined mesh, every few steps.
func (s *Solver) adaptIfDue() (err error) {
	if s.refined == nil {
		return nil
	}
	if s.now.Step > 0 && s.now.Step%s.refined.Interval() == 0 {
		err = s.adapt()
		s.watch.lap(&s.watch.Remesh)
	}
	s.pace.refine(&s.problem.Mesh, s.now.Level)
	return err
}

// passSwitch renews the ghost cells if a side switches just as the step starts. It returns the time that they show.
func (s *Solver) passSwitch() float64 {
	if s.clock == nil || !s.clock.SwitchesAt(s.now.Time) {
		return s.now.Time
	}
	time := clock.After(s.now.Time)
	s.resumeWithSidesAt(time, s.now.Progress)
	return time
}

// resolvedUntil returns the time that a step of up to dt must not pass, for the sake of what depends on time.
func (s *Solver) resolvedUntil(dt, until float64) float64 {
	if s.clock == nil {
		return until
	}
	end := newAttempt(&s.now.Progress, dt, until).end
	if s.pace.FixedStep > 0 {
		return s.clock.FirstSwitch(s.now.Time, end)
	}
	return s.clock.End(s.moment(patch.State, s.now.Time), end, s.pace.rule.Step(s.pace.light, s.pace.CFL))
}

// try takes the stages of a step, until one is not sound. A careful try waits for each stage's reduction, so
// that the limiter and stiff sources can act. Any other sweeps the next stage meanwhile. Both give the same bits.
func (s *Solver) try(a *attempt, careful bool) verdict {
	s.limiter.BeginStep()
	s.tracers.Given.Clear()
	if s.sources != nil {
		s.sources.BeginStep()
	}
	s.sweep(a, 0)
	for i := 0; ; i++ {
		isLast := i == len(s.method.Stages)-1
		s.settle(a)
		if !careful && !isLast {
			s.sweep(a, i+1)
		}
		s.collect()
		if careful || isLast {
			if !s.mend(a) {
				return inadmissible
			}
			s.relax(a)
		}
		if v := s.judge(a, i); v != sound || isLast {
			return v
		}
		if careful {
			s.sweep(a, i+1)
		}
	}
}

// accept makes the result of an attempt the current state.
func (s *Solver) accept(a *attempt, p Progress) {
	if s.sweeper.Stage.Result != patch.State {
		s.patches.Swap()
	}
	if s.refined != nil {
		s.refined.Accept()
		s.refined.isWhole = false
	}
	s.limiter.AcceptStep()
	s.wasStiff = a.isStiff
	s.totals.ReduceRest(s.comm)
	s.watch.lap(&s.watch.Reduce)

	p.Step++
	p.Stages += len(s.method.Stages)
	p.CellUpdates += len(s.method.Stages) * s.now.Cells
	p.Time, p.Dt = a.end, a.dt
	p.Caution = max(0, p.Caution-cautionRelief)
	p.Limited = a.limited
	p.TotalLimited += a.limited
	p.EntropyDissipated += a.produced.Value()
	p.EntropyOutflow += a.outflow.Value()
	p.EnergyAdded += s.integral(ledger.SumEnergyAdded)
	if s.sources != nil {
		for axis := range p.SourceMomentum {
			p.SourceMomentum[axis] += s.integral(ledger.SumSupply + stage.SupplyMomentum + axis)
		}
		p.SourceEnergy += s.integral(ledger.SumSupply + stage.SupplyEnergy)
		p.SourceEntropy += s.integral(ledger.SumSupply + stage.SupplyEntropy)
	}
	p.EntropyProduced += s.entropyProduced(&p)
	s.adopt(p)
	s.keepTracersInRange()
}

// rewind puts the patches back to the start of a step that has failed.
func (s *Solver) rewind(sidesTime float64) {
	s.team.Run(team.Func(func(_ *team.Thread, tile patch.Tile) {
		for line := range tile.Lines() {
			line.CopyRow(line.Registers[patch.State], line.Registers[patch.Start], line.First, line.N)
		}
	}), nil)
	if s.refined != nil {
		s.refined.Rewind()
		s.refined.isWhole = false
	}
	s.sides.Fill(sidesTime, s.totals)
}
