package preflight

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"rmhd/cases"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/io/casefile"
	"rmhd/physics"
	"rmhd/solver"
)

// load takes a case and its overrides, separated by spaces.
func load(t *testing.T, line string) *casefile.Case {
	t.Helper()
	words := strings.Fields(line)
	c, err := casefile.Load(words[0], words[1:]...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSolenoidalFieldsGetNoWarning(t *testing.T) {
	const waves = "initial.B1=3*sin(x)*cos(3*y) initial.B2=-cos(x)*sin(3*y)"
	for _, line := range append(cases.Names(),
		"orszag-tang mesh.cells=[8,8] "+waves,
		"orszag-tang mesh.cells=[8,8] scheme.name=EC2 initial.B1=0 initial.B2=0 initial.A3=sin(x)*sin(3*y)",
		"orszag-tang mesh.cells=[16,16] initial.B1=0 initial.B2=0 initial.A3=noise(1)",
		"orszag-tang initial.B1=70*sin(40*x)*cos(70*y) initial.B2=-40*cos(40*x)*sin(70*y)",
		"orszag-tang initial.B1=0 initial.B2=0",
		"orszag-tang initial.B1=1+1e-9*sin(x)",
		"blast initial.B1=r<3?-y/r:0 initial.B2=r<3?x/r:0",
		"blast initial.B1=y>0.3*x?1:-1 initial.B2=y>0.3*x?0.3:-0.3",
		"blast initial.B1=x initial.B2=-y",
		"blast-3d "+waves,
	) {
		if warning := DivergenceWarning(load(t, line)); warning != "" {
			t.Errorf("%s: %s", line, warning)
		}
	}
}

func TestMonopolesGetAWarningOnAnyMesh(t *testing.T) {
	for _, line := range []string{
		"orszag-tang mesh.cells=[8,8] initial.B1=sin(x)",
		"orszag-tang mesh.cells=[65536,65536] initial.B1=-sin(y)+0.01*sin(x)",
		"orszag-tang initial.B1=1e-12*sin(x) initial.B2=0",
		"orszag-tang initial.B1=x-pi initial.B2=pi-y",
		"orszag-tang initial.B1=sin(x) initial.A3=sin(x)*sin(y)",
		"riemann-1 mesh.cells=[1000000] initial.B1=x<0?1:1.1",
		"blast initial.B1=r<1?1:0",
		"blast initial.B1=x/r^2 initial.B2=2*y/r^2",
		"blast initial.B1=1+noise(1)",
		"blast-3d initial.B3=z",
	} {
		if DivergenceWarning(load(t, line)) == "" {
			t.Errorf("%s: no warning", line)
		}
	}
}

func TestCheckRefusesWhatTheSolverWould(t *testing.T) {
	const spot = " initial.p=abs(x-1)+abs(y-2)<0.05?-1:1"
	for line, want := range map[string]string{
		"orszag-tang mesh.cells=[200,200]" + spot:     "y = 1.9",
		"orszag-tang mesh.cells=[65536,65536]" + spot: "y = 1.9",
		"orszag-tang mesh.cells=[4,4]":                "thinner than the halo",
		"alfven time.dt=5*dx":                         "time.dt",
		"jet inflow.x_lower.p=abs(y-0.5)<0.1?-1:1":    "the inflow at x = ",
		"alfven initial.file=nowhere.h5":              "nowhere.h5",
	} {
		_, err := Check(load(t, line), 4, 1)
		if exit.Status(err) != exit.StatusBadInput || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want bad input with %q", line, err, want)
		}
	}
}

func TestCheckAndTheSolverAcceptTheSameFixedSteps(t *testing.T) {
	for _, line := range []string{
		"jet mesh.cells=[48,24]", "jet-axisymmetric mesh.cells=[24,1,48]", "blast-spherical mesh.cells=[100]",
		"pulsar-wind mesh.cells=[32,16]", "rotor mesh.cells=[32,32]", "orszag-tang mesh.cells=[24,32]",
	} {
		c := load(t, line)
		accepted, refused := 1e-6, 1e3
		for refused > 1.001*accepted {
			c.Problem.Stepping.FixedStep = math.Sqrt(accepted * refused)
			if _, err := Check(c, 1, 1); err == nil {
				accepted = c.Problem.Stepping.FixedStep
			} else {
				refused = c.Problem.Stepping.FixedStep
			}
		}
		for step, want := range map[float64]bool{0.998 * accepted: true, 1.002 * refused: false} {
			c.Problem.Stepping.FixedStep = step
			s, err := solver.New(c.Problem, solver.Options{Threads: 1})
			if err == nil {
				s.Close()
			}
			if (err == nil) != want {
				t.Errorf("%s: check accepts steps up to %g, and at %g the solver says %v", line, accepted, step, err)
			}
		}
	}
}

func TestTheAdvisedRanksDoFit(t *testing.T) {
	c := load(t, "orszag-tang mesh.cells=[65536,65536]")
	memory := machine.Memory{Bytes: 64 << 30, Source: "the node"}
	plan, err := NewPlan(c, 8, 1)
	if err != nil {
		t.Fatal(err)
	}
	refusal := plan.Fit(8, memory)
	if refusal == nil {
		t.Fatalf("%s fit into 64 GiB", Bytes(plan.TotalBytes()))
	}
	var ranks int
	_, advice, _ := strings.Cut(refusal.Error(), "at least")
	if _, err := fmt.Sscan(advice, &ranks); err != nil {
		t.Fatal(refusal, err)
	}
	for count, fits := range map[int]bool{ranks: true, ranks * 3 / 4: false} {
		if plan, err = NewPlan(c, count, 1); err != nil || (plan.Fit(8, memory) == nil) != fits {
			t.Errorf("%d ranks, where %d were advised: %v, %v", count, ranks, err, plan.Fit(8, memory))
		}
	}
}

func TestBytes(t *testing.T) {
	for n, want := range map[int64]string{12: "12 B", 1023: "0.999 KiB", 3 << 29: "1.5 GiB", 1 << 62: "4 EiB"} {
		if got := Bytes(n); got != want {
			t.Errorf("Bytes(%d) = %q, want %q", n, got, want)
		}
	}
}

func TestACheckOfAPotentialLooksAtFewCellsOfAHugeMeshAndAtAllOfASmallOne(t *testing.T) {
	for cells, want := range map[string]int{"[200,40]": 200 * 40, "[4096,4096]": 1 << 16} {
		c, err := casefile.Load("orszag-tang", "mesh.cells="+cells, "initial.A3=cos(y)")
		if err != nil {
			t.Fatal(err)
		}
		seen, initial := map[[3]int]bool{}, c.Problem.Initial
		c.Problem.Initial = func(site solver.Site) physics.Primitive {
			seen[site.Cell] = true
			return initial(site)
		}
		if err := sampleInitialData(c); err != nil || len(seen) != want {
			t.Errorf("%s: %d cells were seen (%v), want %d", cells, len(seen), err, want)
		}
	}
}
