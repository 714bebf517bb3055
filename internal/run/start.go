package run

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/vector"
	"rmhd/internal/run/folder"
	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
	"rmhd/io/seed"
	"rmhd/solver"
)

func (a *attempt) startAfresh() (*loop, error) {
	views := newViews(a.ranks, a.spec, &a.files, nil)
	start := folder.Start{Source: a.Source, Seed: a.spec.Seed.File, Case: a.spec.TOML(), MayReplace: a.Overwrite || a.Restart}
	if err := a.ranks.onRoot(func() error { return cmp.Or(a.folder.CheckStart(start), views.refuseClashes()) }); err != nil {
		return nil, exit.BadInput(err)
	}
	borders, err := a.readBorders()
	if err == nil {
		err = seed.Use(a.spec, a.ranks.Comm, a.files.Block, func(p solver.Problem) error { return a.newSolver(p, borders) })
	}
	if exit.Status(err) == exit.StatusStopped {
		return nil, err
	}
	var notes []string
	if err == nil && a.ranks.isRoot() {
		notes, err = seed.Notes(a.spec)
	}
	if err := halo.Agree(a.ranks.Comm, err); err != nil {
		return nil, exit.BadInput(err)
	}
	if err := a.ranks.onRoot(func() error { return preflight.CheckInlets(a.spec) }); err != nil {
		return nil, a.refuse(err)
	}
	if err := a.ranks.onRoot(func() error { return a.folder.RemoveSummary() }); err != nil {
		return nil, exit.BadInput(err)
	}
	l := a.newLoop(record{SnapshotStep: -1, Borders: borders}, views)
	if err := l.outputs.reset(); err != nil {
		return nil, err
	}
	a.announce()
	for _, note := range notes {
		a.console.say("%s", note)
	}
	var texts []string
	if a.ranks.isRoot() {
		texts = slices.Concat([]string{a.initialDivergence()}, a.spec.Warnings, preflight.BoundaryWarnings(a.spec))
	}
	l.warnings.add(texts...)
	l.warnings.observe(&l.state)
	return l, l.outputs.writeScheduled(l.from, true, func(casefile.View) bool { return true })
}

func (a *attempt) readBorders() (borders seed.Borders, err error) {
	err = a.ranks.onRoot(func() (err error) {
		borders, err = seed.ReadBorders(a.spec)
		return err
	})
	return a.ranks.Broadcast(0, borders), err
}

func (a *attempt) newSolver(problem solver.Problem, borders seed.Borders) (err error) {
	if problem, err = seed.WithBorders(problem, borders); err != nil {
		return err
	}
	a.console.startPhases(time.Now())
	a.solver, err = solver.New(problem, solver.Options{
		Comm: a.ranks.Comm, Ranks: a.spec.Ranks, Threads: a.Threads, Vector: vector.Asked(), MemoryLimit: a.memory.limit,
		Watch: a.watchSetUp,
	})
	return a.explainSetUp(err)
}

// newLoop takes up the run at the solver's state, with what has been recorded up to there.
func (a *attempt) newLoop(r record, views views) *loop {
	w := &warnings{
		ranks: a.ranks, console: a.console, problem: &a.spec.Problem, keepsDivB: a.spec.Problem.Scheme.Traits().KeepsDivB,
		lines: r.Warnings, doubts: r.Doubts,
	}
	o := &outputs{
		ranks: a.ranks, console: a.console, spec: a.spec, solver: a.solver, clock: &a.stopping.clock, warnings: w,
		folder: a.folder, history: historyFile{folder: a.folder}, files: &a.files, snapshots: frames{r.Snapshots, r.SnapshotStep}, views: views,
		borders: r.Borders,
	}
	state := a.solver.Diagnostics()
	return &loop{
		ranks: a.ranks, console: a.console, spec: a.spec, solver: a.solver,
		outputs: o, stopping: a.stopping, warnings: w, memory: a.memory, from: state.Progress, state: state,
	}
}

func (a *attempt) announce() {
	problem := a.spec.Problem
	a.console.say("%s: %s cells, %s, %s, to t = %.8g, into %s", a.spec.Name, preflight.Shape(problem.Mesh.Cells),
		problem.Scheme.Name, problem.Stepping.Integrator, a.spec.End, a.Dir)
	ranks := "1 rank"
	if levels := problem.Refine.Levels; levels > 0 {
		a.console.say("refined by up to %s, to an effective %s; now %s", preflight.Count(levels, "level"),
			preflight.Shape(problem.Mesh.Refined(levels).Cells), meshText(a.solver.Diagnostics()))
	}
	if size := a.ranks.Size(); size > 1 && problem.Refine.Levels > 0 {
		ranks = fmt.Sprintf("%d ranks, each", size)
	} else if size > 1 {
		ranks = fmt.Sprintf("%d ranks as %s, each", size, preflight.Blocks(a.solver.Layout()))
	}
	a.console.say("%s with %s, vector path %s", ranks, preflight.Count(a.solver.Threads(), "thread"), a.solver.Vector())
}

// initialDivergence returns the warning that the initial field deserves. It is for rank 0.
func (a *attempt) initialDivergence() string {
	const roundOff = 1e-12
	switch change, divB := a.solver.Projected(), a.solver.Diagnostics().DivB; {
	case change > preflight.LargeProjection:
		return preflight.ProjectionWarning(a.spec, change)
	case change > 0:
		a.console.say("the divergence of the initial field was removed, which changed B by %.2g of its size", change)
		return ""
	case a.spec.Problem.Project || divB < roundOff:
		return ""
	case a.spec.Seed.File != "":
		return preflight.SeedDivergenceWarning(a.spec.Problem.Mesh, divB)
	}
	return preflight.DivergenceWarning(a.spec)
}
