package reader_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/reader"
)

func TestThermalAndMagneticRatios(t *testing.T) {
	// With Γ = 3/2, ρh = 2 + 3*6 = 20 and the sound speed squared is 9/20; b² = 9 + (4/1.25)².
	s := fixture.Snapshot(t, fixture.Case("initial.rho=2", "initial.p=6", "initial.v1=-0.6", "initial.B1=3", "initial.B2=4"))
	for name, want := range map[string]float64{
		"temperature": 3, "beta": 12 / 19.24, "sigma": 19.24 / 20, "sigma_cold": 19.24 / 2, "mach": 0.75 / math.Sqrt(9.0/11),
	} {
		if got := fixture.Values(s, name)[5]; !fixture.Near(got, want, 1e-14) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestFormulasKnowTheRunAndEveryDataset(t *testing.T) {
	c := fixture.Solid("initial.rho=1 + x + 10*y + 100*z + t + 0*(w + lorentz + on)", "initial.v1=0.6",
		"params.w=3*dx*gamma", "params.lorentz=7", "params.on=true")
	s := fixture.Open(t, fixture.Run(t, c, 0.25))
	for _, text := range []string{"rho - (1 + x + 10*y + 100*z + t)", "w - 2.25", "on - 1",
		"max(vx, p) - temperature*RHO", "log10(p) + 1/sqrt(1 - speed^2) - 1.25"} {
		for _, cuts := range [][]string{nil, {"x=1.2", "z=2:"}} {
			if got := fixture.Largest(s, text, cuts...); !(got < 1e-13) {
				t.Errorf("%s is up to %g in %v", text, got, cuts)
			}
		}
	}
	if got, want := fixture.Values(s, "log_(p/rho)")[7], -math.Log10(fixture.Values(s, "rho")[7]); !fixture.Near(got, want, 1e-15) {
		t.Errorf("log_(p/rho) is %g, want %g", got, want)
	}
	var warnings []string
	s.Warn = func(message string) { warnings = append(warnings, message) }
	if alone, within := fixture.Values(s, "lorentz")[0], fixture.Values(s, "1*lorentz")[0]; alone != 1.25 ||
		within != 7 || len(warnings) != 1 {
		t.Errorf("lorentz is %g alone and %g in a formula, with the warnings %q", alone, within, warnings)
	}

	dir := t.TempDir()
	fixture.Write(t, dir, 0, c, 0, []string{"p", "jet"}, func(name string, dst []float64) error {
		for i := range dst {
			dst[i] = float64(len(name) + i)
		}
		return nil
	})
	s = fixture.Open(t, dir)
	if got := fixture.Values(s, "p*jet")[4]; got != 35 {
		t.Errorf("p*jet is %g", got)
	}
	for text, phrase := range map[string]string{
		"p/rho": "does not hold rho", "p*jte": "did you mean jet", "jett": "did you mean jet",
		"p +": "not a formula", "": "empty", "B": "write bmag",
		"log_p*2": "write log10(p)", "log_(p)*(jet)": "unknown function", "0,5*p": "decimal comma", "p*sigma": "computing sigma needs",
	} {
		_, err := s.Field(text)
		fixture.ExpectError(t, err, phrase)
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
			s := fixture.Snapshot(t, fixture.Solid(overrides...))
			errs = append(errs, fixture.Largest(s, "hypot(Jx - B1, J2 - B2, current3 - B3, current - bmag, vorticity2 - v2, vorticity - speed)"))
			if whole, part := fixture.Values(s, "current"), fixture.Values(s, "current", "z=0"); !slices.Equal(whole[:len(part)], part) {
				t.Error("a slice has another current than the whole")
			}
		}
		if !(errs[1] < 0.01 && errs[0]/errs[1] > 12) {
			t.Errorf("%s: errors %v", boundary, errs)
		}
	}
}

func TestASliceHasOnlyTheCurlAcrossIt(t *testing.T) {
	c, dir := fixture.Solid(), t.TempDir()
	c.Problem.Mesh.Cells[2] = 1 // the case's text keeps its 5
	fixture.Write(t, dir, 0, c, 0, reader.Components("B"), func(_ string, dst []float64) error {
		for i := range dst {
			dst[i] = float64(i % 4)
		}
		return nil
	})
	s := fixture.Open(t, dir)
	if got := fixture.Values(s, "current3")[5]; !fixture.Near(got, 2, 1e-14) {
		t.Errorf("current3 is %g", got)
	}
	_, err := s.Field("current")
	fixture.ExpectError(t, err, "derivatives along z")
}

func TestFormulasInLabels(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Case())
	for text, want := range map[string]string{"rho*v1^2/2": "ρ·v₁² / 2", "log_(p/rho)": "log₁₀ (p / ρ)", "p**2.5 - 1e3": "p^2.5 − 1e3"} {
		if got := fixture.Must(s.Field(text)).Label; got != want {
			t.Errorf("%s is labelled %q, want %q", text, got, want)
		}
	}
}
