// Package run takes a case from its file to a folder of results: it starts or
// restarts the solver, steps it, and writes what it finds. Every rank makes the
// same calls, and gets the same error with the same exit status.
package run

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/io/casefile"
	"rmhd/io/history"
	"rmhd/io/snapshot"
	"rmhd/solver"
)

// Options are the command line of a run, and what it knows of its surroundings.
type Options struct {
	// Source is a case file or the name of a built-in case.
	Source    string
	Overrides []string
	// Dir is the run folder; empty means out/NAME.
	Dir                string
	Restart, Overwrite bool
	// Deadline is when the last checkpoint must be written; zero means never.
	Deadline time.Time
	// Profile, if set, is the file for rank 0's CPU profile.
	Profile string

	// Threads is 0 for this rank's share of the Node.
	Threads int
	Node    machine.Node
	// Signals may be nil.
	Signals *Signals

	// Rank 0 writes progress to Stdout, as a bar if Terminal is set, and warnings to Stderr.
	Stdout, Stderr io.Writer
	Terminal       bool
}

// attempt is one process's part in a run, from a start or restart to an exit.
type attempt struct {
	Options
	comm    halo.Comm
	console console
	clock   clock
	began   time.Time

	spec   *casefile.Case
	solver *solver.Solver
	files  snapshot.Folder
	views  views
	// Only rank 0 has these.
	folder      *folder
	stopProfile func() error
	history     *history.Writer

	record record
	// from is where this attempt took up the run, and state where it is now.
	from  solver.Progress
	state solver.Diagnostics
	// checkpoint is the path of the newest one, which holds checkpointStep.
	checkpoint     string
	checkpointStep int

	stepTime, ioTime time.Duration
	historyFlushed   time.Time
	historyError     error
}

// record is what a checkpoint carries besides the solver's state. It is the
// same on all ranks.
type record struct {
	// Snapshots counts those that the case has asked for so far; the last of
	// them holds SnapshotStep. A snapshot that only shows where a run broke off
	// is not counted, so that going on leaves the files of an unbroken run.
	Snapshots    int      `json:"snapshots"`
	SnapshotStep int      `json:"snapshot_step"`
	Warnings     []string `json:"warnings"`
	Doubts       doubts   `json:"doubts"`
	// Views counts likewise for each view, by its name.
	Views map[string]frames `json:"views,omitempty"`
}

// Run carries out the run. It is collective.
func Run(comm halo.Comm, o Options) (err error) {
	a := newAttempt(comm, o)
	defer func() { err = errors.Join(err, a.close()) }()
	if complete, err := a.prepare(); err != nil || complete {
		return err
	}
	defer a.Signals.forward(func() { a.solver.Signal(wantStop) })()
	return a.conclude(a.advance())
}

func newAttempt(comm halo.Comm, o Options) *attempt {
	if comm.Rank() != 0 {
		o.Stdout, o.Stderr, o.Terminal = io.Discard, io.Discard, false
	}
	o.Threads = machine.UseThreads(o.Node, o.Threads)
	return &attempt{
		Options: o, comm: comm, began: time.Now(),
		console: console{out: o.Stdout, alerts: o.Stderr},
		record:  record{SnapshotStep: -1}, checkpointStep: -1,
	}
}

// readCase touches the file on rank 0 only, to spare the file system.
func (a *attempt) readCase() error {
	var text []byte
	err := a.onRoot(func() (err error) {
		text, err = casefile.Read(a.Source)
		return err
	})
	if err != nil {
		return err
	}
	a.spec, err = casefile.Parse(a.comm.Broadcast(0, text), a.Source, a.Overrides)
	if err = halo.Agree(a.comm, err); err != nil {
		return err
	}
	a.Dir = cmp.Or(a.Dir, filepath.Join("out", a.spec.Name))
	return nil
}

func (a *attempt) close() error {
	if a.solver != nil {
		a.solver.Close()
	}
	return a.onRoot(func() (err error) {
		if a.stopProfile != nil {
			err = a.stopProfile()
		}
		if a.folder != nil {
			err = errors.Join(err, a.folder.close())
		}
		return err
	})
}

func (a *attempt) isRoot() bool { return a.comm.Rank() == 0 }

// onRoot does the work on rank 0, and gives its error to all.
func (a *attempt) onRoot(work func() error) error {
	var err error
	if a.isRoot() {
		err = work()
	}
	return halo.Agree(a.comm, err)
}

// warn adds a warning for each line of the text to the log and the summary. Only rank 0's text counts.
func (a *attempt) warn(text string) {
	text = string(a.comm.Broadcast(0, []byte(text)))
	for line := range strings.FieldsFuncSeq(text, func(c rune) bool { return c == '\n' }) {
		a.console.warn(line)
		a.record.Warnings = append(a.record.Warnings, line)
	}
}

// refuse blames the case for an error.
func (a *attempt) refuse(err error) error {
	if err == nil {
		return nil
	}
	return exit.BadInput(fmt.Errorf("%s: %w", a.Source, err))
}
