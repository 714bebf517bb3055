package exact

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/io/casefile"
	"rmhd/physics/riemann"
)

func load(t *testing.T, name string, overrides ...string) *casefile.Case {
	t.Helper()
	c, err := casefile.Load(name, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestJumpIsLocated(t *testing.T) {
	for formula, want := range map[string]float64{"x < 0 ? 1 : 0.1": 0, "x <= 0.1234 ? 1 : 0.1": 0.1234, "0.55 - 0.45*sign(x)": 0} {
		for _, cells := range []string{"mesh.cells=[10]", "mesh.cells=[11]"} {
			line, err := SolveLine(load(t, "riemann-4", cells, "initial.B2=1", "initial.rho=1", "initial.p="+formula).Problem)
			if err != nil {
				t.Fatal(err)
			}
			if !(math.Abs(line.Origin-want) <= 1e-15) {
				t.Errorf("%s, %s: jump at %g, want %g", formula, cells, line.Origin, want)
			}
		}
	}
}

func TestOtherCasesAreRefused(t *testing.T) {
	for cause, args := range map[string][]string{
		"one-dimensional": {"blast"},
		"third state":     {"riemann-4", "initial.rho=x < 0.5 ? 1 : 2"},
		"uniform":         {"riemann-4", "initial.rho=1", "initial.p=1", "initial.B2=0"},
		"div B":           {"riemann-4", "initial.B1=x < 0 ? 1 : 2"},
		"periodic":        {"riemann-4", "boundary.x=periodic"},
		"equator":         {"riemann-4", "scheme.name=CT5", "boundary.x=equator"},
		"heating":         {"riemann-4", "scheme.name=CT5", "source.heating=-p"},
		"spherical":       {"riemann-4", "scheme.name=CT5", "mesh.geometry=spherical", "mesh.lower=[1]", "mesh.upper=[2]"},
		"reflect":         {"riemann-4", "boundary.x=reflect", "time.end=3"},
	} {
		c := load(t, args[0], args[1:]...)
		if _, err := Profile(c.Problem, nil, c.End); !errors.Is(err, riemann.ErrNotRiemann) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want the cause %q", args, err, cause)
		}
	}
}

func TestProfileInterpolatesTheSolution(t *testing.T) {
	c := load(t, "riemann-2", "mesh.cells=[16]")
	line, err := SolveLine(c.Problem)
	if err != nil {
		t.Fatal(err)
	}
	for _, time := range []float64{0, c.End, 2} {
		points := line.Profile(time)
		if points[0].X != -0.5 || points[len(points)-1].X != 0.5 {
			t.Errorf("t = %g: the profile runs from %g to %g", time, points[0].X, points[len(points)-1].X)
		}
		for i, b := range points[1:] {
			a := points[i]
			if !(a.X <= b.X) {
				t.Fatalf("t = %g: x falls from %g to %g", time, a.X, b.X)
			}
			if want := line.stateAt((a.X+b.X)/2, time).Rho; a.X < b.X && !(math.Abs((a.Rho+b.Rho)/2-want) <= 1e-6*want) {
				t.Fatalf("t = %g: rho is %g between %+v and %+v", time, want, a, b)
			}
		}
	}
}

func TestTubeAlongZ(t *testing.T) {
	along := load(t, "riemann-4", "mesh.cells=[1,1,1000]", "mesh.lower=[0,0,-1.25]", "mesh.upper=[1,1,1.25]",
		"boundary.y=outflow", "boundary.z=outflow",
		"initial.rho=z < 0 ? 1 : 0.1", "initial.p=z < 0 ? 10 : 1", "initial.B2=z < 0 ? 2 : 0")
	got, err := Profile(along.Problem, nil, 1)
	want, wantErr := Profile(load(t, "riemann-4").Problem, nil, 1)
	if err := errors.Join(err, wantErr); err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(got, want, func(z, x riemann.Point) bool {
		return z.X == x.X && z.Rho == x.Rho && z.V[2] == x.V[0] && z.V[0] == 0 && z.B[1] == x.B[1]
	}) {
		t.Error("the tube along z differs from the one along x")
	}
}

func TestGivenSolutionIsSampledOnAStretchedMesh(t *testing.T) {
	c := load(t, "alfven", "scheme.name=CT5", "mesh.cells=[32]", "mesh.map.x=sinh(s)")
	points, err := Profile(c.Problem, c.Exact, 0)
	if err != nil || !(points[0].X > 0 && points[len(points)-1].X < 1) {
		t.Errorf("%d points, error %v", len(points), err)
	}
}
