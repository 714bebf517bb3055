package run

import (
	"errors"
	"fmt"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/io/summary"
)

// ending is how the stepping came to an end.
type ending struct {
	// status and reason are those of the summary.
	status, reason string
}

func failure(err error) ending { return ending{summary.Failed, err.Error()} }

// advance steps until the run is finished, is asked to stop, or fails, and
// saves the state that it has then.
func (a *attempt) advance() ending {
	a.startClock()
	a.console.startProgress(time.Now(), a.done(), a.Terminal)
	defer a.console.endProgress()
	for since, until := a.state.Time, a.spec.NextStop(a.state.Time); !a.finished(); {
		if err := a.step(until); err != nil {
			return failure(a.rescue(err))
		}
		wants := a.solver.Signals()
		if wants&wantFailure != 0 {
			return failure(a.interrupted(halo.Agree(a.comm, a.historyError)))
		}
		due := a.state.Time >= until
		if err := a.writeDue(due, since, wants); err != nil {
			return failure(a.interrupted(err))
		}
		if wants&(wantStop|wantTimeOut) != 0 && !a.finished() {
			return ending{summary.Stopped, a.stopReason()}
		}
		if due {
			since, until = a.state.Time, a.spec.NextStop(a.state.Time)
		}
	}
	return a.finish()
}

func (a *attempt) startClock() {
	c := &a.clock
	c.deadline, c.interval, c.lastCheckpoint = a.Deadline, a.spec.CheckpointInterval, time.Now()
	if c.checkpoint == 0 {
		bytes := 8 * len(a.spec.Problem.StateNames()) * a.spec.Problem.Mesh.CellCount()
		c.checkpoint = time.Duration(float64(bytes) / slowDisk * float64(time.Second))
	}
}

// step takes one step and notes it. It does not allocate, and sends no message
// beyond the solver's.
func (a *attempt) step(until float64) error {
	began := time.Now()
	if a.isRoot() {
		a.solver.Signal(a.clock.requests(began))
	}
	if err := a.solver.Step(until); err != nil {
		return err
	}
	now := time.Now()
	a.stepTime += now.Sub(began)
	a.clock.noteStep(now.Sub(began))
	a.state = a.solver.Diagnostics()
	a.observe()
	if a.isRoot() {
		a.appendHistory(now)
		if now.After(a.console.due) {
			a.console.progress(now, a.done(), a.state.Step, a.state.Time, a.state.Dt)
		}
	}
	return nil
}

func (a *attempt) observe() {
	for _, warning := range a.record.Doubts.observe(&a.state, &a.spec.Problem) {
		a.console.warn(warning)
	}
}

func (a *attempt) reachedEnd(step int, t float64) bool {
	return t >= a.spec.End || step >= a.spec.MaxSteps
}

func (a *attempt) finished() bool { return a.reachedEnd(a.state.Step, a.state.Time) }

// done returns the share of the run that lies behind.
func (a *attempt) done() float64 {
	return max(a.state.Time/a.spec.End, float64(a.state.Step)/float64(a.spec.MaxSteps))
}

// writeDue writes the checkpoint last, so that it vouches for all before it. If due
// is set, the run has reached the first output time after since.
func (a *attempt) writeDue(due bool, since float64, wants uint8) error {
	if due && a.spec.Output.Snapshots && a.state.Time >= a.spec.NextOutput(since) {
		if err := a.writeScheduledSnapshot(); err != nil {
			return err
		}
	}
	if due {
		if err := a.writeScheduledViews(func(v casefile.View) bool { return a.spec.IsDue(v, since) }); err != nil {
			return err
		}
	}
	if wants != 0 && !a.finished() {
		return a.writeCheckpoint()
	}
	return nil
}

func (a *attempt) stopReason() string {
	var t halo.Totals
	t.Max[0] = float64(a.Signals.number())
	if halo.Reduce(a.comm, &t); t.Max[0] == 0 {
		return "--wall-time"
	}
	return unix.SignalName(syscall.Signal(t.Max[0]))
}

func (a *attempt) finish() ending {
	if err := a.writeLastViews(); err != nil {
		return failure(a.interrupted(err))
	}
	if a.spec.Output.Snapshots {
		if _, err := a.saveLastState(); err != nil {
			return failure(a.interrupted(err))
		}
	}
	if a.state.Time < a.spec.End {
		return ending{summary.Finished, "time.max_steps"}
	}
	return ending{summary.Finished, "time.end"}
}

// rescue saves the last good state after a step has failed.
func (a *attempt) rescue(cause error) error {
	where, err := a.saveLastState()
	if err != nil {
		return errors.Join(cause, fmt.Errorf("the last good state could not be saved: %w", err))
	}
	return fmt.Errorf("%w\nthe last good state, at step %d, t = %.8g, is in %s", cause, a.state.Step, a.state.Time, where)
}

// interrupted tells what is left after a file could not be written.
func (a *attempt) interrupted(cause error) error {
	if a.checkpoint == "" {
		return cause
	}
	return fmt.Errorf("%w\nonce that is mended, --restart continues from %s", cause, a.checkpoint)
}
