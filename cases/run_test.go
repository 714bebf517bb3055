package cases_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/cases"
	"rmhd/internal/platform/vector"
	"rmhd/io/casefile"
	"rmhd/solver"
)

func load(t testing.TB, name string, overrides ...string) *casefile.Case {
	t.Helper()
	c, err := casefile.Load(name, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// small keeps the shape of a case's mesh, with as few cells along its longest side as its stretch allows.
func small(t *testing.T, name string) *casefile.Case {
	t.Helper()
	cells := load(t, name).Problem.Mesh.Cells
	directions := len(slices.DeleteFunc(slices.Clone(cells[:]), func(n int) bool { return n == 1 }))
	for longest := []int{64, 40, 12}[directions-1]; ; longest += longest / 2 {
		var counts []string
		for _, n := range cells {
			counts = append(counts, fmt.Sprint(max(n*longest/slices.Max(cells[:]), 1)))
		}
		overrides := []string{"mesh.cells=[" + strings.Join(counts, ",") + "]"}
		switch name { // the slow tests run all of these
		case "blandford-mckee":
			overrides = append(overrides, "time.end=1.05")
		case "jet-refined":
			overrides = []string{"mesh.cells=[16,1,40]", "time.end=10"}
		}
		c, err := casefile.Load(name, overrides...)
		if err == nil {
			return c
		} else if longest > slices.Max(cells[:]) {
			t.Fatal(err)
		}
	}
}

func begin(t testing.TB, c *casefile.Case) *solver.Solver {
	t.Helper()
	s, err := solver.New(c.Problem, solver.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// run returns the solver at the end of the case, and how it started.
func run(t *testing.T, c *casefile.Case) (*solver.Solver, solver.Diagnostics) {
	t.Helper()
	s := begin(t, c)
	start := s.Diagnostics()
	for s.Diagnostics().Time < c.End {
		if err := s.Step(c.NextOutput(s.Diagnostics().Time)); err != nil {
			t.Fatal(err)
		}
	}
	return s, start
}

func TestEveryCaseRunsToItsPinnedEnd(t *testing.T) {
	for _, name := range cases.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := small(t, name)
			s, start := run(t, c)
			end := s.Diagnostics()
			if !(start.DivB <= 1e-13) {
				t.Errorf("div B starts at %g", start.DivB)
			}
			if end.Time != c.End || !(end.MinRho > 0 && end.MinP > 0 && end.MaxLorentz > 1 && end.EntropyProduced > 0) {
				t.Errorf("it ends with %+v", end)
			}
			if magnifiesRoundOff(name) && (s.Vector() == "none" || vector.CompilerFuses()) {
				t.Skip("its pinned result needs the rounding of the vector paths, and scalar code that is not fused")
			}
			checkPinned(t, name, moments(t, c, s))
		})
	}
}

func TestAResolvedCaseRunsAsItsSource(t *testing.T) {
	t.Parallel()
	for _, name := range cases.Names() {
		c := small(t, name)
		resolved, err := casefile.Parse([]byte(c.TOML()), "case.toml", nil)
		if err != nil {
			t.Fatal(err)
		}
		c.End = c.Problem.StartTime + (c.End-c.Problem.StartTime)/20
		resolved.End = c.End
		s, _ := run(t, c)
		if again, _ := run(t, resolved); again.Diagnostics() != s.Diagnostics() {
			t.Errorf("%s: the resolved case ends with %+v, not %+v", name, again.Diagnostics(), s.Diagnostics())
		}
	}
}

// Table 2 of Wu and Shu gives 8.59e-6 for ES5 on 32 cells.
func TestAlfvenHasThePapersError(t *testing.T) {
	c := load(t, "alfven", "mesh.cells=32")
	s, _ := run(t, c)
	if got := s.Errors(c.Exact)["v2"].L1; !(math.Abs(got/8.59e-6-1) < 0.02) {
		t.Errorf("the l1 error in v2 is %g", got)
	}
}

func TestSolverFindsNoDivergenceInAPotential(t *testing.T) {
	field := []string{"mesh.cells=[24,20]", "time.end=0", "initial.B1=0", "initial.B2=0", "initial.A3=exp(sin(x + 2*y)) + 0.1*noise(1)"}
	for _, scheme := range solver.SchemeNames() {
		if _, start := run(t, load(t, "orszag-tang", append(field, "scheme.name="+scheme)...)); !(start.DivB < 1e-14) {
			t.Errorf("%s: div B is %g", scheme, start.DivB)
		}
	}
}

// The nozzle starts at rest, so only a state that follows the time makes a jet.
func TestJetComesFromItsNozzle(t *testing.T) {
	const nx, ny = 20, 60
	s, _ := run(t, load(t, "jet", fmt.Sprintf("mesh.cells=[%d,%d]", nx, ny), "mesh.lower=[0,-6]", "mesh.upper=[4,6]", "time.end=4"))
	lorentz := make([]float64, nx*ny)
	if err := s.Field("lorentz", lorentz); err != nil {
		t.Fatal(err)
	}
	if axis, far := lorentz[nx*ny/2], lorentz[0]; !(math.Abs(axis/7-1) <= 0.05) || !(far <= 1.001) {
		t.Errorf("the Lorentz factor is %g at the nozzle and %g far from it", axis, far)
	}
}
