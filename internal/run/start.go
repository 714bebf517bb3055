package run

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/internal/platform/vector"
	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
	"rmhd/io/seed"
	"rmhd/io/snapshot"
	"rmhd/io/summary"
	"rmhd/solver"
)

// prepare brings the solver and the folder to the first step of this attempt,
// unless it finds the run complete. Whatever it refuses, it refuses before it
// has changed a file.
func (a *attempt) prepare() (complete bool, err error) {
	if err := a.readCase(); err != nil {
		return false, exit.BadInput(err)
	}
	if err := halo.Agree(a.comm, vector.CheckAsked()); err != nil {
		return false, exit.BadInput(err)
	}
	a.files = snapshot.Folder{Dir: a.Dir, Comm: a.comm, Tuning: snapshot.Tuning(a.spec.IO)}
	if err := a.plan(); err != nil {
		return false, err
	}
	if err := a.onRoot(a.claimFolder); err != nil {
		return false, exit.BadInput(err)
	}
	if a.Restart {
		return a.restart()
	}
	return false, a.startAfresh()
}

// plan finds this rank's block, and refuses a case that does not fit the ranks.
func (a *attempt) plan() error {
	plan, err := preflight.NewPlan(a.spec, a.comm.Size(), a.Threads)
	if err == nil {
		a.files.Block = plan.Layout.Block(a.comm.Rank())
		err = plan.Fit(a.Node.Ranks, machine.NodeMemory())
	}
	return a.refuse(halo.Agree(a.comm, err))
}

func (a *attempt) claimFolder() (err error) {
	var patience time.Duration
	if a.Restart {
		// The ranks of a killed launcher take a moment to notice.
		patience = 2 * time.Second
	}
	if a.folder, err = openFolder(a.Dir, patience, a.mayWaitForLock); err != nil {
		return err
	}
	a.files.Guard = a.folder.lock.confirm
	// Only now, since the profile may lie in the folder.
	if a.Profile != "" {
		a.stopProfile, err = startProfile(a.Profile)
	}
	return err
}

// mayWaitForLock keeps a run that will be refused anyway from ousting a job that is only paused.
func (a *attempt) mayWaitForLock(holder string) error {
	if !a.Restart && !a.Overwrite && !absent(filepath.Join(a.Dir, caseName)) {
		return fmt.Errorf("it holds the run of %s, which is paused or was killed: continue it with --restart, or replace it with --overwrite", holder)
	}
	a.console.say("%s was locked by %s, which is silent: taking over if it stays so for %s", a.Dir, holder, time.Duration(usualLease))
	return nil
}

// mayReplace says why a fresh start must leave the folder as it is, or nil.
func (a *attempt) mayReplace() error {
	files, err := a.folder.runFiles()
	if err != nil || len(files) == 0 {
		return err
	}
	if len(files) == 1 && sameFile(files[0], a.Source) {
		if text, err := os.ReadFile(a.Source); err != nil || string(text) != a.spec.TOML() {
			return fmt.Errorf("the run would write its own %s over the case file %s: rename that, or choose another --out", caseName, a.Source)
		}
	}
	if slices.ContainsFunc(files, func(file string) bool { return sameFile(file, a.spec.Seed.File) }) {
		return fmt.Errorf("the run would replace %s, which holds its own initial data: choose another --out", a.spec.Seed.File)
	}
	if !a.Overwrite && !a.Restart {
		return fmt.Errorf("%s already holds a run (%s): continue it with --restart, replace it with --overwrite, or choose another --out",
			a.Dir, filepath.Base(files[0]))
	}
	return nil
}

func (a *attempt) startAfresh() error {
	if err := a.onRoot(func() error { return cmp.Or(a.mayReplace(), a.refuseViewClashes()) }); err != nil {
		return exit.BadInput(err)
	}
	problem, err := seed.Problem(a.spec, a.files.Block)
	if err := halo.Agree(a.comm, err); err != nil {
		return exit.BadInput(err)
	}
	if err := a.newSolver(problem); err != nil {
		return err
	}
	if err := a.resetFolder(); err != nil {
		return err
	}
	a.takeUp()
	a.warn(a.initialDivergence())
	var sides []string
	if a.isRoot() {
		sides = preflight.BoundaryWarnings(a.spec)
	}
	a.warn(strings.Join(slices.Concat(a.spec.Warnings, sides), "\n"))
	if a.observe(); a.spec.Output.Snapshots {
		if err := a.writeScheduledSnapshot(); err != nil {
			return err
		}
	}
	return a.writeScheduledViews(func(casefile.View) bool { return true })
}

func (a *attempt) newSolver(problem solver.Problem) (err error) {
	a.solver, err = solver.New(problem, solver.Options{Comm: a.comm, Ranks: a.spec.Ranks, Threads: a.Threads, Vector: vector.Asked()})
	return a.refuse(err)
}

func (a *attempt) resetFolder() error {
	if err := a.onRoot(func() error { return removeIfPresent(a.folder.path(summary.FileName)) }); err != nil {
		return exit.BadInput(err)
	}
	if err := a.files.Clear(); err != nil {
		return err
	}
	if _, err := a.rewindViews(); err != nil {
		return err
	}
	return a.onRoot(func() (err error) {
		if err := a.folder.replace(caseName, []byte(a.spec.TOML())); err != nil {
			return err
		}
		if a.history, err = a.columns().Create(a.folder.path(historyName)); err != nil {
			return err
		}
		return errors.Join(a.history.Append(a.solver.Diagnostics(), a.solver.Integrals()), a.history.Flush())
	})
}

// takeUp makes the solver's state the start of this attempt, and announces it.
func (a *attempt) takeUp() {
	a.state = a.solver.Diagnostics()
	a.from = a.state.Progress
	problem := a.spec.Problem
	a.console.say("%s: %s cells, %s, %s, to t = %.8g, into %s", a.spec.Name, preflight.Shape(problem.Mesh.Cells),
		problem.Scheme.Name, problem.Stepping.Integrator, a.spec.End, a.Dir)
	ranks := "1 rank"
	if size := a.comm.Size(); size > 1 {
		ranks = fmt.Sprintf("%d ranks as %s, each", size, preflight.Blocks(a.solver.Layout()))
	}
	a.console.say("%s with %s, vector path %s", ranks, preflight.Count(a.solver.Threads(), "thread"), a.solver.Vector())
}

// initialDivergence returns, on rank 0, the warning that the initial field deserves.
func (a *attempt) initialDivergence() string {
	const roundOff = 1e-12
	switch change := a.solver.Projected(); {
	case change > preflight.LargeProjection:
		return preflight.ProjectionWarning(a.spec, change)
	case change > 0:
		a.console.say("the divergence of the initial field was removed, which changed B by %.2g of its size", change)
		return ""
	case !a.isRoot() || a.spec.Problem.Project || a.state.DivB < roundOff:
		return ""
	case a.spec.Seed.File != "":
		return preflight.SeedDivergenceWarning(a.spec.Problem.Mesh, a.state.DivB)
	}
	return preflight.DivergenceWarning(a.spec)
}
