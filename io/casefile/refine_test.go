package casefile

import (
	"strings"
	"testing"

	"rmhd/decomp"
)

const refinable = "scheme.name=CT5 mesh.cells=[16,8] "

func TestBadRefinementIsRefusedByName(t *testing.T) {
	for overrides, want := range map[string]string{
		"refine.levels=13":                                   "refine.levels = 13: the limit is 12 levels",
		"refine.levels=1.5":                                  "not a whole number",
		"refine.levels=1 scheme.name=ES3":                    "needs the scheme CT5, not ES3",
		"refine.levels=1 mesh.cells=[100,18]":                "the nearest is 104 x 16",
		"refine.tolerance=0.1":                               "it needs refine.levels",
		"refine.levels=1 refine.tolerance=0":                 "refine.tolerance = 0: it must be positive",
		"refine.levels=2 refine.at_least=3":                  "above refine.levels",
		"refine.levels=2 refine.at_least=2 refine.at_most=1": "above refine.at_most",
		"refine.levels=2 refine.at_most=-1":                  "cannot be negative",
		"refine.levels=2 refine.at_least=rhoo>1":             "did you mean rho?",
		"refine.levels=2 history.level=1":                    "has the column level already",
		"refine.levels=12 mesh.cells=[16384,16384]":          "level 12 would have",
		"mesh.numlevel=3":                                    "refine.levels",
	} {
		_, err := Parse([]byte(sample), "sample.toml", strings.Fields(refinable+overrides))
		wantError(t, err, want)
	}
}

func TestAnOverrideTurnsRefinementOff(t *testing.T) {
	refined := mustParse(t, sample, strings.Fields(refinable+"refine.levels=2 refine.at_least=sigma>1")...).TOML()
	for _, override := range []string{"refine.levels=0", "refine.levels=auto", "refine=auto"} {
		if got, want := mustParse(t, refined, override).TOML(), mustParse(t, sample, strings.Fields(refinable)...).TOML(); got != want {
			t.Errorf("%s leaves\n%s", override, got)
		}
	}
	if again := mustParse(t, refined).TOML(); again != refined {
		t.Errorf("the resolved case reads back as\n%s", again)
	}
}

// So does dx on the finest level, and with it the fixed step.
func TestALevelHasTheDataOfAUniformMeshOfItsSpacing(t *testing.T) {
	const data = refinable + "initial.rho=2+noise(1) initial.A3=sin(3*x)*y^3+1e-3*noise(2) initial.A1=cos(x+y) time.dt=0.1*dx initial.p=1+dy "
	refined := mustParse(t, sample, strings.Fields(data+"refine.levels=2")...)
	uniform := mustParse(t, sample, strings.Fields(data+"mesh.cells=[64,32]")...)
	if got, want := refined.Problem.Stepping.FixedStep, uniform.Problem.Stepping.FixedStep; got != want {
		t.Errorf("the step is %v, want %v", got, want)
	}
	finest := refined.Problem.Mesh.Refined(2)
	for cell := range (decomp.Block{Size: finest.Cells}).Widened([3]int{3, 3}).Cells() {
		// The base comes between, for the levels share what they remember of a potential.
		initialAt(refined, cell[0], cell[1], 0)
		if got, want := refined.Problem.Initial(finest.Site(cell, 0)), initialAt(uniform, cell[0], cell[1], 0); got != want {
			t.Fatalf("cell %v has %v, want %v", cell, got, want)
		}
	}
}

func TestARestartKeepsTheLevelsOnWhichAFormulaDepends(t *testing.T) {
	restart := func(shared, was, now string) error {
		saved := mustParse(t, sample, strings.Fields(refinable+shared+was)...).TOML()
		_, err := mustParse(t, sample, strings.Fields(refinable+shared+now)...).CheckRestart(saved)
		return err
	}
	if err := restart("time.dt=0.1*dx ", "refine.levels=1", "refine.levels=3 refine.tolerance=0.1 refine.at_most=x"); err != nil {
		t.Error(err)
	}
	wantError(t, restart("source.f1=tanh(x/dx) ", "refine.levels=1", "refine.levels=2"), "changes dx, dy and dz, and so source.f1")
	wantError(t, restart("", "", "refine.levels=2"), "to turn refinement on or off")
}
