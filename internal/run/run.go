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
	"time"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/internal/platform/vector"
	"rmhd/internal/run/folder"
	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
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

// attempt is one process's part in a run, from a start or restart to an exit. It
// gathers what the loop needs, and gives it back at the end.
type attempt struct {
	Options
	ranks    ranks
	console  *console
	stopping *stopping

	spec   *casefile.Case
	solver *solver.Solver
	files  snapshot.Folder
	memory memory
	// isAbandoned says that this rank has given up the set-up.
	isAbandoned bool
	// Only rank 0 has these.
	folder      *folder.Folder
	stopProfile func() error
}

// Run carries out the run. It is collective.
func Run(comm halo.Comm, o Options) (err error) {
	began, a := time.Now(), newAttempt(comm, o)
	defer func() { err = errors.Join(err, a.close()) }()
	l, err := a.prepare()
	if err != nil || l == nil {
		return err
	}
	defer o.Signals.forward(func() { l.solver.Signal(wantStop) })()
	return conclude(l, l.run(), a.Options, began)
}

func newAttempt(comm halo.Comm, o Options) *attempt {
	if comm.Rank() != 0 {
		o.Stdout, o.Stderr, o.Terminal = io.Discard, io.Discard, false
	}
	o.Threads = machine.UseThreads(o.Node, o.Threads)
	return &attempt{
		Options: o, ranks: ranks{comm},
		console:  &console{out: o.Stdout, alerts: o.Stderr, isTerminal: o.Terminal},
		stopping: &stopping{clock{deadline: o.Deadline}, o.Signals},
	}
}

// prepare brings the solver and the folder to the first step of this attempt. The loop is
// nil if the run is complete. Whatever it refuses, it refuses before it has changed a file.
func (a *attempt) prepare() (*loop, error) {
	if err := a.readCase(); err != nil {
		return nil, exit.BadInput(err)
	}
	if err := halo.Agree(a.ranks.Comm, vector.CheckAsked()); err != nil {
		return nil, exit.BadInput(err)
	}
	a.files = snapshot.Folder{Dir: a.Dir, Comm: a.ranks.Comm, Tuning: snapshot.Tuning(a.spec.IO)}
	if err := a.plan(); err != nil {
		return nil, err
	}
	if err := a.ranks.onRoot(a.claimFolder); err != nil {
		return nil, exit.BadInput(err)
	}
	if a.Restart {
		return a.restart()
	}
	return a.startAfresh()
}

// readCase touches the file on rank 0 only, to spare the file system.
func (a *attempt) readCase() error {
	text, err := a.ranks.fromRoot(func() (string, error) {
		data, err := casefile.Read(a.Source)
		return string(data), err
	})
	if err != nil {
		return err
	}
	a.spec, err = casefile.Parse([]byte(text), a.Source, a.Overrides)
	if err = halo.Agree(a.ranks.Comm, err); err != nil {
		return err
	}
	a.Dir = cmp.Or(a.Dir, filepath.Join("out", a.spec.Name))
	return nil
}

// plan finds this rank's block, and refuses a case that does not fit the ranks.
func (a *attempt) plan() error {
	plan, err := preflight.NewPlan(a.spec, a.ranks.Size(), a.Threads)
	if err == nil {
		a.files.Block = plan.Layout.Block(a.ranks.Rank())
		node := machine.NodeMemory()
		if err = plan.Fit(a.Node.Ranks, node); a.spec.Problem.Refine.Levels > 0 {
			a.memory = newMemory(node, a.Node.Ranks)
		}
	}
	return a.refuse(halo.Agree(a.ranks.Comm, err))
}

func (a *attempt) claimFolder() (err error) {
	var patience time.Duration
	if a.Restart {
		// The ranks of a killed launcher take a moment to notice.
		patience = 2 * time.Second
	}
	if a.folder, err = folder.Open(a.Dir, patience, a.mayWaitForLock); err != nil {
		return err
	}
	a.files.Guard = a.folder.Confirm
	// Only now, since the profile may lie in the folder.
	if a.Profile != "" {
		a.stopProfile, err = startProfile(a.Profile)
	}
	return err
}

// mayWaitForLock keeps a run that will be refused anyway from ousting a job that is only paused.
func (a *attempt) mayWaitForLock(holder string) error {
	if !a.Restart && !a.Overwrite && folder.HoldsCase(a.Dir) {
		return fmt.Errorf("it holds the run of %s, which is paused or was killed: continue it with --restart, or replace it with --overwrite",
			holder)
	}
	a.console.say("%s was locked by %s, which is silent: taking over if it stays so for %s", a.Dir, holder, folder.Lease)
	return nil
}

func (a *attempt) close() error {
	if a.solver != nil {
		a.solver.Close()
	}
	return a.ranks.onRoot(func() (err error) {
		if a.stopProfile != nil {
			err = a.stopProfile()
		}
		if a.folder != nil {
			err = errors.Join(err, a.folder.Close())
		}
		return err
	})
}

// refuse blames the case for an error.
func (a *attempt) refuse(err error) error {
	if err == nil {
		return nil
	}
	return exit.BadInput(fmt.Errorf("%s: %w", a.Source, err))
}
