package run

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"rmhd/halo"
	"rmhd/io/casefile"
)

// The requests that one rank makes of all. They ride on a step's reduction, so
// every rank acts on them after the same step.
const (
	wantStop       uint8 = 1 << iota // a signal has come
	wantTimeOut                      // the wall time is nearly spent
	wantCheckpoint                   // the interval has passed
	wantFailure                      // rank 0 cannot write the history
)

// Signals holds the signals that ask a run to stop, from the start of the
// process until the run can act on them.
type Signals struct {
	// caught is closed once first and when are set.
	caught chan struct{}
	first  syscall.Signal
	when   time.Time
}

// CatchSignals begins to catch SIGTERM, SIGINT and SIGUSR1. They stay caught,
// because a batch system may repeat them while the checkpoint is written.
func CatchSignals() *Signals {
	s, channel := &Signals{caught: make(chan struct{})}, make(chan os.Signal, 1)
	signal.Notify(channel, syscall.SIGTERM, syscall.SIGINT, syscall.SIGUSR1)
	go func() {
		s.first = (<-channel).(syscall.Signal)
		s.when = time.Now()
		close(s.caught)
	}()
	return s
}

// forward calls notify at the first signal, until the returned function is called.
func (s *Signals) forward(notify func()) (cancel func()) {
	if s == nil {
		return func() {}
	}
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		select {
		case <-s.caught:
			notify()
		case <-quit:
		}
	}()
	return func() { close(quit); <-done }
}

// number returns the first signal, or 0.
func (s *Signals) number() syscall.Signal {
	if s == nil {
		return 0
	}
	select {
	case <-s.caught:
		return s.first
	default:
		return 0
	}
}

// hasWaited reports whether a signal came at least so long ago.
func (s *Signals) hasWaited(now time.Time, long time.Duration) bool {
	return s.number() != 0 && now.Sub(s.when) >= long
}

// stopping ends a run early, at a signal or before its deadline.
type stopping struct {
	clock
	signals *Signals
}

// start is called as the stepping begins.
func (s *stopping) start(c *casefile.Case, cells int) {
	s.interval, s.lastCheckpoint, s.cells = c.CheckpointInterval, time.Now(), cells
	if s.checkpoint == 0 {
		bytes := 8 * len(c.Problem.StateNames()) * cells
		s.checkpoint = time.Duration(float64(bytes) / slowDisk * float64(time.Second))
	}
}

// reason names what has stopped the run, on whichever rank. It is collective.
func (s *stopping) reason(r ranks) string {
	var t halo.Totals
	t.Max[0] = float64(s.signals.number())
	if halo.Reduce(r.Comm, &t); t.Max[0] == 0 {
		return "--wall-time"
	}
	return unix.SignalName(syscall.Signal(t.Max[0]))
}

// clock decides, on rank 0, when to checkpoint and when to give up the allocation.
type clock struct {
	// deadline is zero if there is none, and so is interval.
	deadline time.Time
	interval time.Duration

	lastCheckpoint time.Time
	// How long these are expected to take, with so many cells.
	step, snapshot, checkpoint time.Duration
	cells                      int
}

const (
	// checkpointCost is a checkpoint's time in units of a snapshot's, or of
	// reading one: it has more arrays, and is read back.
	checkpointCost = 3
	// slowDisk, in bytes a second, stands in until a write has been timed.
	slowDisk = 100e6
)

// Deadline returns when a run must have its last checkpoint, if it starts now
// and has so much wall time. It leaves room for the launcher's own start and
// end: after a status other than 0, Open MPI takes up to two seconds.
func Deadline(wallTime time.Duration) time.Time {
	return time.Now().Add(wallTime - min(wallTime/3, 3*time.Second))
}

// requests says what must happen after the step that begins now. That leaves
// room for this step and, if no stop is asked for, for one more.
func (c *clock) requests(now time.Time) (wants uint8) {
	const safety = 2
	reserve := 2*c.step + safety*(c.snapshot+c.checkpoint)
	if !c.deadline.IsZero() && now.Add(reserve).After(c.deadline) {
		wants |= wantTimeOut
	}
	if c.interval > 0 && now.Sub(c.lastCheckpoint) >= c.interval {
		wants |= wantCheckpoint
	}
	return wants
}

// noteCells lets the writes grow with a refined mesh.
func (c *clock) noteCells(cells int) {
	if growth := float64(cells) / float64(c.cells); cells != c.cells {
		c.snapshot, c.checkpoint = time.Duration(growth*float64(c.snapshot)), time.Duration(growth*float64(c.checkpoint))
		c.cells = cells
	}
}

// noteStep remembers a slow step for a while, since retries come in runs.
func (c *clock) noteStep(took time.Duration) { c.step = max(took, c.step-c.step/16) }
