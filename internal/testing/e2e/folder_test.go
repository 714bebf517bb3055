package e2e

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"rmhd/internal/testing/mpitest"
	"rmhd/internal/testing/testbin"
)

func TestRunLeavesThePromisedFolder(t *testing.T) {
	t.Parallel()
	cmd := testbin.Command(t, 2, "run", "alfven", "mesh.cells=[64]", "scheme.basis=fluid", "time.dt=0.4*dx^1.25", "--cpuprofile", "cpu.prof")
	cmd.Dir = t.TempDir()
	r := testbin.Start(t, cmd)().Expect(t, 0, "results are in out/alfven")
	if strings.Count(r.Stdout, "results are in") != 1 || strings.ContainsAny(r.Stdout, "\r\x1b") {
		t.Errorf("a batch log must be plain, and from one rank:\n%q", r.Stdout)
	}
	if len(must(os.ReadFile(filepath.Join(cmd.Dir, "cpu.prof")))) == 0 {
		t.Error("the profile is empty")
	}
	dir := filepath.Join(cmd.Dir, "out", "alfven")
	files, s := contents(dir), summaryOf(dir)
	want := []string{"case.toml", filepath.Base(checkpointsOf(dir)[0]), "history.csv", "rmhd_yt.py", "run.xdmf",
		"snap_00000.h5", "snap_00001.h5", "summary.json"}
	if got := slices.Sorted(maps.Keys(files)); !slices.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
	var keys map[string]any
	check(t, json.Unmarshal([]byte(files["summary.json"]), &keys))
	for _, key := range strings.Fields("steps stages time cells ranks threads vector solver_seconds ns_per_cell_stage limited errors status warnings retries seconds") {
		if keys[key] == nil {
			t.Errorf("summary.json has no %s", key)
		}
	}
	if rows := strings.Count(files["history.csv"], "\n") - 1; rows != s.Steps+1 || s.Cells != 64 || s.Nodes != 1 || s.Status != "finished" {
		t.Errorf("%d rows of history with %+v", rows, s)
	}
	if l1 := s.Errors["v2"].L1; !(math.Abs(l1/2.68e-7-1) <= 0.03) {
		t.Errorf("the l1 error in v2 is %g, and the paper's is 2.68e-7", l1)
	}
}

const brief = "orszag-tang mesh.cells=[16,12] time.end=0.5 "

func TestOnlyOverwriteReplacesARunAndOnlyItsFiles(t *testing.T) {
	t.Parallel()
	dir := finish(t, alone, brief+"output.every=0.1 checkpoint.interval=1ns")
	for _, name := range []string{"notes.txt", "snap_best.h5", "checkpoint_mine.h5"} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
	}
	untouched(t, dir, func() {
		oneMessage(t, run(t, alone, dir, brief), 2, "--restart", "--overwrite")
		oneMessage(t, run(t, alone, dir, brief+"--overwrite time.dt=10"), 2)
		oneMessage(t, run(t, alone, dir, brief+"--overwrite initial.file="+filepath.Join(dir, "snap_00002.h5")), 2, "its own initial data")
	})
	run(t, alone, dir, brief+"--overwrite output.snapshots=false").Expect(t, 0)
	want := []string{"case.toml", "checkpoint_mine.h5", "history.csv", "notes.txt", "snap_best.h5", "summary.json"}
	if got := slices.Sorted(maps.Keys(contents(dir))); !slices.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
}

func TestAUsersCaseFileIsNotWrittenOver(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	path := filepath.Join(dir, "case.toml")
	check(t, os.WriteFile(path, []byte(testbin.Run(t, alone, "cases", "alfven").Stdout), 0o666))
	untouched(t, dir, func() {
		for _, flag := range []string{"", " --restart", " --overwrite"} {
			oneMessage(t, run(t, alone, dir, path+flag), 2, "over the case file")
		}
	})
}

func TestTwoJobsCannotShareAFolder(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	first := start(t, alone, dir, endless+"--threads 1")
	awaitFirstStep(t, dir)
	// A paused job holds its lock too, and leaves the processor to the others.
	first.signal(0, syscall.SIGSTOP)
	untouched(t, dir, func() {
		oneMessage(t, run(t, alone, dir, endless+"--overwrite"), 2, "in use by another job")
		everyRankExits(t, 2, 2, runArgs(dir, endless+"--restart"), "in use by another job")
	})
	first.signal(0, syscall.SIGTERM)
	first.signal(0, syscall.SIGCONT)
	first.wait().Expect(t, 75)
	continuesExactly(t, alone, dir, endless, summaryOf(dir).Steps)
}

func TestAFileSystemWithoutLocks(t *testing.T) {
	t.Parallel()
	dir, faults := t.TempDir(), mpitest.Faults(t, mpitest.NoLocks)
	launch := func(ranks int, args ...string) (*exec.Cmd, func() testbin.Result) {
		cmd := testbin.Program(t, ranks, "env", slices.Concat(faults, []string{testbin.Path(t)}, args)...)
		return cmd, testbin.Start(t, cmd)
	}
	complete := func(ranks int, args ...string) testbin.Result {
		_, wait := launch(ranks, args...)
		return wait()
	}
	first, wait := launch(alone, runArgs(dir, endless+"--threads 1")...)
	awaitFirstStep(t, dir)
	complete(alone, runArgs(dir, endless+"--overwrite")...).Expect(t, 2, "in use by another job")
	check(t, first.Process.Kill())
	wait()
	const line = endless + "time.max_steps=5 --threads 1"
	complete(2, runArgs(dir, line+" --restart")...).Expect(t, 0)
	sameResults(t, dir, finish(t, alone, line))

	snapshot := filepath.Join(dir, "snap_00001.h5")
	complete(alone, "diff", snapshot, snapshot).Expect(t, 0)
	faults = append(faults, "HDF5_USE_FILE_LOCKING=TRUE")
	complete(alone, "diff", snapshot, snapshot).Expect(t, 2, "not implemented")
}

const smallCube = "blast-3d mesh.cells=[8,8,8] boundary.x=periodic boundary.y=periodic boundary.z=periodic time.max_steps=1"

func TestNoCommandReplacesARunsFiles(t *testing.T) {
	t.Parallel()
	dir, links := finish(t, alone, smallCube), t.TempDir()
	untouched(t, dir, func() {
		for name := range contents(dir) {
			oneMessage(t, testbin.Run(t, alone, "export", dir, "--out", filepath.Join(dir, name)), 2, name)
		}
		for command, extension := range map[string]string{
			"export " + dir + " --out": ".csv", "spectrum " + dir + " --out": ".csv", "image " + dir + " --out": ".fits",
			"plot " + dir + " --out": ".png", "exact riemann-1 --out": ".txt", "run alfven --out " + t.TempDir() + " --cpuprofile": ".prof",
		} {
			link := filepath.Join(links, strings.Fields(command)[0]+extension)
			check(t, os.Symlink(filepath.Join(dir, "history.csv"), link))
			oneMessage(t, testbin.Run(t, alone, append(strings.Fields(command), link)...), 2, "history.csv belongs to the run")
		}
	})
	for range 2 {
		testbin.Run(t, alone, "export", dir, "--out", filepath.Join(links, "history.csv")).Expect(t, 0)
	}
}

func TestAFullDiskLeavesTheOlderFile(t *testing.T) {
	t.Parallel()
	dir, out := finish(t, alone, smallCube), t.TempDir()
	for name, command := range map[string]string{
		"cells.csv": "export " + dir, "map.png": "plot " + dir, "film.gif": "plot " + dir, "sky.fits": "image --pixels 32 " + dir,
		"power.svg": "spectrum " + dir, "tube.csv": "exact riemann-1",
	} {
		path := filepath.Join(out, name)
		check(t, os.WriteFile(path, []byte("good"), 0o666))
		untouched(t, out, func() {
			r := inShell(t, `ulimit -f 1; exec "$@"`, command+" --out "+path)
			if r.Status == 0 || !strings.Contains(r.Stderr, path+": file too large") {
				t.Errorf("%s: status %d after %q", command, r.Status, r.Stderr)
			}
		})
	}
}
