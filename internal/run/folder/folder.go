package run

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"rmhd/io/snapshot"
	"rmhd/io/summary"
)

const (
	caseName    = "case.toml"
	historyName = "history.csv"
)

// folder is rank 0's hold on the run folder, and on its small files.
type folder struct {
	dir  string
	lock *lock
	// made lists the folders that were created for it, innermost first.
	made []string
}

// openFolder creates the folder if need be, and locks it. It gives a live holder
// some patience to end, and leaves a silent one to mayWait.
func openFolder(dir string, patience time.Duration, mayWait func(holder string) error) (*folder, error) {
	f := &folder{dir: dir}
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

func (f *folder) takeLock(patience time.Duration, mayWait func(holder string) error) (err error) {
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		f.lock, err = acquire(f.path(lockName), usualLease, mayWait)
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
func (f *folder) detachHistory() error {
	old, err := os.Open(f.path(historyName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return errors.Join(f.replaceFrom(historyName, old), old.Close())
}

// close unlocks the folder. A new one that is still empty is taken away again.
func (f *folder) close() error {
	err := f.lock.release()
	for _, dir := range f.made {
		if syscall.Rmdir(dir) != nil {
			break
		}
	}
	return err
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func absent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// runFiles lists the files of an earlier run: those that a fresh start replaces.
func (f *folder) runFiles() ([]string, error) {
	snapshots, err := snapshot.List(f.dir)
	if err != nil {
		return nil, err
	}
	views, err := viewFiles(f.dir)
	if err != nil {
		return nil, err
	}
	checkpoints, err := snapshot.ListCheckpoints(f.dir)
	small := []string{f.path(historyName), f.path(summary.FileName), f.path("run.xdmf"), f.path(caseName)}
	return slices.Concat(slices.DeleteFunc(small, absent), snapshots, views, checkpoints), err
}

// replace writes a small file so that a reader, or a kill, never finds half of it.
func (f *folder) replace(name string, data []byte) error {
	return f.replaceFrom(name, bytes.NewReader(data))
}

func (f *folder) replaceFrom(name string, data io.Reader) error {
	if err := f.lock.confirm(); err != nil {
		return err
	}
	temporary := f.path(name + ".tmp")
	file, err := os.Create(temporary)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, data)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(temporary))
	}
	return os.Rename(temporary, f.path(name))
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}

func removeIfPresent(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
