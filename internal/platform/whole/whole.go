// Package whole writes a file so that its name holds either all of the new contents or the old ones.
package whole

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/renameio/v2"
	"golang.org/x/sys/unix"
)

// Write has fill write a draft, which takes the file's name once it is on the disk. It
// writes through a symbolic link, and straight into a pipe or a device.
func Write(path string, fill func(io.Writer) error) error {
	if isStream(path) {
		return stream(path, fill)
	}
	target, err := Target(path)
	if err != nil {
		return err
	}
	err = replace(target, fill)
	// The draft's name means nothing to the user.
	if failure, ok := errors.AsType[*fs.PathError](err); ok && strings.HasPrefix(filepath.Base(failure.Path), "."+filepath.Base(target)) {
		failure.Path = path
	}
	return err
}

func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// WriteBytes is Write for contents that are at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Target returns the file that Write would replace, which need not exist, or says why it could not.
func Target(path string) (string, error) {
	if isStream(path) {
		return path, nil
	}
	target, err := followLinks(path)
	if err != nil {
		return "", err
	}
	if info, absent := os.Stat(target); absent == nil && info.IsDir() {
		err = unix.EISDIR
	} else if absent == nil {
		err = unix.Access(target, unix.W_OK) // a rename would not mind that it is read-only
	}
	if err = cmp.Or(err, unix.Access(filepath.Dir(target), unix.W_OK)); err != nil {
		return "", &fs.PathError{Op: "create", Path: path, Err: err}
	}
	return target, nil
}

func followLinks(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		// Not filepath.Dir, which would cancel a ".." against a link.
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(cmp.Or(dir, "."))
		if err != nil {
			return "", err
		}
		next, notLink := os.Readlink(filepath.Join(dir, name))
		if notLink != nil {
			return filepath.Join(dir, name), nil //nolint:nilerr // The links end here.
		}
		if path = next; !filepath.IsAbs(next) {
			path = dir + string(filepath.Separator) + next
		}
	}
	return "", &fs.PathError{Op: "create", Path: path, Err: unix.ELOOP}
}

func replace(path string, fill func(io.Writer) error) error {
	draft, err := renameio.NewPendingFile(path,
		renameio.WithTempDir(filepath.Dir(path)), renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	if err != nil {
		return err
	}
	if err = buffered(draft, fill); err == nil {
		err = draft.CloseAtomicallyReplace()
	}
	return errors.Join(err, draft.Cleanup())
}

func stream(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, fill), file.Close())
}

func buffered(file io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(file, 64<<10)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}
