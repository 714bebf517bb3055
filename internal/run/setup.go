package run

import (
	"errors"
	"time"

	"rmhd/internal/platform/exit"
)

// setUpGrace is how long a set-up may go on after a signal. One that ends so soon gets its first step and its checkpoint.
const setUpGrace = time.Second

// watchSetUp shows the progress of a long set-up, and gives it up after a signal.
func (a *attempt) watchSetUp(phase string, done float64) error {
	now := time.Now()
	a.console.phase(now, phase, done)
	if a.isAbandoned = a.Signals.hasWaited(now, setUpGrace); a.isAbandoned {
		return errors.New("a signal has come")
	}
	return nil
}

// explainSetUp takes the error that all ranks have got from the solver's set-up. It is collective.
func (a *attempt) explainSetUp(err error) error {
	if err == nil || !a.ranks.any(a.isAbandoned) {
		return a.refuse(a.memory.explain(a.ranks, err))
	}
	reason := a.stopping.reason(a.ranks)
	a.console.say("stopped by %s during the set-up, which has changed no results: run the same command again", reason)
	return exit.Silent(exit.WithStatus(exit.StatusStopped, errors.New("stopped by "+reason)))
}
