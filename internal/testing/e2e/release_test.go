package e2e

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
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

	got, want := asReleased(contents(dir)["history.csv"]), string(must(os.ReadFile(filepath.Join(data, "history.csv"))))
	exact := summaryOf(dir).Vector != "none" // the release ran on a vector path
	if strings.Count(got, "\n") != strings.Count(want, "\n") || exact && got != want {
		t.Errorf("the history is not that of the release: %s", firstDifference(got, want))
	}
}
