package reader_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/casefile"
	"rmhd/solver"
)

func TestDivergenceOfAPolynomialFromTheFieldAlone(t *testing.T) {
	// CT5's lies at the upper corner of each cell.
	for scheme, shift := range map[string]float64{"ES5": 0, "CT5": 0.5} {
		power := map[string]float64{"ES5": 5, "CT5": 2}[scheme]
		s := fixture.Snapshot(t, fixture.Case("mesh.cells=[20,18]", fmt.Sprint("initial.B1=x^", power), "initial.B2=-y^2",
			`output.fields=["B1","B2","B3"]`, "scheme.name="+scheme))
		inside := []string{"x=0.4:1.6", "y=0.6:2.4"}
		got := fixture.Values(s, "divb", inside...)
		for offset, cell := range reader.Cells(fixture.Must(reader.NewSlice(s.Mesh, inside)).Box) {
			site := reader.SiteAt(s.Mesh, cell, 0)
			if want := power*math.Pow(site.X+shift*s.Mesh.Spacing(0),
				power-1) - 2*(site.Y+shift*s.Mesh.Spacing(1)); !(math.Abs(got[offset]-want) < 1e-12) {
				t.Fatalf("%s: div B in cell %v is %v, want %v", scheme, cell, got[offset], want)
			}
		}
	}
}

// Any window of a snapshot must give what the running solver gave on the whole mesh.
func TestComputedFieldsMatchThoseOfTheRun(t *testing.T) {
	rough := []string{"initial.rho=2 + sin(9*x*y + 5*z + 20*t)", "initial.p=x + y > 2 ? 2 : 1",
		"initial.v1=0.4*cos(5*y)", "initial.v2=0.3*sin(7*x)",
		"initial.B1=sin(3*x + y + 9*t)", "initial.B2=cos(4*y - x)", "initial.B3=0.3*z"}
	flat := func(overrides ...string) *casefile.Case {
		return fixture.Case(slices.Concat(rough, []string{"mesh.cells=[19,17]"}, overrides)...)
	}
	for name, c := range map[string]*casefile.Case{
		"periodic": flat("boundary.x=periodic", "boundary.y=periodic"),
		"walls":    flat(`boundary.x=["inflow","reflect"]`, `boundary.y=["reflect","inflow"]`, "scheme.name=ES4"),
		"nozzle": flat("boundary.y=periodic", "inflow.x_lower.where=y < 1", "inflow.x_lower.rho=1 + 9*t", "inflow.x_lower.p=3",
			"inflow.x_lower.B1=y + t"),
		"3D": fixture.Solid(append(rough, "mesh.cells=[9,8,11]", "boundary.z=periodic", "scheme.name=ES3")...),
		"3D, stretched": fixture.Solid(append(rough, "mesh.cells=[6,7,24]", "boundary.z=periodic",
			"mesh.map.z=s + sin(2*pi*s)/20", "mesh.map.x=exp(s)")...),
		"hot, with a tracer and sources": flat("physics.eos=taub-mathews", "physics.tracers=dye",
			"initial.dye=x > 1", "source.f1=rho", "source.heating=-p",
			`boundary.y=["equator","outflow"]`),
		"cylindrical": fixture.Cylinder(append(rough, "mesh.cells=[26,1,24]", "mesh.map.z=sinh(2*s)", `boundary.z=["equator","outflow"]`,
			"inflow.z_lower.where=r < 1", "inflow.z_lower.rho=1", "inflow.z_lower.p=3", "inflow.z_lower.B2=r")...),
		"spherical": fixture.Ball(append(rough, "mesh.map.x=sinh(2*s)")...),
		"wind":      fixture.Ball(append(rough, "mesh.lower=[0.2,0]", "mesh.map.x=log", `boundary.x=["inflow","outflow"]`)...),
	} {
		t.Run(name, func(t *testing.T) {
			c.Problem.Project = false // so that there is a divergence to find
			run := fixture.Must(solver.New(c.Problem, solver.Options{Threads: 1}))
			defer run.Close()
			fixture.Check(t, run.Step(0.01))
			dir := t.TempDir()
			fixture.Write(t, dir, 0, c, run.Diagnostics().Time, reader.PrimitiveNames(), run.Field)
			s, whole := fixture.Open(t, dir), decomp.Block{Size: c.Problem.Mesh.Cells}
			for _, field := range []string{"divb", "entropy_production"} {
				want := make([]float64, whole.CellCount())
				fixture.Check(t, run.Field(field, want))
				for _, box := range windows(whole) {
					got := fixture.Must(fixture.Must(s.Field(field)).Read.All(box))
					for offset, cell := range reader.Cells(box) {
						if miss := math.Abs(got[offset]-want[reader.OffsetIn(whole, cell)]) / slices.Max(want); !(miss >= 0 && miss < 1e-10) {
							t.Fatalf("%s in cell %v of %v is off by %g of its largest value", field, cell, box, miss)
						}
					}
				}
			}
		})
	}
}

// windows returns the box, some planes along each axis, and two corners.
func windows(whole decomp.Block) []decomp.Block {
	one := [3]int{1, 1, 1}
	boxes := []decomp.Block{whole, {Size: one}, {Start: [3]int{0, whole.Size[1] - 1, whole.Size[2] - 1}, Size: one}}
	for axis, n := range whole.Size {
		for _, at := range []int{0, 1, min(11, n-1), n / 2, n - 1} {
			if n > 1 {
				plane := whole
				plane.Start[axis], plane.Size[axis] = at, 1
				boxes = append(boxes, plane)
			}
		}
	}
	return boxes
}
