package converge

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/internal/analysis/fixture"
	"rmhd/internal/run"
	"rmhd/io/summary"
)

func study(words, fields string, cells ...int) Study {
	args := strings.Fields(words)
	options := run.Options{Source: args[0], Overrides: args[1:], Threads: 1, Stdout: io.Discard, Stderr: io.Discard}
	return Study{Options: options, Cells: cells, Fields: strings.Fields(fields)}
}

func resultOf(s Study) Result { return fixture.Must(s.Run(halo.Local(1)[0])) }

func TestEC6GivesThePapersTable(t *testing.T) {
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	r := resultOf(study("alfven scheme.name=EC6", "v2", 64, 8, 32, 16))
	for run, want := range [][2]float64{{3.85e-4, 4.36e-4}, {7.11e-6, 7.96e-6}, {1.18e-7, 1.31e-7}, {1.86e-9, 2.07e-9}} {
		if d := r.Errors[0][run]; !fixture.Near(d.L1/want[0], 1, 0.02) || !fixture.Near(d.L2/want[1], 1, 0.02) {
			t.Errorf("%d cells: the errors are %.3g and %.3g, want %v", r.Cells[run], d.L1, d.L2, want)
		}
	}
	var table, text strings.Builder
	fixture.Check(t, errors.Join(r.WriteCSV(&table), r.WriteTable(&text), r.Figure().Save(filepath.Join(t.TempDir(), "errors.png"))))
	header, c := fixture.ReadColumns(strings.ReplaceAll(table.String(), "v2", "0"))
	if header != "field,cells,l1,l1_order,l2,l2_order,max,max_order" || !math.IsNaN(c[3][0]) || !fixture.Near(c[3][3], 5.98, 0.02) {
		t.Errorf("the table is\n%s", &table)
	}
	if left := fixture.Must(os.ReadDir(scratch)); len(left) > 0 || !strings.Contains(text.String(), "against the exact solution\nfield  cells") {
		t.Errorf("it leaves %v, and prints\n%s", left, &text)
	}
}

func TestTheFinestRunStandsInForAnExactSolution(t *testing.T) {
	const wave = "alfven scheme.name=CT5 time.cfl=auto time.end=0.1"
	want, got := resultOf(study(wave, "v2", 16, 24)), resultOf(study(wave+" exact=auto", "v2", 16, 24, 96))
	for run, d := range got.Errors[0] {
		if got.Against != "the run on 96 cells" || len(got.Cells) != 2 || !fixture.Near(d.L1/want.Errors[0][run].L1, 1, 0.01) {
			t.Errorf("against %s the error is %g, want %g", got.Against, d.L1, want.Errors[0][run].L1)
		}
	}
}

func TestATubeConvergesAtFirstOrder(t *testing.T) {
	r := resultOf(study("riemann-1 scheme.name=CT5 time.cfl=auto", "", 50, 200))
	if order := r.orders(0, 1)[0]; !strings.Contains(r.Against, "tube") || r.Errors[0][0].Field != "rho" || !(order > 0.6 && order < 1.2) {
		t.Errorf("against %s the order of %s is %g", r.Against, r.Errors[0][0].Field, order)
	}
}

func TestRefinedRunsHaveTheErrorsOfTheirSummaries(t *testing.T) {
	s := study("alfven scheme.name=CT5 time.cfl=auto time.end=0.1 refine.levels=1 refine.at_least=x<0.3 refine.at_most=x<0.3", "v2", 32, 64)
	s.Dir = t.TempDir()
	r, outcome := resultOf(s), fixture.Must(summary.Read(filepath.Join(s.Dir, "64")))
	if d := r.Errors[0][1]; !fixture.Near(d.L1/outcome.Errors["v2"].L1, 1, 1e-6) || !(r.orders(0, 1)[0] > 4) {
		t.Errorf("the error is %g, at order %g; the summary has %g", d.L1, r.orders(0, 1)[0], outcome.Errors["v2"].L1)
	}
	if levels := fixture.Open(t, filepath.Join(s.Dir, "64")).Levels(); levels.Finest() != 1 {
		t.Errorf("the run has %d finer levels", levels.Finest())
	}
	_, err := s.Run(halo.Local(1)[0])
	fixture.ExpectError(t, err, "already holds a run")
}

func TestStudiesThatAreRefused(t *testing.T) {
	for want, s := range map[string]Study{
		"two meshes or more":          study("alfven", "", 32, 32),
		"from 2 to":                   study("alfven", "", -4, 32),
		"would give 22.8571":          study("shock-cloud", "", 32, 64),
		"48 must be a multiple of 32": study("orszag-tang", "", 32, 48),
		"all must reach time.end":     study("alfven time.max_steps=2", "", 8, 1<<20),
		"does not give current":       study("alfven", "current", 8, 1<<20),
		`unknown field "vv"`:          study("alfven", "vv", 8, 1<<20),
	} {
		_, err := s.Run(halo.Local(1)[0])
		fixture.ExpectError(t, err, want)
	}
}
