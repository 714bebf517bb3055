package image

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/testing/effort"
	"rmhd/io/casefile"
	"rmhd/physics/synchrotron"
)

// glimpse makes a small map with few rays.
func glimpse(t *testing.T, s *reader.Snapshot, theta float64, limit int) *sky {
	t.Helper()
	g, _, err := newGlow(&picture.Shot{Snapshot: s, Slice: fixture.Must(reader.NewSlice(s.Mesh, nil))}, synchrotron.NewObserver(theta, 20, 0.6), "p")
	fixture.Check(t, err)
	m := newSky(g.observer, g.bounds(), g.widths(), 0, 16)
	m.rays = [2]int{4, 4}
	fixture.Check(t, g.shine(m, limit))
	return m
}

func TestLevelsLeaveNoMarks(t *testing.T) {
	// The pressure is level at the sides, where the last half of a cell is taken to be so.
	flow := func(cells, p string) []string {
		return fixture.Initial("B3=1; v1=0.6; p=4 + cos(pi*x/2) + "+p, "mesh.cells="+cells)
	}
	for name, run := range map[string]struct {
		*casefile.Case
		covered fixture.Covered
	}{
		"solid":    {fixture.Solid(flow("[24,16,16]", "cos(pi*y/3)*cos(pi*z/5)")...), fixture.Around(2, 0.9, 1, 1.5)},
		"cylinder": {fixture.Cylinder(flow("[32,1,32]", "cos(pi*z/3)")...), fixture.Around(2, 0.3, math.NaN(), 1)},
		"ball":     {fixture.Ball(flow("[32,32]", "cos(y)")...), fixture.Around(2, 1, 1)},
	} {
		s := fixture.Refined(t, run.Case, run.covered)
		got, want := glimpse(t, s, 55, 20000), glimpse(t, s.AtLevel(2), 55, reader.BandCells)
		for k := range got.planes {
			if gap := floats.Distance(got.planes[k], want.planes[k], math.Inf(1)) / floats.Max(want.planes[0]); !(gap < 3e-3) {
				t.Errorf("%s: plane %d differs from the uniform mesh's by %.2g of the peak", name, k, gap)
			}
		}
	}
}

func TestACoreOnTheTwelfthLevelShines(t *testing.T) {
	effort.Long(t)
	c := fixture.Cylinder("mesh.cells=[32,1,1]", "boundary.z=auto", "initial.B3=1", "initial.p=1e-30 + exp(-(x/1e-4)^2)")
	m := glimpse(t, fixture.Refined(t, c, fixture.Around(12, 0)), 90, reader.BandCells)
	want := m.Emission(new(synchrotron.NewSource(1, r3.Vec{}, r3.Vec{Z: 1})))[0] * math.Pi * 1e-8 * 3
	if !fixture.Near(flux(m)/want, 1, 0.02) {
		t.Errorf("the flux is %g, want %g", flux(m), want)
	}
}
