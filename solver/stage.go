package solver

import (
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/sources"
	"rmhd/solver/internal/sources/implicit"
)

// The parts of one Runge-Kutta stage, in the order in which they run.

// sweep computes stage i on this rank, and leaves what it tallied in s.swept.
func (s *Solver) sweep(a *attempt, i int) {
	stage := scheme.NewStage(s.method, i, a.dt)
	stage.Moment = s.moment(stage.Register, a.seen())
	stage.Positivity, stage.LastResort = !s.problem.Scheme.NoPositivity, a.lastResort
	s.sweepStage(stage, s.swept)
	if s.sources != nil {
		s.sources.Carry(s.swept)
	}
	if a.reached = s.now.Time + a.elapsed.Advance(s.method.Stages[i], a.dt); stage.Last {
		a.reached = a.end
	}
	s.watch.Stages++
	if s.watch.lap(&s.watch.Sweep); s.refined != nil {
		s.sides.CompleteEdges()
		s.refined.Couple(&s.sweeper.Stage, s.swept)
		s.watch.lap(&s.watch.Coupling)
	}
}

// settle fills the ghost cells of the stage's result, surveys it while the
// messages travel, and starts the stage's one reduction, that of s.totals.
func (s *Solver) settle(a *attempt) {
	stage := &s.sweeper.Stage
	copy(s.totals, s.swept)
	s.sides.Start(stage.Result)
	s.watch.lap(&s.watch.Halo)
	// An inner stage is surveyed only for waves that are too fast for the step.
	if stage.Last || s.pace.mayBeTooFast(a.dt) {
		s.survey.Cells(s.moment(stage.Result, a.reached), stage.Last, s.totals)
	}
	s.watch.lap(&s.watch.Survey)
	time := a.seen()
	if stage.Last {
		time = a.end
	}
	s.sides.Finish(time, s.totals)
	s.watch.lap(&s.watch.Halo)
	if stage.Last {
		s.survey.DivB(s.totals)
		if s.team.AddTopups(s.totals.Sum(ledger.SumEnergyAdded)); s.refined != nil {
			s.refined.Tally(s.totals)
			s.refined.AddEnergy(s.totals.Sum(ledger.SumEnergyAdded))
		}
		s.watch.lap(&s.watch.Survey)
	}
	raised := s.raised.Swap(0)
	for bit := range ledger.SignalBits {
		s.totals.Raise(ledger.MaxSignal+bit, float64(raised>>bit&1))
	}
	s.comm.StartReduce(&s.totals[0])
}

// collect waits for that reduction.
func (s *Solver) collect() {
	s.comm.FinishReduce(&s.totals[0])
	for bit := range ledger.SignalBits {
		s.signals |= uint8(s.totals.Max(ledger.MaxSignal+bit)) << bit
	}
	s.watch.lap(&s.watch.Reduce)
}

// mend calls the limiter if a cell has failed, and settles the stage again. It reports whether all cells are admissible.
func (s *Solver) mend(a *attempt) bool {
	if isSound := *s.totals.Count(ledger.CountFailed) == 0; isSound || s.problem.Scheme.NoPositivity {
		return isSound
	}
	limited, ok := s.limiter.Mend(s.waves, s.method.SSP/a.dt)
	s.watch.lap(&s.watch.Limiter)
	if a.limited += limited; ok {
		*s.swept.Count(ledger.CountFailed) = 0
		s.settle(a)
		s.collect()
	}
	return ok
}

// relax follows mend. It adds the sources that the stage has found stiff, and settles it again.
func (s *Solver) relax(a *attempt) {
	if *s.totals.Count(ledger.CountStiff) == 0 {
		return
	}
	stage := &s.sweeper.Stage
	s.sources.Relax(sources.Relaxation{
		Stage: stage, Backward: s.method.Backward(stage.Ordinal), Time: a.seen(), IsFirst: !a.isStiff,
		Step: implicit.Whole{Dt: a.dt, Inside: a.inside, IsSteady: s.problem.Sources.Steady},
	}, s.swept)
	if s.refined != nil {
		s.refined.Spread()
	}
	a.isStiff, *s.swept.Count(ledger.CountStiff) = true, 0
	s.watch.lap(&s.watch.Sweep)
	s.settle(a)
	s.collect()
}

// verdict is what a stage's reduction says about the attempt at a step.
type verdict int

const (
	sound        verdict = iota
	tooFast              // a wave speed breaks the stability limit
	needsCare            // a cell failed or has a stiff source, and the next stage has run past it
	inadmissible         // a cell failed, and the limiter is off or cannot save it
	badFormula           // an inlet is not admissible, or a source not finite
)

// judge reads the reduction of stage i, and carries the entropy budget through it.
func (s *Solver) judge(a *attempt, i int) verdict {
	switch {
	case *s.totals.Count(ledger.CountFailed) > 0 || *s.totals.Count(ledger.CountStiff) > 0:
		return needsCare
	case *s.totals.Count(ledger.CountBadFormulas) > 0:
		return badFormula
	case i < len(s.method.Stages)-1 && s.pace.isTooFast(s.survey.Waves(s.totals).Rates, a.dt):
		return tooFast
	}
	a.produced.Advance(s.method.Stages[i], a.dt*s.integral(ledger.SumProduction))
	a.outflow.Advance(s.method.Stages[i], a.dt*s.integral(ledger.SumOutflow))
	return sound
}
