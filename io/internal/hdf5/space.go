package hdf5

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// probe checks that an empty HDF5 file can be written at the path. It leaves
// nothing there, because striping hints act only on a file that MPI creates.
func probe(path string) error {
	const emptyFileBytes = 4096
	err := os.WriteFile(path, make([]byte, emptyFileBytes), 0o666)
	if removal := os.Remove(path); err == nil {
		err = removal
	}
	return withoutPath(err)
}

// reserve claims disk space for the file, where its file system can, and returns
// how much. Elsewhere it checks that the space is free now.
func reserve(path string, bytes int64) (claimed int64, err error) {
	if bytes == 0 {
		return 0, nil
	}
	err = withFile(path, func(file *os.File) error {
		var err error = unix.EINTR
		for errors.Is(err, unix.EINTR) {
			err = unix.Fallocate(int(file.Fd()), 0, 0, bytes)
		}
		if err == nil {
			claimed = bytes
		} else if errors.Is(err, errors.ErrUnsupported) {
			err = checkSpace(file, bytes)
		}
		if err != nil {
			// A partial claim would leave no room to close the file.
			return errors.Join(fmt.Errorf("it needs %.3g MB: %w", float64(bytes)/1e6, withoutPath(err)), file.Truncate(0))
		}
		return nil
	})
	return claimed, err
}

func checkSpace(file *os.File, bytes int64) error {
	var disk unix.Statfs_t
	if unix.Fstatfs(int(file.Fd()), &disk) == nil && disk.Blocks > 0 && float64(disk.Bavail)*float64(disk.Bsize) < float64(bytes) {
		return unix.ENOSPC
	}
	return file.Truncate(bytes)
}

// settle gives back what was reserved beyond the size, and flushes the file to the disk.
func settle(path string, size int64) error {
	return withFile(path, func(file *os.File) error {
		info, err := file.Stat()
		if err == nil && info.Size() > size {
			err = file.Truncate(size)
		}
		return errors.Join(err, file.Sync())
	})
}

func withFile(path string, action func(*os.File) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return withoutPath(err)
	}
	return errors.Join(action(file), file.Close())
}

// withoutPath leaves the naming of the file to the caller.
func withoutPath(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}
