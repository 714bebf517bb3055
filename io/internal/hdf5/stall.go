package hdf5

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
)

// watchForStall guards a collective write until the returned function is called.
//
// A refused write can leave ranks waiting inside MPI-IO: ROMIO's in the next round
// of a long write, ompio's in the flush. Only the end of a process frees them. A slow
// disk looks the same from here, so the process ends only if a write of its own is refused too.
func (f *File) watchForStall() (stop func()) {
	if !f.writable || !f.parallel() {
		return func() {}
	}
	// The ranks take turns, to spare the file system.
	const patience, turn = 5 * time.Second, 100 * time.Millisecond
	quit, done := make(chan struct{}), make(chan struct{})
	rank := f.comm.Rank()
	go func() {
		defer close(done)
		for delay := patience + time.Duration(rank)*turn; ; delay *= 2 {
			select {
			case <-quit:
				return
			case <-time.After(delay):
			}
			if err := f.tryDisk(rank); err != nil {
				fmt.Fprintf(os.Stderr, "rmhd: cannot write %s: %v\nMPI-IO has stalled on that, so rank %d ends the job; earlier files are whole\n",
					f.path, err, rank)
				os.Exit(exit.StatusFailed)
			}
		}
	}()
	return func() { close(quit); <-done }
}

// withCause adds the disk's own refusal to an error that all ranks have, since MPI-IO may not name it.
func (f *File) withCause(err error) error {
	if err == nil || !f.writable || !f.parallel() || !strings.Contains(err.Error(), "MPI-IO") {
		return err
	}
	if cause := halo.Agree(f.comm, f.tryDisk(f.comm.Rank())); cause != nil {
		return fmt.Errorf("%w: %w", err, cause)
	}
	return err
}

// tryDisk writes the last byte of a sparse file as long as this one, and returns
// an error that this one must have met too.
func (f *File) tryDisk(rank int) error {
	path := fmt.Sprintf("%s.probe%d", f.path, rank)
	file, err := os.Create(path)
	if err == nil {
		_, err = file.WriteAt([]byte{1}, max(f.room-1, 0))
		err = errors.Join(err, file.Sync(), file.Close(), os.Remove(path))
	}
	refusals := []error{unix.EFBIG, unix.EIO, unix.EROFS}
	if !f.claimed {
		refusals = append(refusals, unix.ENOSPC, unix.EDQUOT)
	}
	for _, refusal := range refusals {
		if errors.Is(err, refusal) {
			return refusal
		}
	}
	return nil
}
