package run

import (
	"cmp"
	"encoding/json"
	"path/filepath"
	"time"

	"rmhd/halo"
	"rmhd/io/history"
	"rmhd/io/snapshot"
)

func (a *attempt) header() snapshot.Header {
	problem := a.spec.Problem
	h := snapshot.Header{Mesh: problem.Mesh, Time: a.state.Time, Step: a.state.Step, Gamma: problem.Gamma, Law: problem.Law, Case: a.spec.TOML()}
	for axis, sides := range problem.Boundaries {
		h.Periodic[axis] = sides[0] == halo.Periodic
	}
	return h
}

// writeSnapshot writes the current state under the next index, and returns its path.
func (a *attempt) writeSnapshot() (string, error) {
	began := time.Now()
	contents := snapshot.Contents{Fields: a.spec.Output.Fields, Float32: a.spec.Output.Float32}
	header := a.header()
	header.Case = a.spec.TOMLForAnyRanks()
	if err := a.files.Write(a.record.Snapshots, header, contents, a.solver.Field); err != nil {
		return "", err
	}
	a.clock.snapshot = a.spentOnIO(began)
	if a.checkpoint == "" {
		a.clock.checkpoint = checkpointCost * a.clock.snapshot
	}
	name := snapshot.Name(a.record.Snapshots)
	a.announce(name)
	return filepath.Join(a.Dir, name), nil
}

func (a *attempt) writeScheduledSnapshot() error {
	if _, err := a.writeSnapshot(); err != nil {
		return err
	}
	a.record.Snapshots++
	a.record.SnapshotStep = a.state.Step
	return nil
}

func (a *attempt) writeCheckpoint() error {
	if a.checkpointStep == a.state.Step {
		return nil
	}
	began := time.Now()
	// A restart needs every row up to the checkpoint's step.
	if err := a.onRoot(func() error { return a.history.Sync() }); err != nil {
		return err
	}
	record, err := json.Marshal(a.record)
	if err != nil {
		return err
	}
	checkpoint := snapshot.Checkpoint{Header: a.header(), Progress: a.state.Progress, Arrays: a.spec.Problem.StateNames(), Run: record}
	path, err := a.files.WriteCheckpoint(checkpoint, a.solver.State)
	if err != nil {
		return err
	}
	a.checkpoint, a.checkpointStep = path, a.state.Step
	a.clock.checkpoint, a.clock.lastCheckpoint = a.spentOnIO(began), time.Now()
	a.announce(filepath.Base(path))
	return nil
}

// saveLastState makes sure of a checkpoint and, if the case has snapshots, of
// one that shows the current state. It returns where they are.
func (a *attempt) saveLastState() (where string, err error) {
	switch {
	case !a.spec.Output.Snapshots:
		err = a.writeCheckpoint()
		return a.checkpoint, err
	case a.record.SnapshotStep == a.state.Step:
		where = filepath.Join(a.Dir, snapshot.Name(a.record.Snapshots-1))
	default:
		if where, err = a.writeSnapshot(); err != nil {
			return "", err
		}
	}
	err = a.writeCheckpoint()
	return where + " and " + a.checkpoint, err
}

func (a *attempt) columns() history.Columns {
	sources := a.spec.Problem.Sources
	return history.Columns{Sources: sources.Force != nil || sources.Heating != nil, Integrals: a.spec.Integrals}
}

// appendHistory adds the current row, on rank 0. The others learn of a failure
// with the next step.
func (a *attempt) appendHistory(now time.Time) {
	err := cmp.Or(a.folder.lock.confirm(), a.history.Append(a.state, a.solver.Integrals()))
	if err == nil && now.Sub(a.historyFlushed) > time.Second {
		err, a.historyFlushed = a.history.Flush(), now
	}
	if err != nil {
		a.historyError = err
		a.solver.Signal(wantFailure)
	}
	a.spentOnIO(now)
}

func (a *attempt) spentOnIO(since time.Time) time.Duration {
	took := time.Since(since)
	a.ioTime += took
	return took
}

func (a *attempt) announce(name string) {
	a.console.say("step %-8d t = %-11.6g wrote %s", a.state.Step, a.state.Time, name)
}
