package solver

import (
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// polarShell has n cells in θ, from a pole to the other or to the equator.
func polarShell(t testing.TB, n int, far halo.Boundary, initial StateFunc, maps ...func(float64) float64) Problem {
	end := map[halo.Boundary]float64{halo.Axis: math.Pi, halo.Equator: math.Pi / 2}[far]
	p := gridded(t, decomp.Spherical, [3]int{12, n, 1}, [3]float64{1}, [3]float64{1.25, end, 1}, initial, maps...)
	p.Boundaries[0], p.Boundaries[1][1], p.Background = [2]halo.Boundary{halo.Outflow, halo.Outflow}, far, initial
	return p
}

func axialField(s Site) physics.Primitive {
	return state(1, 0, 0, 0, math.Cos(s.Y), -math.Sin(s.Y), 0, 1)
}

func TestGasAtRestOnASphereStaysSoUpToThePoles(t *testing.T) {
	fineAtThePole := func(s float64) float64 { return s - 0.2*math.Sin(math.Pi*s) }
	for name, c := range map[string]struct {
		problem          Problem
		given, projected float64
	}{
		"axial":                    {polarShell(t, 96, halo.Axis, axialField), 1e-12, 2e-9},
		"axial, stretched":         {polarShell(t, 96, halo.Axis, axialField, math.Exp, math.Exp), 1e-9, 1e-8},
		"axial, above the equator": {polarShell(t, 48, halo.Equator, axialField, nil, fineAtThePole), 1e-9, 1e-8},
		"dipole":                   {polarShell(t, 96, halo.Axis, withField(dipole)), 2e-9, 2e-9},
	} {
		given := worstError(t, c.problem, 0.5, anywhere)
		c.problem.Project = true
		projected := worstError(t, c.problem, 0.5, anywhere)
		t.Logf("%s: %.2g as given, %.2g if projected", name, given, projected)
		if !(given < c.given && projected < c.projected) {
			t.Errorf("%s: off by %.2g as given, and by %.2g if projected", name, given, projected)
		}
	}
}

func TestAxialFieldOnASphereHoldsToFifthOrder(t *testing.T) {
	failure := func(n int) float64 { return worstError(t, polarShell(t, n, halo.Axis, axialField), 0.5, anywhere) }
	if coarse, fine := failure(24), failure(48); !(math.Log2(coarse/fine) > 5) {
		t.Errorf("the error goes from %.2g to %.2g", coarse, fine)
	}
}

// This twisted field is free of force. A false current along the axis would set the gas spinning.
func TestTwistedFieldSpinsNothingAtThePoles(t *testing.T) {
	twisted := withField(func(s Site) physics.Vec3 {
		radius := s.X * math.Sin(s.Y)
		axial := 1 / (1 + radius*radius)
		return physics.Vec3{axial * math.Cos(s.Y), -axial * math.Sin(s.Y), axial * radius}
	})
	v := field(t, runTo(t, polarShell(t, 96, halo.Axis, twisted), 0.1), "v3")
	if spin := max(slices.Max(v), -slices.Min(v)); !(spin < 2e-7) {
		t.Errorf("the gas spins at %.2g", spin)
	}
}

func TestPolesConserveOnAnyMeshAndInTheThinnestBlocks(t *testing.T) {
	kinked := func(s float64) float64 { return s + 0.1*math.Abs(s-0.2) }
	steep := func(s float64) float64 { return math.Exp(2.2 * s) }
	for name, p := range map[string]Problem{
		"too coarse for the fit": polarShell(t, 5, halo.Axis, scattered),
		"kinked":                 polarShell(t, 12, halo.Axis, scattered, nil, kinked),
		"steep":                  polarShell(t, 13, halo.Axis, scattered, nil, steep),
		"poles that touch":       polarShell(t, 10, halo.Axis, scattered),
		"above the equator":      polarShell(t, 10, halo.Equator, scattered),
	} {
		p.Boundaries[0], p.Project, p.Stepping.CFL = [2]halo.Boundary{halo.Reflect, halo.Reflect}, true, 0.5
		s := start(t, p, Options{})
		r, before := s.EntropyRates(), s.Diagnostics()
		if !(math.Abs(r.Change+r.Production) < 1e-13*r.Scale && slices.Min(field(t, s, "entropy_production")) >= 0) {
			t.Errorf("%s: %+v", name, r)
		}
		takeSteps(t, s, 4)
		after := s.Diagnostics()
		if energy := (after.Energy-after.EnergyAdded)/before.Energy - 1; !(math.Abs(energy) < 1e-14 && after.DivB < 1e-14) {
			t.Errorf("%s: energy changes by %.2g, and div B is %.2g", name, energy, after.DivB)
		}
		rows := p.Mesh.Cells[1]
		thin := simulate(t, p, rows, Options{Threads: 1, Ranks: [3]int{1, rows, 1}}, 1, nil)
		thin.requireSame(t, name, simulate(t, p, 1, Options{Threads: 1}, 1, nil))
	}
}
