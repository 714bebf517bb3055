package e2e

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rmhd/io/history"
)

// asReleased gives a history the columns of those releases, whose entropy_produced is now entropy_dissipated.
func asReleased(history string) (released string) {
	lines := strings.Fields(history)
	names := strings.Split(lines[0], ",")
	produced, dissipated := slices.Index(names, "entropy_produced"), slices.Index(names, "entropy_dissipated")
	for i, line := range lines {
		cells := strings.Split(line, ",")
		if i > 0 && cells[dissipated] != "NaN" {
			cells[produced] = cells[dissipated]
		}
		released += strings.Join(slices.Delete(cells, dissipated, dissipated+1), ",") + "\n"
	}
	return released
}

// testdata/08452f3 holds what that release wrote for its rotor.toml, which names no scheme:
// in stopped after 4 steps, and in history.csv for the whole run.
func TestARunOfTheFirstReleaseContinuesToItsAnswer(t *testing.T) {
	t.Parallel()
	const data = "testdata/08452f3"
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(filepath.Join(data, "stopped"))))
	run(t, 2, dir, filepath.Join(data, "rotor.toml")+" history.heat=p --restart").Expect(t, 0, "ES5", "restarting from")

	got, want := strings.Fields(contents(dir)["history.csv"]), strings.Fields(string(must(os.ReadFile(filepath.Join(data, "history.csv")))))
	exact := summaryOf(dir).Vector != "none" // the release ran on a vector path
	if len(got) != len(want) || !strings.HasSuffix(got[0], ",energy_added,heat") {
		t.Fatalf("%d lines under %s, want %d", len(got), got[0], len(want))
	}
	old := strings.Fields(asReleased(contents(dir)["history.csv"]))
	for i, line := range want {
		isOld := i >= 1 && i <= 4
		if (exact || i <= 4) && !strings.HasPrefix(old[i], line+",") || slices.Contains(strings.Split(got[i], ","), "NaN") != isOld {
			t.Errorf("line %d is\n%s\nand the release wrote\n%s", i+1, got[i], line)
		}
	}
}

// testdata/8d43587 holds what that release wrote for its wind.toml: in stopped after
// 4 steps, and in history.csv for the whole run.
func TestACurvedRunOfAnEarlierReleaseContinuesToItsAnswer(t *testing.T) {
	t.Parallel()
	const data = "testdata/8d43587"
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(filepath.Join(data, "stopped"))))
	run(t, 2, dir, filepath.Join(data, "wind.toml")+" --restart").Expect(t, 0, "CT5", "restarting from", "wrote edge_00002.h5")

	// The rows before the checkpoint stay as they are.
	const step = 4
	got, want := strings.Fields(asReleased(contents(dir)["history.csv"])), strings.Fields(contents(filepath.Join(data, "stopped"))["history.csv"])
	if !slices.Equal(got[:step+1], want[:step+1]) {
		t.Errorf("the first rows have changed: %s", firstDifference(strings.Join(got, "\n"), strings.Join(want, "\n")))
	}
	// The checkpoint's own row is measured anew, on a mesh whose logarithms round otherwise than that release's.
	released := must(history.Read(filepath.Join(data, "history.csv")))
	for i, name := range strings.Split(want[0], ",") {
		now, then := must(strconv.ParseFloat(strings.Split(got[step+1], ",")[i], 64)), must(released.Column(name))[step]
		if !(math.Abs(now-then) <= 1e-13*math.Abs(then)) {
			t.Errorf("%s is %v after the restart, and was %v", name, now, then)
		}
	}
	// From there on the scheme and the sides are today's, so only the physics is the same.
	for _, name := range []string{"time", "mass", "energy"} {
		now, then := columnOf(dir, name), must(released.Column(name))
		if gain, want := last(now)-now[step], last(then)-then[step]; !(math.Abs(gain/want-1) < 0.05) {
			t.Errorf("%s has gained %g since the restart, and gained %g in the release", name, gain, want)
		}
	}
	// On 16 cells these depend on the scheme, so they must end as in a whole run of today's.
	whole := t.TempDir()
	run(t, 1, whole, filepath.Join(data, "wind.toml")).Expect(t, 0)
	for _, name := range []string{"energy_field", "source_energy", "heat"} {
		if got, want := last(columnOf(dir, name)), last(columnOf(whole, name)); !(math.Abs(got/want-1) < 0.05) {
			t.Errorf("%s ends at %g, and at %g without the restart", name, got, want)
		}
	}
}
