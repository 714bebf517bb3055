package analysis

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/io/plot"
)

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

// largest returns the largest size of a field, or NaN if it has one.
func largest(s *Snapshot, name string, cuts ...string) (size float64) {
	for _, v := range values(s, name, cuts...) {
		size = max(size, math.Abs(v))
	}
	return size
}

func TestThermalAndMagneticRatios(t *testing.T) {
	// With Γ = 3/2, ρh = 2 + 3*6 = 20 and the sound speed squared is 9/20; b² = 9 + (4/1.25)².
	s := formulaSnapshot(t, newCase("initial.rho=2", "initial.p=6", "initial.v1=-0.6", "initial.B1=3", "initial.B2=4"))
	for name, want := range map[string]float64{
		"temperature": 3, "beta": 12 / 19.24, "sigma": 19.24 / 20, "sigma_cold": 19.24 / 2, "mach": 0.75 / math.Sqrt(9.0/11),
	} {
		if got := values(s, name)[5]; !near(got, want, 1e-14) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestFormulasKnowTheRunAndEveryDataset(t *testing.T) {
	c := solid("initial.rho=1 + x + 10*y + 100*z + t + 0*(w + lorentz + on)", "initial.v1=0.6", "params.w=3*dx*gamma", "params.lorentz=7", "params.on=true")
	s := open(t, formulaRun(t, c, 0.25))
	for _, text := range []string{"rho - (1 + x + 10*y + 100*z + t)", "w - 2.25", "on - 1", "max(vx, p) - temperature*RHO", "log10(p) + 1/sqrt(1 - speed^2) - 1.25"} {
		for _, cuts := range [][]string{nil, {"x=1.2", "z=2:"}} {
			if got := largest(s, text, cuts...); !(got < 1e-13) {
				t.Errorf("%s is up to %g in %v", text, got, cuts)
			}
		}
	}
	if got, want := values(s, "log_(p/rho)")[7], -math.Log10(values(s, "rho")[7]); !near(got, want, 1e-15) {
		t.Errorf("log_(p/rho) is %g, want %g", got, want)
	}
	var warnings []string
	s.warn = func(message string) { warnings = append(warnings, message) }
	if alone, within := values(s, "lorentz")[0], values(s, "1*lorentz")[0]; alone != 1.25 || within != 7 || len(warnings) != 1 {
		t.Errorf("lorentz is %g alone and %g in a formula, with the warnings %q", alone, within, warnings)
	}

	dir := t.TempDir()
	write(t, dir, 0, c, 0, []string{"p", "jet"}, func(name string, dst []float64) error {
		for i := range dst {
			dst[i] = float64(len(name) + i)
		}
		return nil
	})
	s = open(t, dir)
	if got := values(s, "p*jet")[4]; got != 35 {
		t.Errorf("p*jet is %g", got)
	}
	for text, phrase := range map[string]string{
		"p/rho": "does not hold rho", "p*jte": "did you mean jet", "jett": "did you mean jet", "p +": "not a formula", "": "empty", "B": "write bmag",
		"log_p*2": "write log10(p)", "log_(p)*(jet)": "unknown function", "0,5*p": "decimal comma", "p*sigma": "computing sigma needs",
	} {
		_, err := s.field(text)
		expectError(t, err, phrase)
	}
}

func TestCurlsConvergeAtFourthOrder(t *testing.T) {
	// The Arnold-Beltrami-Childress field is its own curl.
	abc := []string{"sin(z) + 2*cos(y)", "3*sin(x) + cos(z)", "2*sin(y) + 3*cos(x)"}
	for _, boundary := range []string{"periodic", "outflow"} {
		var errs []float64
		for _, n := range []int{8, 16} {
			overrides := []string{fmt.Sprintf("mesh.cells=[%d,%d,%d]", 2*n, 3*n, n), `mesh.upper=["2*pi","2*pi","2*pi"]`}
			for axis, text := range abc {
				overrides = append(overrides, fmt.Sprintf("boundary.%c=%s", 'x'+axis, boundary),
					fmt.Sprintf("initial.B%d=%s", axis+1, text), fmt.Sprintf("initial.v%d=(%s)/10", axis+1, text))
			}
			s := formulaSnapshot(t, solid(overrides...))
			errs = append(errs, largest(s, "hypot(Jx - B1, J2 - B2, current3 - B3, current - bmag, vorticity2 - v2, vorticity - speed)"))
			if whole, part := values(s, "current"), values(s, "current", "z=0"); !slices.Equal(whole[:len(part)], part) {
				t.Error("a slice has another current than the whole")
			}
		}
		if !(errs[1] < 0.01 && errs[0]/errs[1] > 12) {
			t.Errorf("%s: errors %v", boundary, errs)
		}
	}
}

func TestASliceHasOnlyTheCurlAcrossIt(t *testing.T) {
	c, dir := solid(), t.TempDir()
	c.Problem.Mesh.Cells[2] = 1 // the case's text keeps its 5
	write(t, dir, 0, c, 0, components("B"), func(_ string, dst []float64) error {
		for i := range dst {
			dst[i] = float64(i % 4)
		}
		return nil
	})
	s := open(t, dir)
	if got := values(s, "current3")[5]; !near(got, 2, 1e-14) {
		t.Errorf("current3 is %g", got)
	}
	_, err := s.field("current")
	expectError(t, err, "derivatives along z")
	if figureOf(t, Picture{Lines: "B"}, dir).Panels[0].(plot.Map).Lines.Solenoidal {
		t.Error("the field in a slice is taken to have no divergence")
	}
}

func TestRoundOffIsFlatButAWeakFieldIsNot(t *testing.T) {
	dir := formulaRun(t, newCase("initial.v3=1e-26*(x > 1)", "initial.B1=1e-20*(1 + y)", "initial.B3=1e-36*x"), 0)
	for name, flat := range map[string]bool{"v3": true, "B3": true, "current2": true, "B1": false, "current3": false} {
		graph := figureOf(t, Picture{Fields: []string{name}, Cuts: []string{"y"}}, dir).Panels[0].(plot.Graph)
		m := figureOf(t, Picture{Fields: []string{name}}, dir).Panels[0].(plot.Map)
		if size := largest(open(t, dir), name); size < graph.Y.RoundOff != flat || size < m.RoundOff != flat {
			t.Errorf("%s reaches %g, and its round-off is %g", name, size, graph.Y.RoundOff)
		}
	}
}

func TestWarningsOfAPicture(t *testing.T) {
	dir := formulaRun(t, newCase("initial.B3=1"), 0)
	for phrase, p := range map[string]Picture{"lacks \"⊙\"": {Title: "M⊙"}, "B1 and B2 are zero": {Lines: "b"}} {
		var warnings string
		p.Paths, p.DPI, p.Warn = []string{dir}, 36, func(message string) { warnings += message }
		if _, err := p.Save(); err != nil || !strings.Contains(warnings, phrase) {
			t.Errorf("got %q and error %v, want %q", warnings, err, phrase)
		}
	}
}

func TestFormulasInLabelsAndFileNames(t *testing.T) {
	s := formulaSnapshot(t, newCase())
	for text, want := range map[string]string{"rho*v1^2/2": "ρ·v₁² / 2", "log_(p/rho)": "log₁₀ (p / ρ)", "p**2.5 - 1e3": "p^2.5 − 1e3"} {
		if got := must(s.field(text)).label; got != want {
			t.Errorf("%s is labelled %q, want %q", text, got, want)
		}
	}
	if fileWord("p/rho") != "p_over_rho" || fileWord("p*rho") == fileWord("p+rho") || len(fileWord(strings.Repeat("p+", 500))) > 50 {
		t.Errorf("got %s, %s and %s", fileWord("p/rho"), fileWord("p*rho"), fileWord("p+rho"))
	}
}

func TestGrowthRates(t *testing.T) {
	rows := "time,energy_field,energy_kinetic,energy_added,Mode,wave\n"
	for i := range 41 {
		time := float64(i) / 10
		rows += fmt.Sprintf("%v,0,%v,0,%v,%v\n", time, 1e-9*math.Exp(3*min(max(time, 1), 3)), -math.Exp(-time/4), math.Cos(time))
	}
	path := filepath.Join(t.TempDir(), "history.csv")
	check(t, os.WriteFile(path, []byte(rows), 0o600))
	fit := func(span plot.Range, fields ...string) (report string, err error) {
		_, err = Picture{Paths: []string{path}, Fields: fields, Fit: &span, DPI: 36, Warn: ignore, Report: func(line string) { report += line + "\n" }}.Save()
		return report, err
	}
	report := strings.Split(must(fit(plot.Range{Min: 1, Max: 3})), "\n")
	if len(report) != 3 || !strings.HasPrefix(report[0], "energy_kinetic: growth rate 3, from 21 rows") || !strings.HasPrefix(report[1], "Mode: growth rate -0.25,") {
		t.Errorf("got %q", report)
	}
	if got := must(fit(plot.Range{Min: 2, Max: math.NaN()}, "log_mode")); !strings.Contains(got, "rate -0.25, from 21 rows between t = 2 and 4") {
		t.Errorf("got %q", got)
	}
	for column, phrase := range map[string]string{"energy_field": "is 0 at t = 1", "wave": "changes sign at t = 1.6", "absent": "no column"} {
		_, err := fit(plot.Range{Min: 1, Max: 3}, column)
		expectError(t, err, phrase)
	}
	_, err := fit(plot.Range{Min: 5, Max: 6})
	expectError(t, err, "runs from t = 0 to 4")
}
