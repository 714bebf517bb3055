package run

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"rmhd/internal/platform/exit"
	"rmhd/io/seed"
	"rmhd/io/snapshot"
	"rmhd/io/summary"
	"rmhd/solver"
)

// restart takes up the run at its newest good checkpoint.
func (a *attempt) restart() (complete bool, err error) {
	began := time.Now()
	saved, err := a.files.LatestCheckpoint()
	if errors.Is(err, snapshot.ErrNoCheckpoint) {
		return a.restartWithoutCheckpoint()
	} else if err != nil {
		return false, exit.BadInput(fmt.Errorf("%w\nnothing was changed; --overwrite would start the run afresh", err))
	}
	a.clock.checkpoint = checkpointCost * time.Since(began)
	changes, err := a.mayContinue(saved.Case, saved.Progress)
	if err != nil {
		return false, err
	}
	if len(saved.Skipped) == 0 && a.isComplete(saved.Progress.Step) {
		return true, nil
	}
	if err := a.restore(saved); err != nil {
		return false, err
	}
	a.takeUp()
	for _, damage := range saved.Skipped {
		a.warn(damage.Error())
	}
	a.console.say("restarting from %s, at step %d, t = %.8g", filepath.Base(saved.Path), a.state.Step, a.state.Time)
	for _, change := range changes {
		a.console.say("changed: %s", change)
	}
	return false, a.rewindFolder()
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

func (a *attempt) restore(saved *snapshot.Saved) error {
	if err := json.Unmarshal(saved.Run, &a.record); err != nil {
		return exit.BadInput(fmt.Errorf("cannot restart from %s: %w", saved.Path, err))
	}
	if err := a.onRoot(a.refuseViewClashes); err != nil {
		return exit.BadInput(err)
	}
	if err := a.newSolver(seed.Resumed(a.spec)); err != nil {
		return err
	}
	a.checkpoint, a.checkpointStep = saved.Path, saved.Progress.Step
	return a.files.Restore(saved, func(read snapshot.Source) error { return a.solver.Restore(saved.Progress, read) })
}

// rewindFolder drops what was written after the checkpoint; the run writes it again.
func (a *attempt) rewindFolder() error {
	var missing int
	err := a.onRoot(func() (err error) {
		if err := removeIfPresent(a.folder.path(summary.FileName)); err != nil {
			return err
		}
		if a.history, missing, err = a.columns().Resume(a.folder.path(historyName), a.state, a.solver.Integrals()); err != nil {
			return err
		}
		return a.folder.replace(caseName, []byte(a.spec.TOML()))
	})
	if err != nil {
		return err
	}
	unreadable, err := a.files.Rewind(a.record.Snapshots)
	unreadableViews, viewError := a.rewindViews()
	unreadable, err = append(unreadable, unreadableViews...), errors.Join(err, viewError)
	if missing > 0 {
		unreadable = append(unreadable, fmt.Errorf("%s has lost %d rows from before step %d", historyName, missing, a.state.Step))
	}
	var losses string
	if len(unreadable) > 0 {
		losses = errors.Join(unreadable...).Error()
	}
	a.warn(losses)
	return err
}

// isComplete reports, and says, that the summary already closes the run at this
// step or, for a negative step, anywhere.
func (a *attempt) isComplete(step int) bool {
	var verdict []byte
	if a.isRoot() {
		// Without a readable summary the run is simply not complete.
		s, err := summary.Read(a.Dir)
		if err == nil && s.Status == summary.Finished && (step < 0 || s.Steps == step) && a.reachedEnd(s.Steps, s.Time) {
			a.console.say("%s is already complete, at step %d, t = %.8g: nothing to do", a.Dir, s.Steps, s.Time)
			verdict = []byte{1}
		}
	}
	return len(a.comm.Broadcast(0, verdict)) > 0
}

// restartWithoutCheckpoint begins again where that loses nothing: in an empty
// folder, or over a run of the same case that ended before its first checkpoint.
func (a *attempt) restartWithoutCheckpoint() (complete bool, err error) {
	var found []byte
	err = a.onRoot(func() error {
		text, err := os.ReadFile(a.folder.path(caseName))
		if errors.Is(err, fs.ErrNotExist) {
			return a.refuseStrayFiles()
		}
		found = append(text, '\n') // so that an empty file counts
		return err
	})
	if err != nil {
		return false, exit.BadInput(err)
	}
	if found = a.comm.Broadcast(0, found); len(found) > 0 {
		if _, err := a.mayContinue(string(found), solver.Progress{}); err != nil {
			return false, err
		}
	}
	if a.isComplete(-1) {
		return true, nil
	}
	if err := a.onRoot(a.refuseLostCheckpoints); err != nil {
		return false, exit.BadInput(err)
	}
	a.console.say("%s holds no checkpoint: starting from the beginning", a.Dir)
	return false, a.startAfresh()
}

// refuseStrayFiles guards results that have no case.toml, which a run writes first.
func (a *attempt) refuseStrayFiles() error {
	files, err := a.folder.runFiles()
	if err == nil && len(files) > 0 {
		err = fmt.Errorf("cannot restart %s: it holds %s but neither a checkpoint nor %s; --overwrite would start the run afresh",
			a.Dir, filepath.Base(files[0]), caseName)
	}
	return err
}

// refuseLostCheckpoints guards the snapshots of a run whose checkpoints were removed.
func (a *attempt) refuseLostCheckpoints() error {
	snapshots, err := snapshot.List(a.Dir)
	if s, unread := summary.Read(a.Dir); unread == nil && s.Status != summary.Failed && len(snapshots) > 0 {
		return fmt.Errorf("cannot restart %s: it reached step %d, but its checkpoints are gone; --overwrite would start the run afresh", a.Dir, s.Steps)
	}
	return err
}
