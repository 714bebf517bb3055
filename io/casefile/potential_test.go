package casefile

import (
	"math"
	"strings"
	"testing"

	"rmhd/physics"
	"rmhd/solver"
)

const (
	cylinder = `mesh.geometry=cylindrical mesh.cells=[24,1,20] mesh.lower=[0,0,0] mesh.upper=[2,1,2] boundary.x=["axis","outflow"] boundary.z=outflow `
	ball     = `mesh.geometry=spherical mesh.cells=[24,32] mesh.lower=[0,0] mesh.upper=[2,pi] boundary.x=["axis","outflow"] boundary.y=axis `
	shell    = ball + `mesh.lower=[1,0] boundary.x=outflow mesh.map.x=log `
	line     = `mesh.cells=[24] mesh.lower=[1] mesh.upper=[2] boundary.x=outflow mesh.map.x=log `
)

func onMesh(t *testing.T, overrides string) *Case {
	t.Helper()
	const rest = "[physics]\ngamma = 1.5\n[initial]\nrho = 1\np = 1\nproject = false\n[time]\nend = 1\n"
	return mustParse(t, rest, strings.Fields(overrides)...)
}

func TestPotentialGivesNoDivergenceOnAnyMesh(t *testing.T) {
	const rough = "initial.A1=noise(1) initial.A2=noise(2)+x*y initial.A3=noise(3)+cos(x)"
	for _, mesh := range []string{
		ball + "mesh.map.x=exp(2*s) mesh.map.y=s+0.03*sin(2*pi*s)", ball + "mesh.map.y=exp(s)", ball + "mesh.cells=[5,7]",
		cylinder, ball, shell, cylinder + "mesh.map.x=exp(s) mesh.map.z=exp(s) boundary.z=periodic initial.A2=noise(2) ",
		shell + `mesh.upper=[2,pi/2] mesh.map.y=exp(s) boundary.y=["axis","equator"] `,
		shell + `mesh.cells=[12,10] mesh.upper=[2,pi/2] mesh.map.y=exp(2*s) boundary.y=["axis","equator"] `, shell + "mesh.cells=[12,7]",
		`mesh.cells=[10,11,12] mesh.lower=[0,0,0] mesh.upper=[1,2,3] mesh.map.x=exp(s) mesh.map.y=sinh(s) mesh.map.z=s+s^2/2 ` +
			`boundary.x=outflow boundary.y=outflow boundary.z=outflow `,
	} {
		s, err := solver.New(onMesh(t, rough+" "+mesh).Problem, solver.Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		if d := s.Diagnostics(); !(d.DivB < 1e-15 && d.FieldEnergy > 1) {
			t.Errorf("%s: div B is %g", mesh, d.DivB)
		}
		s.Close()
	}
}

func TestPotentialHasTheMetricTerms(t *testing.T) {
	axial := func(solver.Site) physics.Vec3 { return physics.Vec3{0, 0, 1} }
	none := func(solver.Site) physics.Vec3 { return physics.Vec3{} }
	monopole := func(s solver.Site) physics.Vec3 { return physics.Vec3{1 / (s.X * s.X)} }
	polar := func(s solver.Site) physics.Vec3 { return physics.Vec3{math.Cos(s.Y), -math.Sin(s.Y)} }
	for _, c := range []struct {
		overrides string
		want      func(solver.Site) physics.Vec3
		tolerance float64
	}{
		{cylinder + "initial.A2=r/2", axial, 1e-13},
		{cylinder + "initial.A2=r/2 mesh.map.x=exp(s) boundary.x=[\"axis\",\"reflect\"]", axial, 1e-7},
		{cylinder + "initial.A2=r*z/2", func(s solver.Site) physics.Vec3 { return physics.Vec3{-s.X / 2, 0, s.Z} }, 1e-13},
		{cylinder + "initial.A1=r*z initial.A3=-r^2", func(s solver.Site) physics.Vec3 { return physics.Vec3{0, 3 * s.X} }, 1e-13},
		{line + "mesh.geometry=cylindrical initial.A2=1", func(s solver.Site) physics.Vec3 { return physics.Vec3{0, 0, 1 / s.X} }, 1e-9},
		{line + "mesh.geometry=spherical initial.A3=tan(theta/2)/r", monopole, 1e-9},
		{ball + "initial.A3=r*sin(theta)/2", polar, 1e-6},
		{ball + "initial.A3=r*sin(theta)/2 mesh.map.x=exp(s)", polar, 3e-3},
		{ball + "initial.A3=r^2*sin(theta)*cos(theta) mesh.cells=[12,96]", func(s solver.Site) physics.Vec3 {
			return physics.Vec3{3*math.Cos(s.Y)*math.Cos(s.Y) - 1, -3 * math.Sin(s.Y) * math.Cos(s.Y)}.Times(s.X)
		}, 1e-4},
		{ball + "initial.A1=r*sin(theta)^2 initial.A2=r*sin(theta)*cos(theta)", none, 1e-5},
		{shell + "initial.A3=r*sin(theta)/2 mesh.cells=[24,96]", polar, 2e-9},
		{shell + `initial.A3=tan(theta/2)/r mesh.upper=[2,pi/2] boundary.y=["axis","equator"]`, monopole, 2e-10},
		{ball + "initial.A1=cos(theta) initial.A2=-sin(theta)", func(solver.Site) physics.Vec3 { return physics.Vec3{} }, 1e-6},
		{shell + "initial.A3=sin(theta)/r^2", func(s solver.Site) physics.Vec3 {
			return physics.Vec3{2 * math.Cos(s.Y) / (s.X * s.X * s.X), math.Sin(s.Y) / (s.X * s.X * s.X)}
		}, 2e-6},
	} {
		p, worst := onMesh(t, c.overrides), 0.0
		cells := p.Problem.Mesh.Cells
		for n := range p.Problem.Mesh.CellCount() {
			site := siteOf(p, n%cells[0], n/cells[0]%cells[1], n/cells[0]/cells[1], 0)
			for k, got := range p.Problem.Initial(site).B {
				worst = max(worst, math.Abs(got-c.want(site)[k]))
			}
		}
		if !(worst < c.tolerance) {
			t.Errorf("%s: B is off by %.2g", c.overrides, worst)
		}
	}
}
