package e2e

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"rmhd/internal/testing/testbin"
)

func TestASignalToOneRankStopsAll(t *testing.T) {
	t.Parallel()
	for rank, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGUSR1} {
		dir := t.TempDir()
		j := start(t, 3, dir, endless)
		awaitFirstStep(t, dir)
		j.signal(rank, signal)
		j.wait().Expect(t, 75, "stopped by "+unix.SignalName(signal), "--restart")
		if s := summaryOf(dir); s.Status != "stopped" {
			t.Errorf("the status is %q", s.Status)
		}
		continuesExactly(t, 2*rank, dir, endless, summaryOf(dir).Steps)
	}
}

func TestWallTimeStopsWithProgress(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	// However short its time, an attempt takes a step.
	run(t, 2, dir, endless+"--restart --wall-time 1ms").Expect(t, 75, "stopped by --wall-time at step 1,")
	run(t, alone, dir, endless+"--restart --wall-time 600ms --threads 1").Expect(t, 75, "stopped by --wall-time")
	s := summaryOf(dir)
	if s.FirstStep != 1 || s.Steps < 2 {
		t.Errorf("the second attempt went from step %d to %d", s.FirstStep, s.Steps)
	}
	continuesExactly(t, alone, dir, endless, s.Steps)
}

func TestSIGKILLAtAnyMoment(t *testing.T) {
	t.Parallel()
	// The run spends most of its time writing, where a kill does most harm.
	const writing = " output.every=0.1 checkpoint.interval=1ns --threads 1 --restart"
	killRepeatedly(t, "orszag-tang mesh.cells=[24,20] time.end=1"+writing, 24)
	killRepeatedly(t, refinedTube+"time.end=0.2"+writing, 4)
	killRepeatedly(t, refinedBlast+"refine.levels=1 time.end=1.5"+writing, 4)
}

// killRepeatedly goes on until a kill has come in the middle of a write.
func killRepeatedly(t *testing.T, line string, times int) {
	reference := finish(t, alone, line+" checkpoint.interval=never")
	span := time.Duration(summaryOf(reference).WallSeconds * float64(time.Second))
	random := rand.New(rand.NewPCG(4, 20))
	dir := t.TempDir()
	for kills, inWrites, tries := 0, 0, 0; kills < times || inWrites == 0; tries++ {
		if tries == 200 {
			t.Fatalf("only %d kills came in time, and %d in a write", kills, inWrites)
		}
		ranks := alone
		if tries%8 == 3 {
			ranks = 3
		}
		r := killOnce(t, start(t, ranks, dir, line), dir, random.IntN(max(ranks, 1)), time.Duration(random.Int64N(int64(span))))
		if r.Status != 0 {
			if strings.Contains(r.Stderr, "rmhd: ") || strings.Contains(r.Stderr, "warning: ") {
				t.Fatalf("after %d kills:\n%s", kills, r.Output())
			}
			kills++
			inWrites += len(must(filepath.Glob(filepath.Join(dir, "*.h5.tmp"))))
		}
		if r.Status == 0 || kills%4 == 0 || kills > times {
			run(t, alone, dir, line).Expect(t, 0)
			sameResults(t, dir, reference)
			dir = t.TempDir()
		}
	}
}

// killOnce kills a rank some time after the job has taken its folder, unless it ends first.
func killOnce(t *testing.T, j job, dir string, rank int, delay time.Duration) testbin.Result {
	t.Helper()
	root, victim := j.pid(0), must(os.FindProcess(j.pid(rank)))
	ended := make(chan testbin.Result, 1)
	go func() { ended <- j.wait() }()
	await(t, "the lock", func() bool {
		text, err := os.ReadFile(filepath.Join(dir, ".rmhd.lock"))
		return len(ended) > 0 || err == nil && strings.Contains(string(text), " "+strconv.Itoa(root)+" ")
	})
	time.Sleep(delay)
	if err := victim.Kill(); !errors.Is(err, os.ErrProcessDone) {
		check(t, err)
	}
	return <-ended
}

// A limit on file size makes writes fail as a full disk does, and needs no privilege.
func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		line, file string
		ranks      int
	}{
		{endless + "output.times=[] checkpoint.interval=1ns", "checkpoint_", 2},
		{endless + "output.times=[] checkpoint.interval=never", "history.csv", 3},
		{refinedTube + "time.end=1e6 checkpoint.interval=never", "history.csv", 2},
		{refinedBlast + "time.end=1e6 output.times=[] checkpoint.interval=1ns", "checkpoint_", 2},
	} {
		dir := finish(t, alone, c.line+" time.max_steps=3")
		j := start(t, c.ranks, dir, c.line+" --restart")
		awaitText(t, filepath.Join(dir, "history.csv"), "\n4,")
		for rank := range c.ranks {
			check(t, unix.Prlimit(j.pid(rank), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 32 << 10, Max: 32 << 10}, nil))
		}
		oneMessage(t, j.wait(), 1, c.file, "file too large", "--restart continues from")
		continuesExactly(t, alone, dir, c.line, summaryOf(dir).Steps)
	}
}

// A lone rank on a large mesh waits for nobody, so the signal finds it in Go code.
// There a handler that MPI has installed is fatal; MPICH installs one for SIGUSR1.
func TestASignalInTheMiddleOfAStep(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	j := start(t, 1, dir, endless+"mesh.cells=[128,128] --threads 1")
	awaitFirstStep(t, dir)
	j.signal(0, syscall.SIGUSR1)
	j.wait().Expect(t, 75, "stopped by SIGUSR1", "wrote checkpoint")
}
