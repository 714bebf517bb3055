// Package folder is one job's hold on a run's folder: its lock, its small files, and
// the refusals that keep a job from destroying results. Only rank 0 uses it.
package folder

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"rmhd/io/summary"
)

// The small files of a run, besides its summary.
const (
	CaseName    = "case.toml"
	HistoryName = "history.csv"
)

// Folder is a run's folder that this job has locked.
type Folder struct {
	dir  string
	lock *lock
	// made lists the folders that were created for it, innermost first.
	made []string
}

// Lease is how long a silent holder keeps its lock.
const Lease = time.Duration(usualLease)

// Open creates the folder if need be, and locks it. It gives a live holder
// some patience to end, and leaves a silent one to mayWait.
func Open(dir string, patience time.Duration, mayWait func(holder string) error) (*Folder, error) {
	f := &Folder{dir: dir}
	for path := filepath.Clean(dir); absent(path) && path != filepath.Dir(path); path = filepath.Dir(path) {
		f.made = append(f.made, path)
	}
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		err = f.takeLock(patience, mayWait)
	}
	switch {
	case errors.Is(err, errBusy):
		return nil, fmt.Errorf("%w: wait for it to end, or choose another --out", err)
	case err != nil:
		return nil, fmt.Errorf("cannot write to the folder %s (--out): %w", dir, err)
	}
	return f, nil
}

func (f *Folder) takeLock(patience time.Duration, mayWait func(holder string) error) (err error) {
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		f.lock, err = acquire(f.Path(lockName), usualLease, mayWait)
		if !errors.Is(err, errBusy) || time.Now().After(deadline) {
			break
		}
	}
	if err == nil && f.lock.inherited {
		if err = f.detachHistory(); err != nil {
			err = errors.Join(err, f.lock.release())
		}
	}
	return err
}

// detachHistory puts a copy in the place of the history, which a paused job may
// still have open. If that job wakes, its last rows go to a file without a name.
func (f *Folder) detachHistory() error {
	old, err := os.Open(f.Path(HistoryName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return errors.Join(f.replaceFrom(HistoryName, old), old.Close())
}

// Close unlocks the folder. A new one that is still empty is taken away again.
func (f *Folder) Close() error {
	err := f.lock.release()
	for _, dir := range f.made {
		if syscall.Rmdir(dir) != nil {
			break
		}
	}
	return err
}

// Confirm returns nil if the folder is still this job's. It is cheap enough for every step.
func (f *Folder) Confirm() error { return f.lock.confirm() }

// Path returns that of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, name) }

func absent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// Replace writes a small file so that a reader, or a kill, never finds half of it.
func (f *Folder) Replace(name string, data []byte) error {
	return f.replaceFrom(name, bytes.NewReader(data))
}

func (f *Folder) replaceFrom(name string, data io.Reader) error {
	if err := f.lock.confirm(); err != nil {
		return err
	}
	temporary := f.Path(name + ".tmp")
	file, err := os.Create(temporary)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(temporary))
	}
	return os.Rename(temporary, f.Path(name))
}

// RemoveSummary takes away the mark of a run that has ended.
func (f *Folder) RemoveSummary() error {
	if err := os.Remove(f.Path(summary.FileName)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
