package run

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

const lockName = ".rmhd.lock"

// lock keeps other jobs out of a folder. The kernel holds it for the process,
// so a file that a killed job has left is no obstacle.
type lock struct {
	file *os.File
	// unenforced is set where the file system has no locks.
	unenforced bool
}

var errBusy = errors.New("is in use by another job")

// acquire locks the folder, and waits at most patience for its holder to end.
func acquire(dir string, patience time.Duration, flock func(fd, how int) error) (*lock, error) {
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		l, err := tryLock(filepath.Join(dir, lockName), flock)
		if !errors.Is(err, errBusy) || time.Now().After(deadline) {
			return l, err
		}
	}
}

func tryLock(path string, flock func(fd, how int) error) (*lock, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	l := &lock{file: file}
	err = flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	switch {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		l.unenforced = true
	case errors.Is(err, syscall.EWOULDBLOCK) || err == nil && !l.isAt(path):
		return nil, errors.Join(fmt.Errorf("%s %w%s", filepath.Dir(path), errBusy, holder(path)), file.Close())
	case err != nil:
		return nil, errors.Join(fmt.Errorf("cannot lock %s: %w", path, err), file.Close())
	}
	if err := l.sign(); err != nil {
		return nil, errors.Join(err, l.release())
	}
	return l, nil
}

// isAt is false if the last holder removed the file after this process opened it.
func (l *lock) isAt(path string) bool {
	opened, err := l.file.Stat()
	if err != nil {
		return false
	}
	named, err := os.Stat(path)
	return err == nil && os.SameFile(opened, named)
}

// sign notes who holds the lock, for the message that another job gets.
func (l *lock) sign() error {
	host, err := os.Hostname()
	if err == nil {
		err = l.file.Truncate(0)
	}
	if err == nil {
		_, err = fmt.Fprintf(l.file, "process %d on %s\n", os.Getpid(), host)
	}
	return err
}

func holder(path string) string {
	text, err := os.ReadFile(path)
	if err != nil || len(text) == 0 {
		return ""
	}
	return " (" + strings.TrimSpace(string(text)) + ")"
}

func (l *lock) release() error {
	return errors.Join(removeIfPresent(l.file.Name()), l.file.Close())
}

func removeIfPresent(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
