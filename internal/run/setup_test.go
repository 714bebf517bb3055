package run

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/io/summary"
)

func signalledLongAgo() *Signals {
	s := &Signals{caught: make(chan struct{}), first: syscall.SIGTERM, when: time.Now().Add(-setUpGrace)}
	close(s.caught)
	return s
}

func TestASignalEndsALongSetUpAndChangesNoResults(t *testing.T) {
	for _, isRestart := range []bool{false, true} {
		o := Options{
			Source: "blast", Overrides: []string{"mesh.cells=[32,32]", "time.max_steps=1"},
			Dir: t.TempDir(), Threads: 1, Node: machine.Node{Ranks: 1, CPUs: 1}, Stdout: new(bytes.Buffer), Stderr: os.Stderr,
		}
		if err := Run(halo.Local(1)[0], o); err != nil {
			t.Fatal(err)
		}
		var said bytes.Buffer
		o.Overrides[1], o.Restart, o.Overwrite, o.Stdout = "time.max_steps=5", isRestart, !isRestart, &said
		o.Signals = signalledLongAgo()
		if err := Run(halo.Local(1)[0], o); exit.Status(err) != exit.StatusStopped {
			t.Fatalf("the status is %d: %v", exit.Status(err), err)
		}
		s, err := summary.Read(o.Dir)
		if err != nil || s.Status != summary.Finished || s.Steps != 1 || !strings.Contains(said.String(), "stopped by SIGTERM during the set-up") {
			t.Errorf("the summary is %+v, %v, and the run said %q", s, err, &said)
		}
	}
}

func TestASignalToOneRankEndsTheSetUpOfAll(t *testing.T) {
	var group sync.WaitGroup
	dir := filepath.Join(t.TempDir(), "run")
	for rank, comm := range halo.Local(2) {
		o := Options{
			Source: "blast", Overrides: []string{"mesh.cells=[32,32]", "refine.levels=1", "scheme.name=CT5", "time.cfl=auto"},
			Dir: dir, Threads: 1, Node: machine.Node{Ranks: 2, CPUs: 2}, Stdout: new(bytes.Buffer), Stderr: os.Stderr,
		}
		if rank == 1 {
			o.Signals = signalledLongAgo()
		}
		group.Go(func() {
			if err := Run(comm, o); exit.Status(err) != exit.StatusStopped {
				t.Errorf("rank %d has the status %d: %v", rank, exit.Status(err), err)
			}
		})
	}
	group.Wait()
}

func TestOnlyALongSetUpShowsItsProgress(t *testing.T) {
	var said bytes.Buffer
	c, began := console{out: &said}, time.Now()
	c.startPhases(began)
	for second := range 8 {
		c.phase(began.Add(time.Duration(second)*time.Second), "it", float64(second)/10)
	}
	if want := "setting up it: 30%\nsetting up it: 70%\n"; said.String() != want {
		t.Errorf("got %q, want %q", &said, want)
	}
}
