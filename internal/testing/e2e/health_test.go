package e2e

import (
	"slices"
	"strings"
	"testing"

	"rmhd/io/snapshot"
)

func TestARunThatCannotGoOnSavesItsLastGoodState(t *testing.T) {
	t.Parallel()
	// The inflow turns unphysical on the way, which only the last rank sees.
	const spoiled = "riemann-1 mesh.cells=[60] boundary.x=[outflow,inflow] initial.p=t<0.05?1:-1"
	for _, line := range []string{spoiled, "balsara-3 mesh.cells=[60] scheme.name=ES5 scheme.positivity=false"} {
		dir := t.TempDir()
		everyRankExits(t, 3, 1, runArgs(dir, line), "cell", "the last good state")
		s, paths := summaryOf(dir), must(snapshot.List(dir))
		last := must(snapshot.Open(paths[len(paths)-1]))
		if s.Status != "failed" || last.Step != s.Steps || len(checkpointsOf(dir)) != 1 || line == spoiled && s.Steps == 0 {
			t.Errorf("%s: the last snapshot is of step %d, with %+v", line, last.Step, s)
		}
		for _, p := range must(last.ReadAll("p")) {
			if !(p > 0) {
				t.Fatalf("%s: the saved state has p = %g", line, p)
			}
		}
		check(t, last.Close())
		if line != spoiled {
			continuesExactly(t, alone, dir, line+" scheme.positivity=true", s.Steps)
		}
	}
}

func TestWarningsReachTheLogAndTheSummaryAndOutliveARestart(t *testing.T) {
	t.Parallel()
	for line, phrase := range map[string]string{
		"orszag-tang mesh.cells=[32,32] initial.B1=0.1*sin(x) time.max_steps=2":     "initial div B is not zero",
		"blast params.B0=20 mesh.cells=[16,16] time.max_steps=25":                   "doubtful: the positivity limiter",
		"orszag-tang mesh.cells=[96,96] initial.B1=noise(1) time.max_steps=0":       "doubtful: div B",
		"orszag-tang mesh.cells=[16,16] initial.p=1 time.cfl=1 time.max_steps=25":   "total energy had drifted",
		"riemann-2 mesh.cells=[50] time.max_steps=25":                               "should be constant in 1D",
		"rotor mesh.cells=[16,16] initial.B1=x time.max_steps=1":                    "the projection that removed it changed B",
		"rotor mesh.cells=[16,16] initial.B1=x initial.project=no time.max_steps=1": "stays so since initial.project is false",
	} {
		dir := t.TempDir()
		run(t, 2, dir, line).Expect(t, 0, "warning: ", phrase)
		run(t, alone, dir, line+" time.max_steps=26 --restart").Expect(t, 0)
		if warnings := strings.Join(summaryOf(dir).Warnings, "\n"); !strings.Contains(warnings, phrase) {
			t.Errorf("%s warns of %q", line, warnings)
		}
	}
}

func TestEachWarningStandsAlone(t *testing.T) {
	t.Parallel()
	const line = "jet mesh.cells=[16,16] boundary.y=reflect initial.B2=1 initial.project=no history.m=rho*lorentz time.max_steps=0 --threads 1"
	warnings := summaryOf(finish(t, alone, line)).Warnings
	for _, phrase := range []string{"side y_lower", "side y_upper", "lorentz is the parameter"} {
		i := slices.IndexFunc(warnings, func(warning string) bool { return strings.Contains(warning, phrase) })
		if i < 0 || strings.Contains(warnings[i], "\n") {
			t.Errorf("%s: %q", phrase, warnings)
		}
	}
}

func TestThePapersCasesStayQuietOnCoarseGrids(t *testing.T) {
	t.Parallel()
	for _, line := range []string{
		"alfven mesh.cells=[16]", "riemann-1 mesh.cells=[50]", "riemann-2 mesh.cells=[50]", "riemann-3 mesh.cells=[50]",
		"riemann-4 mesh.cells=[50]", "balsara-3 mesh.cells=[32]", "balsara-3 mesh.cells=[100]",
		"blast mesh.cells=[32,32]", "orszag-tang mesh.cells=[16,16]", "orszag-tang mesh.cells=[32,32]", "shock-cloud mesh.cells=[42,30]",
	} {
		if warnings := summaryOf(finish(t, alone, line+" scheme.name=CT5 time.cfl=auto --threads 1")).Warnings; len(warnings) > 0 {
			t.Errorf("%s with CT5: %v", line, warnings)
		}
		for _, warning := range summaryOf(finish(t, alone, line+" --threads 1")).Warnings {
			if !strings.Contains(warning, "scheme.name=CT5 does") {
				t.Errorf("%s: %s", line, warning)
			}
		}
	}
}

func TestTheLogEndsWithTheWorstFigures(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := run(t, alone, dir, "orszag-tang mesh.cells=[16,16] scheme.name=ES5 initial.p=1 time.cfl=1 time.max_steps=40").Expect(t, 0)
	warnings := summaryOf(dir).Warnings
	if strings.Count(r.Stderr, "had drifted") != 2 || len(warnings) == 0 || !strings.HasSuffix(r.Stderr, warnings[len(warnings)-1]+"\n") {
		t.Errorf("the summary has %q, and the log\n%s", warnings, r.Stderr)
	}
}
