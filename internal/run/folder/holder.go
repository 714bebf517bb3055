package folder

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// holder is what a lock file tells of the job that made it.
type holder struct {
	text  string
	state liveness
}

type liveness int

const (
	// silent means that only the count can tell.
	silent liveness = iota
	alive
	gone
)

const signatureFormat = "process %d on %s\nsystem %s\nborn %s\n"

// sign describes this process, and ends with a text that no other call returns.
func sign() string {
	born, _ := birth(os.Getpid())
	return fmt.Sprintf(signatureFormat+"token %s\n", os.Getpid(), hostName(), system(), cmp.Or(born, unknown), rand.Text())
}

const unknown = "unknown"

func hostName() string {
	name, _ := os.Hostname() // The name is only for messages, and one of several marks of a system.
	return cmp.Or(name, unknown)
}

// system names the set of processes that this one can see: a boot of a kernel, and a container.
func system() string {
	boot, err := os.ReadFile("/proc/sys/kernel/random/boot_id")
	space, unseen := os.Readlink("/proc/self/ns/pid")
	if err != nil || unseen != nil {
		return unknown
	}
	return strings.TrimSpace(string(boot)) + "/" + space
}

// birth returns when a process began, which tells it from a later one of the same
// number, or "" if that cannot be seen. It also reports whether it has ended.
func birth(pid int) (born string, ended bool) {
	const state, startTime = 0, 19
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	fields := strings.Fields(string(text[strings.LastIndex(string(text), ")")+1:]))
	if err != nil || len(fields) <= startTime {
		return "", errors.Is(unix.Kill(pid, 0), unix.ESRCH)
	}
	return fields[startTime], fields[state] == "Z"
}

// name is the first line, as in "process 12 on node3".
func (h holder) name() string {
	line, _, _ := strings.Cut(h.text, "\n")
	return cmp.Or(line, "an unknown process")
}

// lookUp asks the kernel about the holder, which it knows if that ran on this system.
func (h holder) lookUp() liveness {
	var pid int
	var host, where, born string
	_, err := fmt.Sscanf(h.text, signatureFormat, &pid, &host, &where, &born)
	if err != nil || pid <= 0 || host != hostName() || where != system() || where == unknown || born == unknown {
		return silent
	}
	switch found, ended := birth(pid); {
	case ended || found != "" && found != born:
		return gone
	case found == born:
		return alive
	}
	return silent
}

func readHolder(path string) (h holder, err error) {
	// A link to nowhere would otherwise be a lock that exists and does not.
	file, err := os.OpenFile(path, os.O_RDONLY|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0)
	if err != nil {
		return h, err
	}
	h.text, err = readText(file)
	if h.state = h.lookUp(); h.state == silent && isKernelLocked(file) {
		h.state = alive
	}
	return h, errors.Join(err, file.Close())
}

func readText(file *os.File) (string, error) {
	text, err := io.ReadAll(io.LimitReader(file, 1<<10))
	return string(text), err
}

// awaitEnd returns the holder of a lock file once that is gone, or has been silent
// for the lease. The error is errBusy at any sign of life.
func awaitEnd(path string, term lease, mayWait func(holder string) error) (holder, error) {
	first, err := readHolder(path)
	began, asked := time.Now(), false
	for now := first; err == nil; now, err = readHolder(path) {
		silence := time.Since(began)
		switch {
		case now.state == alive || now.text != first.text:
			return now, fmt.Errorf("%s %w (%s)", filepath.Dir(path), errBusy, now.name())
		case now.state == gone || silence > time.Duration(term):
			return now, nil
		case silence > 3*term.beat() && !asked:
			if asked, err = true, mayWait(now.name()); err != nil {
				return now, err
			}
		}
		time.Sleep(term.beat() / 4)
	}
	return holder{}, err
}

// holdKernelLocks takes both kinds of lock, since a file system may share only one
// between nodes. Where they work, they show that even a paused holder is alive.
func holdKernelLocks(file *os.File) {
	// The lease does without them, so a failure is no error.
	_ = unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_WRLCK})
	_ = unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
}

// isKernelLocked may lock the file, until that is closed.
func isKernelLocked(file *os.File) bool {
	shared := unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_RDLCK})
	return errors.Is(shared, unix.EAGAIN) || errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_SH|unix.LOCK_NB), unix.EAGAIN)
}
