package verify

import (
	"errors"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/testing/effort"
	"rmhd/solver"
)

func TestPapersQuickChecksPassAndDraw(t *testing.T) {
	effort.Long(t)
	var text strings.Builder
	out := t.TempDir()
	if err := Run(&text, Options{Out: out, Only: "paper"}); err != nil {
		t.Fatalf("%v\n%s", err, &text)
	}
	for _, name := range []string{"alfven-errors", "riemann-1", "riemann-4-entropy", "entropy-decay", "orszag-tang", "shock-cloud"} {
		file, err := os.Open(filepath.Join(out, name+".png"))
		if err != nil {
			t.Fatal(err)
		}
		_, err = png.DecodeConfig(file)
		if err := errors.Join(err, file.Close()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestFailuresAreCountedAndHideNoOtherCheck(t *testing.T) {
	secondOrder := func(_ string, n int) trial { return alfven("EC2", n) }
	var text strings.Builder
	err := report(&text, newLab(Options{}), []check{
		{"wrong order", func(l *lab, f *findings) error { return measureOrders(l, f, []refinement{{"EC4", 16, secondOrder}}) }},
		{"no run", func(l *lab, f *findings) error { return measureOrders(l, f, []refinement{{"EC4", 0, alfven}}) }},
		{"right order", func(l *lab, f *findings) error { return measureOrders(l, f, []refinement{{"EC4", 16, alfven}}) }},
	})
	if err == nil || err.Error() != "2 of 3 checks failed" || strings.Count(text.String(), "FAIL") != 2 || !strings.Contains(text.String(), "pass") {
		t.Errorf("got %v after\n%s", err, &text)
	}
}

func TestRowsRefuseWrongResults(t *testing.T) {
	paper, tiny := solver.Norms{L1: 1e-6, L2: 2e-6}, solver.Norms{L1: 4e-13, L2: 5e-13}
	for _, r := range []row{
		tableRow("l1 too large", solver.Norms{L1: 1.03e-6, L2: 2e-6}, paper),
		tableRow("l2 too small", solver.Norms{L1: 1e-6, L2: 1.94e-6}, paper),
		tableRow("NaN", solver.Norms{L1: math.NaN(), L2: 2e-6}, paper),
		tableRow("above round-off", solver.Norms{L1: 4e-13, L2: 7e-13}, tiny),
		balanceRow(solver.Scheme{Name: "EC4"}, solver.EntropyRates{Change: -1, Production: 1, Scale: 10}),
		balanceRow(solver.Scheme{Name: "ES4"}, solver.EntropyRates{Change: 1, Production: -1, Scale: 10}),
		balanceRow(solver.Scheme{Name: "ES5"}, solver.EntropyRates{Change: -1, Production: 1 + 1e-10, Scale: 10}),
		decayRow("a rise", []float64{0, -2, -1}),
		decayRow("NaN on the way", []float64{0, -1, math.NaN(), -2}),
		balanceRow(solver.Scheme{Name: "ES5"}, solver.EntropyRates{Change: math.NaN(), Production: 1, Scale: 10}),
		tableRow("NaN in l2", solver.Norms{L1: 1e-6, L2: math.NaN()}, paper),
		tableRow("NaN at round-off", solver.Norms{L1: 4e-13, L2: math.NaN()}, tiny),
		atMost("NaN", math.NaN(), 1),
		percentAtMost("NaN", departure([]float64{1, math.NaN()}, 1), 1),
		orderRow("NaN", "ES5", 1, math.NaN()),
		decayRow("no fall", []float64{0, 0, 0}),
		plateauRow("no plateau", &outcome{time: []float64{0, 1, 7}, entropy: []float64{0, -1, -7}}),
	} {
		if r.pass {
			t.Errorf("%s passed with %s", r.what, r.ours)
		}
	}
}

// The limit is 1.1 times the error of an independent code of the same scheme.
func TestLimiterKeepsBalsara3Accurate(t *testing.T) {
	outcomes, err := newLab(Options{}).runAll([]trial{builtIn("balsara-3"), builtIn("balsara-3", "time.cfl=0.4")})
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range outcomes {
		exact, err := o.solve()
		if err != nil {
			t.Fatal(err)
		}
		if mean := floats.Distance(o.final()["rho"], exact.rho, 1) / 1000; len(exact.rho) != 1000 || !(mean <= 6.7e-2) {
			t.Errorf("CFL %g: mean error in rho %.3g on %d cells", o.Problem.Stepping.CFL, mean, len(exact.rho))
		}
	}
}
