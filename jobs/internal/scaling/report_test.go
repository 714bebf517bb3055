package scaling

import (
	"encoding/csv"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"rmhd/io/summary"
)

var network = Network{Latency: 2 * time.Microsecond, Bandwidth: 25, CoresPerNode: 128}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func newStudy(t *testing.T, ranks ...int) Study {
	t.Helper()
	s := Study{Dir: t.TempDir(), Name: "blast", Cells: [3]int{100, 100, 1}, Ranks: ranks, WarmUps: 1, Repeats: 3, GhostDepth: 3}
	if err := s.Create(false); err != nil {
		t.Fatal(err)
	}
	return must(Open(s.Dir))
}

// finish records the first runs of a point, with the given costs in nanoseconds.
func finish(t *testing.T, s Study, ranks int, oversubscribed bool, costs ...float64) {
	t.Helper()
	for i, cost := range costs {
		run, dir := blockRun(), filepath.Join(s.pointDir(ranks), s.runNames()[i])
		run.Ranks, run.Layout[1], run.NsPerCellStage, run.Oversubscribed = ranks, ranks, cost, oversubscribed
		put(t, filepath.Join(dir, summary.FileName), string(must(run.Encode())))
		put(t, dir+".status", "0\n")
	}
}

func expectPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in\n%s", phrase, text)
		}
	}
}

func TestReportNamesWhatIsAmiss(t *testing.T) {
	s := newStudy(t, 1, 2, 4, 8, 16, 32, 64)
	put(t, filepath.Join(s.pointDir(1), "warm-up-1.status"), "1\n")
	put(t, filepath.Join(s.pointDir(1), "warm-up-1.log"), "step 1\nrmhd: the disk is full\n")
	finish(t, s, 2, false, 1, 900, 100, 90)
	finish(t, s, 4, false, 999, 62.5, 62.5, 62.5)
	finish(t, s, 8, true, 200, 200)
	put(t, filepath.Join(s.pointDir(16), "warm-up-1.log"), "")
	finish(t, s, 64, false, 1)
	put(t, filepath.Join(s.pointDir(64), "warm-up-1", summary.FileName), "{")

	var text strings.Builder
	err := s.Report(&text, network)
	expectPhrases(t, fmt.Sprint(err), "1 rank (failed), 8 ranks (missing), 16 ranks (missing), 32 ranks (missing), 64 ranks (failed)")
	expectPhrases(t, text.String(), "ended with status 1", "rmhd: the disk is full", "8 ranks: oversubscribed", "1 of 3 repeats",
		"still running or was cut off", "has not started", "no readable summary", "with 2 ranks.", "Prediction from a model, not a measurement")

	var got []string
	for _, row := range must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(filepath.Join(s.Dir, measuredFile)))))).ReadAll())[:5] {
		got = append(got, strings.Join([]string{row[0], row[1], row[3], row[10], row[11]}, " "))
	}
	// The medians are 100, 62.5 and 200 ns; the warm-ups do not count.
	want := "ranks status oversubscribed speedup efficiency|1 failed   |2 ok false 1 1|4 ok false 1.6 0.8|8 missing true 0.5 0.125"
	if strings.Join(got, "|") != want {
		t.Errorf("CSV holds %q, want %q", got, want)
	}
	if _, err := png.Decode(strings.NewReader(string(must(os.ReadFile(filepath.Join(s.Dir, plotFile)))))); err != nil {
		t.Error(err)
	}
}

func TestNoPredictionWithoutAFairMeasurement(t *testing.T) {
	for _, costs := range [][]float64{nil, {1, 1, 1, 1}} {
		s := newStudy(t, 4)
		finish(t, s, 4, true, costs...)
		var text strings.Builder
		if err := s.Report(&text, network); (err == nil) != (costs != nil) {
			t.Errorf("with runs %v: %v", costs, err)
		}
		expectPhrases(t, text.String(), "No prediction")
	}
}

func TestOverwriteRemovesOnlyTheStudy(t *testing.T) {
	s := newStudy(t, 1, 2)
	put(t, filepath.Join(s.Dir, "ranks-notes.txt"), "mine")
	expectPhrases(t, fmt.Sprint(s.Create(false)), "holds a study already")
	s.Ranks = []int{4}
	if err := s.Create(true); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, entry := range must(os.ReadDir(s.Dir)) {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != "ranks-4 ranks-notes.txt study.json" {
		t.Errorf("the folder holds %s", got)
	}
}
