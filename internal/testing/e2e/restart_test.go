package e2e

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"rmhd/io/history"
	"rmhd/io/snapshot"
)

func TestMoreStepsMatchAnUnbrokenRun(t *testing.T) {
	t.Parallel()
	for _, line := range []string{endless, strongBlast} {
		dir := t.TempDir()
		run(t, 3, dir, line+" time.max_steps=3 --restart").Expect(t, 0, "starting from the beginning")
		continuesExactly(t, 4, dir, line, 3)
	}
}

func TestALaterEndAndOtherOutputAreAccepted(t *testing.T) {
	t.Parallel()
	dir := finish(t, 2, brief+"output.every=0.25")
	const later = brief + "time.end=1 output.times=[0.25,0.5,0.6]"
	run(t, alone, dir, later+" --restart").Expect(t, 0, "time.end was 0.5 and is now 1")
	sameResults(t, dir, finish(t, alone, later))

	run(t, alone, dir, later+" time.end=1.2 output.fields=[lorentz] output.precision=float32 --restart").Expect(t, 0)
	paths := must(snapshot.List(dir))
	last := must(snapshot.Open(paths[len(paths)-1]))
	if len(paths) != 6 || last.Time != 1.2 || !last.Has("lorentz") || last.Has("rho") {
		t.Errorf("%d snapshots, the last at t = %g with %v", len(paths), last.Time, last.Fields())
	}
	check(t, last.Close())
}

func TestRestartChangesNothingThatItRefusesOrFindsComplete(t *testing.T) {
	t.Parallel()
	for _, output := range []string{"output.snapshots=true ", "output.snapshots=false "} {
		dir := finish(t, alone, brief+output)
		untouched(t, dir, func() {
			run(t, alone, dir, brief+output+"--restart").Expect(t, 0, "already complete")
			oneMessage(t, run(t, alone, dir, brief+output+"--restart mesh.cells=[12,16]"), 2, "mesh.cells")
			oneMessage(t, run(t, alone, dir, brief+output+"--restart physics.gamma=1.5"), 2, "gamma")
		})
	}
	dir := finish(t, alone, brief)
	untouched(t, dir, func() {
		oneMessage(t, run(t, alone, dir, brief+"--restart time.end=0.1"), 2, "time.end", "already reached")
		oneMessage(t, run(t, alone, dir, brief+"--restart time.max_steps=1"), 2, "time.max_steps", "already reached")
	})
	check(t, os.Remove(checkpointsOf(dir)[0]))
	untouched(t, dir, func() {
		oneMessage(t, run(t, alone, dir, brief+"--restart time.end=1"), 2, "checkpoints are gone")
	})
}

func truncate(path string) error { return os.Truncate(path, must(os.Stat(path)).Size()/2) }

// alter flips one bit in the middle of the file, where the arrays lie.
func alter(path string) error {
	data := must(os.ReadFile(path))
	data[len(data)/2] ^= 1
	return os.WriteFile(path, data, 0o666)
}

func TestADamagedCheckpointIsPassedOver(t *testing.T) {
	t.Parallel()
	const line = endless + "checkpoint.interval=1ns"
	for ranks, damage := range map[int]func(string) error{alone: truncate, 3: alter} {
		dir := finish(t, alone, line+" time.max_steps=6")
		paths := checkpointsOf(dir)
		if len(paths) != 2 {
			t.Fatalf("the checkpoints are %v, want the two newest", paths)
		}
		check(t, damage(paths[1]))
		run(t, ranks, dir, line+" time.max_steps=6 --restart").
			Expect(t, 0, filepath.Base(paths[1])+" cannot be used", "restarting from "+filepath.Base(paths[0]))
		continuesExactly(t, alone, dir, line, 6)
	}
}

func TestNeverAfreshOverBadCheckpoints(t *testing.T) {
	t.Parallel()
	const line = brief + "checkpoint.interval=1ns "
	dir := finish(t, alone, line)
	paths := checkpointsOf(dir)
	check(t, errors.Join(truncate(paths[0]), alter(paths[1])))
	untouched(t, dir, func() {
		everyRankExits(t, 2, 2, runArgs(dir, line+"--restart time.end=1"), "no checkpoint", filepath.Base(paths[0]), filepath.Base(paths[1]))
	})
}

func TestARunOfFormat1StillRestarts(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("../../../io/snapshot/testdata/format1")))
	run(t, 2, dir, "orszag-tang mesh.cells=[12,8] time.max_steps=5 --restart").Expect(t, 0, "at step 3,", "history.csv has lost 3 rows")
	if s := summaryOf(dir); s.FirstStep != 3 || s.Steps != 5 {
		t.Errorf("it went from step %d to %d", s.FirstStep, s.Steps)
	}
}

func TestAChangedFormulaGetsANewColumn(t *testing.T) {
	t.Parallel()
	const line = "alfven mesh.cells=16 history.scaled=k "
	dir := finish(t, alone, line+"history.same=1+1 history.edited=1 params.k=3 time.max_steps=2")
	for range 2 {
		run(t, alone, dir, line+"history.same=(1+1) history.edited=5 params.k=4 time.max_steps=3 --restart").Expect(t, 0)
		// The second time as if the first had been killed before its checkpoint.
		check(t, errors.Join(os.Remove(checkpointsOf(dir)[1]), os.Remove(filepath.Join(dir, "summary.json"))))
	}
	table := must(history.Read(filepath.Join(dir, "history.csv")))
	first := len(history.Columns{}.Names())
	got := map[string]string{}
	for i, name := range table.Names[first:] {
		got[name] = fmt.Sprintf("%.3g", table.Columns[first+i])
	}
	if want := map[string]string{
		"same": "[2 2 2 2]", "edited": "[NaN NaN 5 5]", "edited_before_2": "[1 1 NaN NaN]",
		"scaled": "[NaN NaN 4 4]", "scaled_before_2": "[3 3 NaN NaN]",
	}; !maps.Equal(got, want) {
		t.Errorf("the columns are %v", got)
	}
}
