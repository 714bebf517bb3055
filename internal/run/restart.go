package run

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"rmhd/internal/platform/exit"
	"rmhd/io/seed"
	"rmhd/io/snapshot"
	"rmhd/io/summary"
	"rmhd/solver"
)

// restart takes up the run at its newest good checkpoint. The loop is nil if the run is complete.
func (a *attempt) restart() (*loop, error) {
	began := time.Now()
	saved, err := a.files.LatestCheckpoint()
	if errors.Is(err, snapshot.ErrNoCheckpoint) {
		return a.restartWithoutCheckpoint()
	} else if err != nil {
		return nil, exit.BadInput(fmt.Errorf("%w\nnothing was changed; --overwrite would start the run afresh", err))
	}
	a.stopping.checkpoint = checkpointCost * time.Since(began)
	changes, err := a.mayContinue(saved.Case, saved.Progress)
	if err != nil || len(saved.Skipped) == 0 && a.isComplete(saved.Progress.Step) {
		return nil, err
	}
	if finest, most := saved.Levels().Finest(), a.spec.Problem.Refine.Levels; finest > most {
		return nil, exit.BadInput(fmt.Errorf("%s: cannot restart with refine.levels = %d: the checkpoint has cells on level %d. "+
			"To coarsen the mesh, set refine.at_most = %[2]d", a.Dir, most, finest))
	}
	l, err := a.restore(saved)
	if err != nil {
		return nil, err
	}
	a.announce()
	for _, damage := range saved.Skipped {
		l.warnings.add(damage.Error())
	}
	a.console.say("restarting from %s, at step %d, t = %.8g", filepath.Base(saved.Path), l.from.Step, l.from.Time)
	for _, change := range changes {
		a.console.say("changed: %s", change)
	}
	return l, l.outputs.rewind(saved.Case)
}

// mayContinue refuses a case that cannot follow on from the saved one, which has come so far.
// A case that names no scheme takes the saved one's. It is collective.
func (a *attempt) mayContinue(savedCase string, p solver.Progress) (changes []string, err error) {
	spec, err := a.spec.WithSchemeOf(savedCase)
	if err == nil {
		changes, err = spec.CheckRestart(savedCase)
	}
	switch {
	case err != nil:
	case p.Time > a.spec.End:
		err = fmt.Errorf("cannot restart with time.end = %v: the run has already reached t = %v", a.spec.End, p.Time)
	case p.Step > a.spec.MaxSteps:
		err = fmt.Errorf("cannot restart with time.max_steps = %d: the run has already reached step %d", a.spec.MaxSteps, p.Step)
	}
	if err != nil {
		return nil, exit.BadInput(fmt.Errorf("%s: %w", a.Dir, err))
	}
	if spec != a.spec { // another scheme may split the mesh in another way
		a.spec = spec
		return changes, a.plan()
	}
	return changes, nil
}

func (a *attempt) restore(saved *snapshot.Saved) (*loop, error) {
	var r record
	if err := json.Unmarshal(saved.Run, &r); err != nil {
		return nil, exit.BadInput(fmt.Errorf("cannot restart from %s: %w", saved.Path, err))
	}
	views := newViews(a.ranks, a.spec, &a.files, r.Views)
	if err := a.ranks.onRoot(views.refuseClashes); err != nil {
		return nil, exit.BadInput(err)
	}
	if err := a.newSolver(seed.Resumed(a.spec), r.Borders); err != nil {
		return nil, err
	}
	if err := a.restoreCells(saved); err != nil {
		return nil, err
	}
	l := a.newLoop(r, views)
	l.outputs.checkpoint, l.outputs.checkpointStep = saved.Path, saved.Progress.Step
	return l, nil
}

func (a *attempt) restoreCells(saved *snapshot.Saved) error {
	var failure error
	err := a.files.Restore(saved, func(read snapshot.LevelSource) error {
		failure = a.solver.RestoreLevels(saved.Levels(), saved.Progress, func(name string, level int, dst []float64) error {
			a.files.Shares = a.solver.Shares()
			return read(name, level, dst)
		})
		return failure
	})
	if err != nil && isExceeded(a.ranks, failure) {
		return a.refuse(a.memory.explain(a.ranks, failure))
	}
	return err
}

// isComplete reports, and says, that the summary already closes the run at this
// step or, for a negative step, anywhere.
func (a *attempt) isComplete(step int) bool {
	var verdict []byte
	if a.ranks.isRoot() {
		// Without a readable summary the run is simply not complete.
		s, err := summary.Read(a.Dir)
		if err == nil && s.Status == summary.Finished && (step < 0 || s.Steps == step) && reachesEnd(a.spec, s.Steps, s.Time) {
			a.console.say("%s is already complete, at step %d, t = %.8g: nothing to do", a.Dir, s.Steps, s.Time)
			verdict = []byte{1}
		}
	}
	return len(a.ranks.Broadcast(0, verdict)) > 0
}

// restartWithoutCheckpoint begins again where that loses nothing: in an empty
// folder, or over a run of the same case that ended before its first checkpoint.
func (a *attempt) restartWithoutCheckpoint() (*loop, error) {
	savedCase, err := a.ranks.fromRoot(func() (string, error) { return a.folder.SavedCase() })
	if err != nil {
		return nil, exit.BadInput(err)
	}
	if savedCase != "" {
		if _, err := a.mayContinue(savedCase, solver.Progress{Time: a.spec.Problem.StartTime}); err != nil {
			return nil, err
		}
	}
	if a.isComplete(-1) {
		return nil, nil
	}
	if err := a.ranks.onRoot(func() error { return a.folder.RefuseLostCheckpoints() }); err != nil {
		return nil, exit.BadInput(err)
	}
	a.console.say("%s holds no checkpoint: starting from the beginning", a.Dir)
	return a.startAfresh()
}
