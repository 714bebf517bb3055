package run

import (
	"errors"
	"fmt"
	"time"

	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/io/summary"
	"rmhd/solver"
)

// loop steps a solver that is ready.
type loop struct {
	ranks    ranks
	console  *console
	spec     *casefile.Case
	solver   *solver.Solver
	outputs  *outputs
	stopping *stopping
	warnings *warnings
	memory   memory

	// from is where the loop took up the run, and state where it is now.
	from     solver.Progress
	state    solver.Diagnostics
	stepTime time.Duration
	balance  balance
}

// ending is how the stepping came to an end.
type ending struct {
	// status and reason are those of the summary.
	status, reason string
}

func failure(err error) ending { return ending{summary.Failed, err.Error()} }

// run steps until the run is finished, is asked to stop, or fails, and saves
// the state that it has then.
func (l *loop) run() ending {
	l.stopping.start(l.spec, l.state.Cells)
	l.console.startProgress(time.Now(), l.done())
	defer l.console.endProgress()
	for since, until := l.state.Time, l.spec.NextStop(l.state.Time); !l.finished(); {
		if err := l.step(until); err != nil {
			return failure(l.rescue(err))
		}
		wants, isAtStop := l.solver.Signals(), l.state.Time >= until
		if err := l.write(wants, isAtStop, since); err != nil {
			return failure(l.outputs.interrupted(err))
		}
		if wants&(wantStop|wantTimeOut) != 0 && !l.finished() {
			return ending{summary.Stopped, l.stopping.reason(l.ranks)}
		}
		if isAtStop {
			since, until = l.state.Time, l.spec.NextStop(l.state.Time)
		}
	}
	if err := l.outputs.writeLast(l.state.Progress); err != nil {
		return failure(l.outputs.interrupted(err))
	}
	if l.state.Time < l.spec.End {
		return ending{summary.Finished, "time.max_steps"}
	}
	return ending{summary.Finished, "time.end"}
}

// step takes one step and notes it. Unless the mesh changes it does not allocate, and sends no message
// beyond the solver's.
func (l *loop) step(until float64) error {
	began := time.Now()
	if l.ranks.isRoot() {
		l.solver.Signal(l.stopping.requests(began))
	}
	if err := l.solver.Step(until); err != nil {
		return err
	}
	now := time.Now()
	l.stepTime += now.Sub(began)
	l.stopping.noteStep(now.Sub(began))
	l.state = l.solver.Diagnostics()
	l.stopping.noteCells(l.state.Cells)
	l.balance.noteStep(l.solver.Shares())
	l.warnings.observe(&l.state)
	if l.ranks.isRoot() {
		l.outputs.addRow(now, &l.state)
		if now.After(l.console.due) {
			l.console.progress(now, l.done(), &l.state, l.spec.Problem.Refine.Levels > 0)
		}
	}
	return nil
}

// write leaves the checkpoint for last, so that it vouches for all before it. If isAtStop
// is set, the run has reached the first output time after since.
func (l *loop) write(wants uint8, isAtStop bool, since float64) error {
	if wants&wantFailure != 0 {
		return halo.Agree(l.ranks.Comm, l.outputs.history.lost)
	}
	if isAtStop {
		isDue := func(v casefile.View) bool { return l.spec.IsDue(v, since) }
		if err := l.outputs.writeScheduled(l.state.Progress, l.state.Time >= l.spec.NextOutput(since), isDue); err != nil {
			return err
		}
	}
	if wants != 0 && !l.finished() {
		return l.outputs.writeCheckpoint(l.state.Progress)
	}
	return nil
}

// rescue saves the last good state after a step has failed.
func (l *loop) rescue(cause error) error {
	// The mesh may have changed before the step.
	cause, l.state = l.memory.explain(l.ranks, cause), l.solver.Diagnostics()
	where, err := l.outputs.save(l.state.Progress)
	if err != nil {
		return errors.Join(cause, fmt.Errorf("the last good state could not be saved: %w", err))
	}
	return fmt.Errorf("%w\nthe last good state, at step %d, t = %.8g, is in %s", cause, l.state.Step, l.state.Time, where)
}

func reachesEnd(c *casefile.Case, step int, t float64) bool { return t >= c.End || step >= c.MaxSteps }

func (l *loop) finished() bool { return reachesEnd(l.spec, l.state.Step, l.state.Time) }

// done returns the share of the run that lies behind.
func (l *loop) done() float64 {
	return max((l.state.Time-l.spec.Problem.StartTime)/l.spec.Duration(), float64(l.state.Step)/float64(l.spec.MaxSteps))
}
