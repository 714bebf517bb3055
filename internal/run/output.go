package run

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"rmhd/halo"
	"rmhd/internal/run/folder"
	"rmhd/io/casefile"
	"rmhd/io/seed"
	"rmhd/io/snapshot"
	"rmhd/solver"
)

// outputs write the solver's state into the run's folder. Their methods are
// collective, and at says how far that state has come.
type outputs struct {
	ranks   ranks
	console *console
	spec    *casefile.Case
	solver  *solver.Solver
	// The clock learns how long a write takes, and checkpoints carry the warnings.
	clock    *clock
	warnings *warnings

	// Only rank 0 has the folder and the history.
	folder    *folder.Folder
	history   historyFile
	files     *snapshot.Folder
	snapshots frames
	views     views
	// checkpoint is the path of the newest one, which holds checkpointStep.
	checkpoint     string
	checkpointStep int
	borders        seed.Borders

	spent time.Duration
}

// reset replaces the files of any earlier run by the case and the first row of the history.
func (o *outputs) reset() error {
	if err := o.files.Clear(); err != nil {
		return err
	}
	if _, err := o.views.rewind(); err != nil {
		return err
	}
	return o.ranks.onRoot(func() error {
		if err := o.folder.Replace(folder.CaseName, []byte(o.spec.TOML())); err != nil {
			return err
		}
		return o.history.create(o.spec, o.solver)
	})
}

// rewind drops what was written after the checkpoint; the run writes it again.
func (o *outputs) rewind(savedCase string) error {
	var missing int
	err := o.ranks.onRoot(func() (err error) {
		if err := o.folder.RemoveSummary(); err != nil {
			return err
		}
		if missing, err = o.history.resume(o.spec, savedCase, o.solver); err != nil {
			return err
		}
		return o.folder.Replace(folder.CaseName, []byte(o.spec.TOML()))
	})
	if err != nil {
		return err
	}
	unreadable, err := o.files.Rewind(o.snapshots.Count)
	unreadableViews, viewError := o.views.rewind()
	var losses []string
	for _, loss := range append(unreadable, unreadableViews...) {
		losses = append(losses, loss.Error())
	}
	if missing > 0 {
		losses = append(losses, fmt.Sprintf("%s has lost %d rows from before step %d", folder.HistoryName, missing, o.checkpointStep))
	}
	o.warnings.add(losses...)
	return errors.Join(err, viewError)
}

// writeScheduled writes and counts a snapshot, if one is due, and the views that are.
func (o *outputs) writeScheduled(at solver.Progress, snapshotIsDue bool, isDue func(casefile.View) bool) error {
	if snapshotIsDue && o.spec.Output.Snapshots {
		if _, err := o.writeSnapshot(at); err != nil {
			return err
		}
		o.snapshots = o.snapshots.plusOne(at.Step)
	}
	for _, v := range o.spec.Views {
		if !isDue(v) {
			continue
		}
		if err := o.writeView(v, at); err != nil {
			return err
		}
		o.views.written[v.Name] = o.views.written[v.Name].plusOne(at.Step)
	}
	return nil
}

// writeLast shows where a run has finished, which may be between two output times.
func (o *outputs) writeLast(at solver.Progress) error {
	for _, v := range o.spec.Views {
		if o.views.written[v.Name].endsAt(at.Step) {
			continue
		}
		if err := o.writeView(v, at); err != nil {
			return err
		}
	}
	if !o.spec.Output.Snapshots {
		return nil
	}
	_, err := o.save(at)
	return err
}

// save makes sure of a checkpoint and, if the case has snapshots, of one that
// shows the same state. It returns where they are.
func (o *outputs) save(at solver.Progress) (where string, err error) {
	switch {
	case !o.spec.Output.Snapshots:
		err = o.writeCheckpoint(at)
		return o.checkpoint, err
	case o.snapshots.endsAt(at.Step):
		where = o.files.Path(o.snapshots.Count - 1)
	default:
		if where, err = o.writeSnapshot(at); err != nil {
			return "", err
		}
	}
	err = o.writeCheckpoint(at)
	return where + " and " + o.checkpoint, err
}

// writeSnapshot takes the next index, and returns the file's path.
func (o *outputs) writeSnapshot(at solver.Progress) (string, error) {
	began, path := time.Now(), o.files.Path(o.snapshots.Count)
	contents := snapshot.Contents{Fields: o.spec.Output.Fields, Float32: o.spec.Output.Float32}
	o.files.Shares = o.solver.Shares()
	if err := o.files.WriteLevels(o.snapshots.Count, o.header(at, o.spec.TOMLForAnyRanks()), contents, o.solver.LevelField); err != nil {
		return "", err
	}
	if o.clock.snapshot = o.wrote(path, at, began); o.checkpoint == "" {
		o.clock.checkpoint = checkpointCost * o.clock.snapshot
	}
	return path, nil
}

func (o *outputs) writeView(v casefile.View, at solver.Progress) error {
	began := time.Now()
	path, err := o.views.write(v, o.header(at, o.spec.TOMLForAnyRanks()), o.solver)
	if err == nil {
		o.wrote(path, at, began)
	}
	return err
}

func (o *outputs) writeCheckpoint(at solver.Progress) error {
	if o.checkpoint != "" && o.checkpointStep == at.Step {
		return nil
	}
	began := time.Now()
	// A restart needs every row up to the checkpoint's step.
	if err := o.ranks.onRoot(func() error { return o.history.writer.Sync() }); err != nil {
		return err
	}
	run, err := json.Marshal(record{
		Snapshots: o.snapshots.Count, SnapshotStep: o.snapshots.Step, Views: o.views.written,
		Warnings: o.warnings.lines, Doubts: o.warnings.doubts, Borders: o.borders,
	})
	if err != nil {
		return err
	}
	checkpoint := snapshot.Checkpoint{Header: o.header(at, o.spec.TOML()), Progress: at, Arrays: o.spec.Problem.StateNames(), Run: run}
	o.files.Shares = o.solver.Shares()
	path, err := o.files.WriteCheckpoint(checkpoint, o.solver.LevelState)
	if err != nil {
		return err
	}
	o.checkpoint, o.checkpointStep = path, at.Step
	o.clock.checkpoint, o.clock.lastCheckpoint = o.wrote(path, at, began), time.Now()
	return nil
}

// addRow is for rank 0. The others learn of a failure with the next step.
func (o *outputs) addRow(now time.Time, state *solver.Diagnostics) {
	if !o.history.add(now, state, o.solver.Integrals()) {
		o.solver.Signal(wantFailure)
	}
	o.spent += time.Since(now)
}

func (o *outputs) header(at solver.Progress, caseText string) snapshot.Header {
	p := o.spec.Problem
	h := snapshot.Header{Mesh: p.Mesh, Time: at.Time, Step: at.Step, Gamma: p.Gamma, Law: p.Law, Case: caseText, Refined: o.solver.Levels()}
	for axis, sides := range p.Boundaries {
		h.Periodic[axis] = sides[0] == halo.Periodic
	}
	return h
}

// wrote announces a file, and returns the time that it took.
func (o *outputs) wrote(path string, at solver.Progress, began time.Time) time.Duration {
	took := time.Since(began)
	o.spent += took
	o.console.say("step %-8d t = %-11.6g wrote %s", at.Step, at.Time, filepath.Base(path))
	return took
}

// interrupted tells what is left after a file could not be written.
func (o *outputs) interrupted(cause error) error {
	if o.checkpoint == "" {
		return cause
	}
	return fmt.Errorf("%w\nonce that is mended, --restart continues from %s", cause, o.checkpoint)
}
