package folder

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

const shortLease = lease(time.Second)

// elsewhere is the lock of a job on another node, whose file locks do not show here.
const elsewhere = "process 1 on node7\nsystem other\nborn 5\ntoken A\nbeat 1\n"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func lockWithText(t *testing.T, text string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), lockName)
	check(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func patiently(string) error { return nil }

func neverWait(string) error { return errors.New("it had to wait") }

func TestALiveHolderKeepsItsLock(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), lockName)
	held, err := acquire(path, usualLease, neverWait)
	check(t, err)
	if _, err := acquire(path, shortLease, patiently); !errors.Is(err, errBusy) {
		t.Errorf("a second lock gave %v", err)
	}
	// Seen from another node, the holder is only a file that changes.
	held.mutex.Lock()
	held.signature = elsewhere
	check(t, errors.Join(held.count(held.file), held.file.Close()))
	held.file, err = os.Open(path)
	held.mutex.Unlock()
	check(t, err)
	if _, err := acquire(path, usualLease, patiently); !errors.Is(err, errBusy) || !strings.Contains(err.Error(), "node7") {
		t.Errorf("a lock from another node gave %v", err)
	}
	if check(t, held.release()); !absent(path) {
		t.Error("the lock is left over")
	}
}

func TestAProcessThatIsGoneCostsNoWait(t *testing.T) {
	// No process has the first number, and the second has passed to a later process.
	for _, pid := range []int{1 << 30, os.Getpid()} {
		held, err := acquire(lockWithText(t, fmt.Sprintf(signatureFormat, pid, hostName(), system(), "-1")), shortLease, neverWait)
		check(t, err)
		check(t, held.release())
	}
}

func TestOneOfManyTakesOverASilentLock(t *testing.T) {
	t.Parallel()
	path := lockWithText(t, elsewhere)
	// A job that was killed as it took over has left this, still empty.
	check(t, os.WriteFile(path+".next", nil, 0o666))
	began, winners := time.Now(), make(chan *lock, 16)
	var jobs sync.WaitGroup
	for range cap(winners) {
		jobs.Go(func() {
			if held, err := acquire(path, shortLease, patiently); err == nil {
				winners <- held
			} else if !errors.Is(err, errBusy) {
				t.Error(err)
			}
		})
	}
	if jobs.Wait(); len(winners) != 1 || time.Since(began) < time.Duration(shortLease) {
		t.Fatalf("%d jobs got the lock, after %s", len(winners), time.Since(began))
	}
	winner := <-winners
	check(t, winner.release())
	if left, err := os.ReadDir(filepath.Dir(path)); err != nil || len(left) > 0 || !winner.inherited {
		t.Errorf("left %v (%v), inherited %v", left, err, winner.inherited)
	}
}

func TestAHolderFindsOutWhatBecameOfItsLock(t *testing.T) {
	for name, c := range map[string]struct {
		paused, replaced, kept bool
	}{
		"tidied away":             {kept: true},
		"gone after a long pause": {paused: true},
		"taken over":              {paused: true, replaced: true},
	} {
		path := filepath.Join(t.TempDir(), lockName)
		held, err := acquire(path, lease(time.Hour), neverWait)
		check(t, err)
		check(t, os.Remove(path))
		if c.replaced {
			check(t, os.WriteFile(path, []byte(elsewhere), 0o666))
		}
		verdict := held.renew
		if c.paused {
			held.renewed, verdict = held.renewed.Add(-time.Hour), held.confirm
		}
		if err := verdict(); (err == nil) != c.kept || c.kept && absent(path) {
			t.Errorf("%s: %v", name, err)
		}
		if check(t, held.release()); absent(path) == c.replaced {
			t.Errorf("%s: the wrong lock is left, or removed", name)
		}
	}
}
