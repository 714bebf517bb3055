//go:build hosts

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"rmhd/internal/testing/mpitest"
	"rmhd/internal/testing/testhosts"
)

// spread puts four ranks on three hosts, so that messages go both within a host and between hosts.
var spread = []int{0, 1, 1, 2}

func TestHosts(t *testing.T) {
	for name, link := range map[string]testhosts.Link{
		"direct":  {},
		"delayed": {Delay: time.Millisecond, Jitter: time.Millisecond / 2},
	} {
		t.Run(name, func(t *testing.T) {
			network := testhosts.Start(t, 3, link)
			network.Place(t, spread)
			t.Run("the same bits", sameBitsAcrossHosts)
			t.Run("a signal to mpirun stops cleanly", cleanStopAcrossHosts)
			t.Run("the loss of a host ends the job", func(t *testing.T) { loseRanks(t, 1, 2) })
		})
	}
}

func sameBitsAcrossHosts(t *testing.T) {
	for _, line := range []string{
		primeGrid + "scheme.name=ES5", cube + " scheme.name=CT5", strongBlast + " scheme.name=CT5", refinedBlast + "time.max_steps=9",
	} {
		dir, reference := finish(t, len(spread), line+" --threads 1"), finish(t, alone, line+" --threads 1")
		if s := summaryOf(dir); s.Nodes != 3 || s.Ranks != len(spread) {
			t.Errorf("it ran on %d ranks of %d nodes", s.Ranks, s.Nodes)
		}
		sameResults(t, dir, reference)
		sameSnapshotBytes(t, dir, reference)
	}
}

func cleanStopAcrossHosts(t *testing.T) {
	dir := t.TempDir()
	j := start(t, len(spread), dir, endless+"--threads 1")
	awaitFirstStep(t, dir)
	check(t, j.cmd.Process.Signal(syscall.SIGUSR1))
	j.wait().Expect(t, 75, "stopped by SIGUSR1")
	continuesExactly(t, len(spread), dir, endless+"--threads 1", summaryOf(dir).Steps)
}

func loseRanks(t *testing.T, ranks ...int) {
	dir := t.TempDir()
	continuesExactly(t, len(spread), dir, endless+"--threads 1", killAfterACheckpoint(t, dir, ranks...))
}

// killAfterACheckpoint starts a job, kills some of its ranks, and returns a step that it has not passed.
func killAfterACheckpoint(t *testing.T, dir string, ranks ...int) (step int) {
	// Every step ends with a checkpoint, so the kill is likely to land in one.
	j := start(t, len(spread), dir, endless+"--threads 1 checkpoint.interval=1ns")
	awaitText(t, filepath.Join(dir, "history.csv"), "\n2,")
	killed := time.Now()
	for _, rank := range ranks {
		j.signal(rank, syscall.SIGKILL)
	}
	r := j.wait()
	for rank := range spread {
		await(t, "every rank to end", func() bool { return hasEnded(j.pid(rank)) })
	}
	took := time.Since(killed)
	if t.Logf("all ranks had ended %.1f s after the kill", took.Seconds()); took > time.Minute || r.Status == 0 || r.Status == 75 {
		t.Fatalf("status %d after %s:\n%s", r.Status, took, r.Output())
	}
	return strings.Count(contents(dir)["history.csv"], "\n")
}

func TestHostsNeverShareAFolder(t *testing.T) {
	network := testhosts.Start(t, 3, testhosts.Link{})
	noLocks, localLocks := mpitest.Faults(t, mpitest.NoLocks), mpitest.Faults(t, mpitest.LocalLocks)

	t.Run("a second job is refused", func(t *testing.T) {
		for _, faults := range [][]string{nil, noLocks, localLocks} {
			dir := t.TempDir()
			network.Place(t, []int{0}, faults...)
			first := start(t, 1, dir, endless+"--threads 1")
			awaitFirstStep(t, dir)
			network.Place(t, []int{1, 2}, faults...)
			run(t, 2, dir, endless+"--restart").Expect(t, 2, "in use by another job", "on host0")
			first.signal(0, syscall.SIGTERM)
			first.wait().Expect(t, 75)
		}
	})

	t.Run("another host restarts a killed job", func(t *testing.T) {
		dir := t.TempDir()
		network.Place(t, spread, noLocks...)
		step := killAfterACheckpoint(t, dir, 0)
		network.Place(t, []int{1, 2}, noLocks...)
		untouched(t, dir, func() { run(t, 2, dir, endless).Expect(t, 2, "paused or was killed", "--restart") })
		continuesExactly(t, 2, dir, endless+"--threads 1", step)
	})

	t.Run("a paused job that was taken over writes no more", func(t *testing.T) {
		const line = endless + "output.times=[] --threads 1"
		dir := finish(t, alone, line+" time.max_steps=3")
		network.Place(t, []int{0}, localLocks...)
		first := start(t, 1, dir, line+" --restart")
		awaitText(t, filepath.Join(dir, "history.csv"), "\n4,")
		first.signal(0, syscall.SIGSTOP)
		network.Place(t, []int{1, 2}, localLocks...)
		continuesExactly(t, 2, dir, line, 3)
		untouched(t, dir, func() {
			first.signal(0, syscall.SIGCONT)
			first.wait().Expect(t, 1, "another job has taken over")
		})
	})
}

// hasEnded is also true of a process that waits to be collected.
func hasEnded(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err != nil || strings.Contains(string(stat), ") Z ")
}
