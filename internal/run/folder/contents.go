package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"rmhd/io/snapshot"
	"rmhd/io/summary"
)

// HoldsCase reports whether a run has begun in the folder, which need not be locked.
func HoldsCase(dir string) bool { return !absent(filepath.Join(dir, CaseName)) }

// runFiles lists the files of an earlier run: those that a fresh start replaces.
func (f *Folder) runFiles() ([]string, error) {
	files := slices.DeleteFunc([]string{f.Path(HistoryName), f.Path(summary.FileName), f.Path("run.xdmf"), f.Path(CaseName)}, absent)
	views, err := snapshot.ListViews(f.dir)
	for _, view := range slices.Concat([]string{""}, views) {
		paths, unlisted := (&snapshot.Folder{Dir: f.dir, View: view}).List()
		files, err = append(files, paths...), errors.Join(err, unlisted)
	}
	checkpoints, unlisted := snapshot.ListCheckpoints(f.dir)
	return append(files, checkpoints...), errors.Join(err, unlisted)
}

// Start describes a fresh start.
type Start struct {
	// Source and Seed are the files that it reads, and Case is the resolved text that it writes.
	Source, Seed, Case string
	// MayReplace allows it to replace an earlier run.
	MayReplace bool
}

// CheckStart says why a fresh start must leave the folder as it is, or returns nil.
func (f *Folder) CheckStart(s Start) error {
	files, err := f.runFiles()
	if err != nil || len(files) == 0 {
		return err
	}
	if len(files) == 1 && sameFile(files[0], s.Source) {
		if text, err := os.ReadFile(s.Source); err != nil || string(text) != s.Case {
			return fmt.Errorf("the run would write its own %s over the case file %s: rename that, or choose another --out", CaseName, s.Source)
		}
	}
	if slices.ContainsFunc(files, func(file string) bool { return sameFile(file, s.Seed) }) {
		return fmt.Errorf("the run would replace %s, which holds its own initial data: choose another --out", s.Seed)
	}
	if !s.MayReplace {
		return fmt.Errorf("%s already holds a run (%s): continue it with --restart, replace it with --overwrite, or choose another --out",
			f.dir, filepath.Base(files[0]))
	}
	return nil
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

// SavedCase returns the case of a run without checkpoints, or "" if there is no run.
// It refuses results that have no case, since a run writes that first.
func (f *Folder) SavedCase() (string, error) {
	text, err := os.ReadFile(f.Path(CaseName))
	if !errors.Is(err, fs.ErrNotExist) {
		return string(text) + "\n", err // so that an empty file counts
	}
	files, err := f.runFiles()
	if err == nil && len(files) > 0 {
		err = fmt.Errorf("cannot restart %s: it holds %s but neither a checkpoint nor %s; --overwrite would start the run afresh",
			f.dir, filepath.Base(files[0]), CaseName)
	}
	return "", err
}

// RefuseLostCheckpoints guards the snapshots of a run whose checkpoints were removed.
func (f *Folder) RefuseLostCheckpoints() error {
	snapshots, err := snapshot.List(f.dir)
	if s, unread := summary.Read(f.dir); unread == nil && s.Status != summary.Failed && len(snapshots) > 0 {
		return fmt.Errorf("cannot restart %s: it reached step %d, but its checkpoints are gone; --overwrite would start the run afresh",
			f.dir, s.Steps)
	}
	return err
}
