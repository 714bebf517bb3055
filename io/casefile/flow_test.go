package casefile

import (
	"math"
	"strings"
	"testing"

	"rmhd/physics"
	"rmhd/solver"
)

func cube(t *testing.T, overrides ...string) *Case {
	t.Helper()
	return mustParse(t, sample, append(strings.Fields("mesh.cells=[12,10,9] mesh.lower=[0,0,0] mesh.upper=[2*pi,2*pi,2*pi] "+
		"boundary.y=periodic boundary.z=periodic initial.B1=0"), overrides...)...)
}

func TestPotentialGivesNoDivergence(t *testing.T) {
	for _, scheme := range solver.SchemeNames() {
		c := cube(t, "scheme.name="+scheme, "initial.A1=exp(sin(y + 2*z))*cos(x)", "initial.A2=noise(3)", "initial.A3=y + sin(x)*cos(3*y - z)")
		mesh := c.Problem.Mesh
		if c.Problem.Scheme.Traits().KeepsDivB {
			s, err := solver.New(c.Problem, solver.Options{})
			if err != nil || !(s.Diagnostics().DivB < 1e-15) || s.Projected() != 0 {
				t.Fatalf("CT5: error %v, or div B is not zero", err)
			}
			s.Close()
			continue
		}
		for _, cell := range [][3]int{{0, 0, 0}, {5, 4, 3}, {11, 9, 8}} {
			divergence, scale := 0.0, 0.0
			for axis := range 3 {
				field := func(by int) float64 {
					at := cell
					at[axis] = (at[axis] + by + mesh.Cells[axis]) % mesh.Cells[axis]
					return initialAt(c, at[0], at[1], at[2]).B[axis]
				}
				for r, weight := range c.Problem.Scheme.Traits().Derivative {
					term := weight * (field(r+1) - field(-r-1)) / mesh.Spacing(axis)
					divergence, scale = divergence+term, scale+math.Abs(term)
				}
			}
			if !(math.Abs(divergence) < 1e-13*scale) {
				t.Errorf("%s at %v: div B is %g among terms of %g", scheme, cell, divergence, scale)
			}
		}
	}
}

func TestPotentialAddsItsCurl(t *testing.T) {
	potential := []string{"initial.B1=100", "initial.A1=2*y + 3*z", "initial.A2=5*z + 7*x", "initial.A3=11*x + 17*y"}
	want := physics.Vec3{100 + 17 - 5, 3 - 11, 7 - 2}
	for _, c := range []*Case{cube(t, potential...), mustParse(t, sample, potential...)} {
		for i, got := range initialAt(c, 3, 2, 0).B {
			if !(math.Abs(got-want[i]) <= 1e-12) {
				t.Errorf("on %v cells B%d is %g, want %g", c.Problem.Mesh.Cells, i+1, got, want[i])
			}
		}
	}
}

func TestNoiseDependsOnTheCellAlone(t *testing.T) {
	c := cube(t, "initial.B2=noise(1)", "initial.B3=noise(2)")
	here := c.Problem.Initial(solver.Site{Cell: [3]int{1, 2, 3}}).B
	if here != initialAt(c, 1, 2, 3).B || here != initialAt(c, 13, -8, 3).B {
		t.Error("noise changes with the coordinates, or is not periodic")
	}
	if here[1] == here[2] || here == initialAt(c, 2, 1, 3).B {
		t.Error("two seeds or two cells have the same noise")
	}
}

func TestNozzle(t *testing.T) {
	const nozzle = "[inflow.y_lower]\nwhere = \"x < 1\"\nrho = 2\np = 3\nu2 = 0.75\n"
	c := mustParse(t, sample+nozzle, "inflow.y_lower.u2=0.75*t")
	inlet := c.Problem.Inlets[1][0]
	if got, want := inlet.State(siteOf(c, 0, -1, 0, 1)), (physics.Primitive{Rho: 2, P: 3, V: physics.Vec3{0, 0.6}}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	if !inlet.Where(siteOf(c, 1, -1, 0, 0)) || inlet.Where(siteOf(c, 2, -1, 0, 0)) || c.Problem.Inlets[1][1].State != nil {
		t.Error("the nozzle is in the wrong place")
	}
	for override, steady := range map[string][2]bool{
		"time.end=1": {true, true}, "inflow.y_lower.p=1+t": {true, false}, "inflow.y_lower.where=x<t": {true, false},
		"inflow.y_lower.A3=t*x": {true, false}, "params.A=0.5*cos(t)": {false, true},
	} {
		p := mustParse(t, sample+nozzle, override).Problem
		if got := [2]bool{p.SteadyInitial, p.Inlets[1][0].Steady}; got != steady {
			t.Errorf("%s: initial data and inlet are steady: %v, want %v", override, got, steady)
		}
	}
}

func TestStatesAllocateNothing(t *testing.T) {
	for _, rho := range []string{"2 + noise(1)", "9" + strings.Repeat(" + x", 200)} {
		c := mustParse(t, sample, "initial.A3=sin(x)*y", "initial.u1=t", "initial.rho="+rho)
		site := siteOf(c, 1, 2, 0, 0)
		if n := testing.AllocsPerRun(10, func() { c.Problem.Initial(site) }); n != 0 {
			t.Errorf("%g allocations for each site", n)
		}
	}
}

func BenchmarkInitial(b *testing.B) {
	c, err := Load("orszag-tang")
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		c.Problem.Initial(solver.Site{X: 1, Y: 2})
	}
}
