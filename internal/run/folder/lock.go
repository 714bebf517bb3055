package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

const lockName = ".rmhd.lock"

// lease is how long a lock outlives its holder's last sign of life. Each job
// measures it on its own clock, so the clocks of two nodes need not agree.
type lease time.Duration

const usualLease = lease(20 * time.Second)

// beat is the time between a holder's signs of life.
func (l lease) beat() time.Duration { return time.Duration(l) / 20 }

// lock keeps other jobs out of a folder. File locks alone cannot: on some cluster
// file systems they fail, and on others they do not reach beyond a node. So the lock
// is a file, which only one job can create, and in which that job keeps counting.
type lock struct {
	path  string
	lease lease
	// signature is the file's text up to the count. No other job has the same.
	signature string
	// inherited is set if the last holder fell silent, and so may only be paused.
	inherited bool

	mutex sync.Mutex
	// file carries the kernel's locks.
	file    *os.File
	beats   int
	renewed time.Time
	lost    error

	stopBeating func()
}

var errBusy = errors.New("is in use by another job")

// acquire takes the lock at the path, if it is free or its holder is gone. Before
// it sits out a silent holder's lease it asks mayWait, and gives up on an error.
func acquire(path string, term lease, mayWait func(holder string) error) (*lock, error) {
	l := &lock{path: path, lease: term, signature: sign()}
	if err := l.take(path, mayWait); err != nil {
		return nil, err
	}
	quit, done := make(chan struct{}), make(chan struct{})
	l.stopBeating = func() { close(quit); <-done }
	go func() {
		defer close(done)
		for ticks := time.Tick(term.beat()); ; {
			select {
			case <-ticks:
				l.renew() //nolint:errcheck // If the failure lasts, confirm meets it too.
			case <-quit:
				return
			}
		}
	}()
	return l, nil
}

// take makes the file at the path this job's. Of several jobs that find a dead
// holder, only the one that takes PATH.next may replace it.
func (l *lock) take(path string, mayWait func(holder string) error) error {
	for {
		if err := l.create(path); !errors.Is(err, fs.ErrExist) {
			return err
		}
		last, err := awaitEnd(path, l.lease, mayWait)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return err
		}
		next := path + ".next"
		if err := l.take(next, mayWait); err != nil {
			return err
		}
		if now, err := readHolder(path); err == nil && now.text == last.text {
			l.inherited = l.inherited || last.state != gone
			return os.Rename(next, path)
		}
		if err := errors.Join(os.Remove(next), l.file.Close()); err != nil {
			return err
		}
	}
}

func (l *lock) create(path string) error {
	began := time.Now()
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	holdKernelLocks(file)
	if err := errors.Join(l.count(file), file.Sync()); err != nil {
		return errors.Join(err, os.Remove(path), file.Close())
	}
	if l.file != nil {
		l.file.Close() //nolint:errcheck // It has no name any more, or is closed already.
	}
	l.file, l.renewed = file, began
	return nil
}

func (l *lock) count(file *os.File) error {
	l.beats++
	_, err := file.WriteAt(fmt.Appendln([]byte(l.signature), "beat", l.beats), 0)
	return err
}

// renew gives a sign of life, unless the lock has gone to another job. It opens
// the file anew, because only that makes NFS look at the server, and write to it.
func (l *lock) renew() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.lost != nil {
		return l.lost
	}
	began := time.Now()
	file, err := os.OpenFile(l.path, os.O_RDWR, 0)
	removed := errors.Is(err, fs.ErrNotExist)
	switch {
	case removed && l.isFresh():
		// Someone has tidied the folder. No job has had the time to come and go.
		return l.create(l.path)
	case removed:
		return l.lose()
	case err != nil:
		return err
	}
	found, err := readText(file)
	if err == nil && !strings.HasPrefix(found, l.signature) {
		err = l.lose()
	}
	if err == nil {
		err = l.count(file)
	}
	if err = errors.Join(err, file.Close()); err == nil {
		l.renewed = began
	}
	return err
}

func (l *lock) lose() error {
	l.lost = fmt.Errorf("another job has taken over %s, so this one writes no more there", filepath.Dir(l.path))
	return l.lost
}

// isFresh is true while no other job can have sat out the lease.
func (l *lock) isFresh() bool { return time.Since(l.renewed) < time.Duration(l.lease)/2 }

// confirm returns nil if the folder is still this job's, as it may not be after a
// pause. It touches no file, and does not allocate, while the beats keep up.
func (l *lock) confirm() error {
	l.mutex.Lock()
	held := l.lost == nil && l.isFresh()
	l.mutex.Unlock()
	if held {
		return nil
	}
	return l.renew()
}

func (l *lock) release() error {
	l.stopBeating()
	err := l.renew()
	if l.lost != nil {
		return l.file.Close()
	}
	if err == nil || l.isFresh() {
		err = os.Remove(l.path)
	}
	return errors.Join(err, l.file.Close())
}
