package solver

import (
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// wholeSphere has the radius 1, and a wall there.
func wholeSphere(t testing.TB, radial, polar int, initial StateFunc, maps ...func(float64) float64) Problem {
	p := gridded(t, decomp.Spherical, [3]int{radial, polar, 1}, [3]float64{}, [3]float64{1, math.Pi, 1}, initial, maps...)
	p.Gamma = 4.0 / 3
	return p
}

func alongAxis(s Site, size float64) physics.Vec3 {
	return physics.Vec3{size * math.Cos(s.Y), -size * math.Sin(s.Y)}
}

func TestOnlyAWholeSphereWithOppositeCellsIsCrossed(t *testing.T) {
	part := func(lower, upper [3]float64) Problem {
		return gridded(t, decomp.Spherical, [3]int{8, 8, 1}, lower, upper, scattered)
	}
	for name, c := range map[string]struct {
		Problem
		want bool
	}{
		"even":           {wholeSphere(t, 8, 7, scattered), true},
		"symmetric maps": {wholeSphere(t, 8, 300, scattered, math.Exp, wavyMap), true},
		"a lopsided map": {wholeSphere(t, 8, 12, scattered, nil, math.Exp), false},
		"1D":             {wholeSphere(t, 8, 1, scattered), false},
		"4 cells in r":   {wholeSphere(t, 4, 12, scattered), false},
		"a half":         {part([3]float64{}, [3]float64{1, math.Pi / 2, 1}), false},
		"a wedge":        {part([3]float64{0, 1}, [3]float64{1, math.Pi - 1, 1}), false},
		"a shell":        {part([3]float64{1}, [3]float64{2, math.Pi, 1}), false},
	} {
		if got := c.Metric().CrossesCentre(); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestAFlowThroughTheCentreStaysUniform(t *testing.T) {
	steep := func(s float64) float64 { return math.Exp(1.5 * s) }
	for name, c := range map[string]struct {
		radial, polar int
		v, b, end     float64
		maps          []func(float64) float64
	}{
		"plain":                 {32, 16, 0.3, 0, 0.5, nil},
		"ten times as long":     {32, 16, 0.3, 0, 5, nil},
		"slow":                  {12, 15, 0.01, 0, 2, nil},
		"fast":                  {8, 40, 0.9, 0, 1, nil},
		"in a field":            {12, 16, -0.3, 1, 5, nil},
		"in a dominant field":   {8, 24, 0.3, 10, 5, nil},
		"stretched":             {12, 24, 0.5, 0, 1, []func(float64) float64{steep, wavyMap}},
		"stretched, in a field": {12, 24, 0.3, 3, 1, []func(float64) float64{steep, wavyMap}},
	} {
		p := wholeSphere(t, c.radial, c.polar, func(s Site) physics.Primitive {
			return physics.Primitive{Rho: 1, V: alongAxis(s, c.v), B: alongAxis(s, c.b), P: 0.1}
		}, c.maps...)
		p.Boundaries[0][1], p.Project = halo.Inflow, true
		s, worst := runTo(t, p, c.end), 0.0
		for at := range s.Block().Cells() {
			cell := cellAt(s, at)
			got, want := p.Gas().Primitive(&cell), p.Initial(p.Mesh.Site(at, 0))
			v, b := got.V.Minus(want.V).Times(1/c.v), got.B.Minus(want.B).Times(1/max(c.b, 1))
			worst = max(worst, math.Abs(got.Rho-1), math.Abs(got.P/want.P-1), math.Sqrt(v.Dot(v)), math.Sqrt(b.Dot(b)))
		}
		t.Logf("%s: %.2g", name, worst)
		if !(worst < 0.02) {
			t.Errorf("%s: off by %.2g", name, worst)
		}
	}
}

// raisedFireball lies on the axis above the centre.
func raisedFireball(radius, z float64) physics.Primitive {
	return state(1, 0, 0, 0, 0, 0, 0, 0.02+5-5*math.Tanh((math.Hypot(radius, z-0.4)-0.2)/0.03))
}

func TestABlastCrossesTheCentreAsOnACylindricalMesh(t *testing.T) {
	const n, polar, end = 40, 32, 0.7
	for _, b := range []float64{0, 1} {
		round := wholeSphere(t, n, polar, func(s Site) physics.Primitive {
			w := raisedFireball(s.X*math.Sin(s.Y), s.X*math.Cos(s.Y))
			w.B = alongAxis(s, b)
			return w
		})
		lower, upper := [3]float64{0, 0, -1}, [3]float64{1, 1, 1}
		flat := gridded(t, decomp.Cylindrical, [3]int{n, 1, 2 * n}, lower, upper, func(s Site) physics.Primitive {
			w := raisedFireball(s.X, s.Z)
			w.B[2] = b
			return w
		})
		round.Boundaries[0][1], flat.Boundaries[2], flat.Gamma = halo.Outflow, [2]halo.Boundary{halo.Outflow, halo.Outflow}, round.Gamma
		sphere, cylinder := runTo(t, round, end), runTo(t, flat, end)
		// The shell is three cells thick, so these bounds hold its place to about half a cell.
		for name, most := range map[string]float64{"rho": 0.3, "p": 0.2} {
			got, want := field(t, sphere, name), field(t, cylinder, name)
			// The cells on the axis behind the centre lie at the same heights in both meshes.
			off := relativeDistance(n/2, func(i int) (float64, float64) { return got[n*(polar-1)+i], want[n*(n-1-i)] })
			t.Logf("B = %g, %s: %.2g", b, name, off)
			if !(off < most) {
				t.Errorf("B = %g: behind the centre %s is off by %.2g", b, name, off)
			}
		}
	}
}

func TestAStreamConvergesOnACrossedCentreAsIn1D(t *testing.T) {
	const n = 50
	density := func(polar int) []float64 {
		p := wholeSphere(t, n, polar, func(s Site) physics.Primitive {
			squeeze := 1 + 0.9*s.T/s.X
			return state(squeeze*squeeze, -0.9, 0, 0, 0, 0, 0, 1e-5)
		})
		p.SteadyInitial, p.Boundaries[0][1] = false, halo.Inflow
		return field(t, runTo(t, p, 3), "rho")
	}
	got, want := density(10), density(1)
	off := relativeDistance(len(got), func(i int) (float64, float64) { return got[i], want[i%n] })
	lopsided := relativeDistance(len(got), func(i int) (float64, float64) { return got[i], got[i%n] })
	t.Logf("%.2g from 1D, %.2g between the rays", off, lopsided)
	if !(off < 0.01 && lopsided < 1e-6) {
		t.Errorf("rho differs by %.2g from 1D, and by %.2g between the rays", off, lopsided)
	}
}

// partingAtTheCentre needs the limiter there: gas flies apart from a point just beside it.
func partingAtTheCentre(s Site) physics.Primitive {
	out := physics.Vec3{s.X}.Minus(alongAxis(s, 0.05))
	return physics.Primitive{Rho: math.Pow(1e-3, 1+math.Tanh(9*math.Cos(s.Y))), V: out.Times(0.999 / math.Sqrt(out.Dot(out))), P: 1e-6}
}

func closedSpheres(t testing.TB) map[string]Problem {
	spheres := map[string]Problem{
		"even":      wholeSphere(t, 13, 14, scattered),
		"stretched": wholeSphere(t, 12, 17, scattered, math.Exp, wavyMap),
		"coarse":    wholeSphere(t, 5, 3, scattered),
		"limited":   wholeSphere(t, 12, 14, partingAtTheCentre),
	}
	for name, p := range spheres {
		p.Project = true
		spheres[name] = withTracers(p, speckles)
	}
	return spheres
}

func TestNothingIsLostAtTheCentre(t *testing.T) {
	for name, p := range closedSpheres(t) {
		s := start(t, p, Options{})
		before := s.Diagnostics()
		for range 4 {
			r := s.EntropyRates()
			if !(math.Abs(r.Change+r.Production) < 1e-13*r.Scale && slices.Min(field(t, s, "entropy_production")) >= 0) {
				t.Errorf("%s: %+v", name, r)
			}
			takeSteps(t, s, 10)
		}
		after := s.Diagnostics()
		mass, energy := after.Mass/before.Mass-1, (after.Energy-after.EnergyAdded)/before.Energy-1
		t.Logf("%s: mass %.2g, energy %.2g, div B %.2g, limited %d", name, mass, energy, after.DivB, after.TotalLimited)
		if !(math.Abs(mass) < 1e-14 && math.Abs(energy) < 1e-14 && after.DivB < 1e-14) {
			t.Errorf("%s: mass changes by %.2g and energy by %.2g, and div B is %.2g", name, mass, energy, after.DivB)
		}
	}
}

func TestTheCentreGivesTheSameBitsOnAnyPatches(t *testing.T) {
	for name, p := range closedSpheres(t) {
		if history := requireSameOnAnyPatches(t, name, p, 4).history; name == "limited" && history[4].TotalLimited == 0 {
			t.Error("the limiter has not acted")
		}
	}
}

func TestTheProjectionBarelyChangesAFieldThroughTheCentre(t *testing.T) {
	// A uniform field and a quadrupole's, which are of opposite symmetry about the equator.
	p := wholeSphere(t, 12, 96, withField(func(s Site) physics.Vec3 {
		sin, cos := math.Sincos(s.Y)
		return alongAxis(s, 1).PlusTimes(s.X, physics.Vec3{3*cos*cos - 1, -3 * sin * cos})
	}))
	p.Boundaries[0][1], p.Project = halo.Inflow, true
	off, divB := worstError(t, p, 0, anywhere), start(t, p, Options{}).Diagnostics().DivB
	t.Logf("%.2g, div B %.2g", off, divB)
	if !(off < 1e-4 && divB < 1e-14) {
		t.Errorf("the field changes by %.2g, and div B is %.2g", off, divB)
	}
}
