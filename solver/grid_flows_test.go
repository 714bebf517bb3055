package solver

import (
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// fireball is a hot sphere with a soft edge, in a field along z.
func fireball(r, bz float64) physics.Primitive {
	inside := 0.5 - 0.5*math.Tanh((r-0.3)/0.04)
	return state(1, 0, 0, 0, 0, 0, bz, 0.1+5*inside)
}

func cylindricalBlast(t testing.TB, n int, bz float64) Problem {
	p := gridded(t, decomp.Cylindrical, [3]int{n, 1, n}, [3]float64{}, [3]float64{1, 1, 1}, func(s Site) physics.Primitive {
		return fireball(math.Hypot(s.X, s.Z), bz)
	})
	p.Boundaries[2] = [2]halo.Boundary{halo.Equator, halo.Equator}
	return p
}

// profileAt interpolates the values of cells that span [0, 1].
func profileAt(values []float64, x float64) float64 {
	at := min(max(x*float64(len(values))-0.5, 0), float64(len(values))-1.001)
	i := int(at)
	return values[i] + (at-float64(i))*(values[i+1]-values[i])
}

// relativeDistance returns the sum of n differences over the sum of the wanted values.
func relativeDistance(n int, pair func(i int) (got, want float64)) float64 {
	var off, sum float64
	for i := range n {
		got, want := pair(i)
		off, sum = off+math.Abs(got-want), sum+math.Abs(want)
	}
	return off / sum
}

func TestBlastIsRoundAndMatchesTheSphericalRun(t *testing.T) {
	const n, end = 80, 0.6
	for _, law := range []physics.GasLaw{physics.IdealGas, physics.TaubMathews} {
		flat := cylindricalBlast(t, n, 0)
		radial := gridded(t, decomp.Spherical, [3]int{n, 1, 1}, [3]float64{}, [3]float64{1, 1, 1}, func(s Site) physics.Primitive { return fireball(s.X, 0) })
		flat.Law, radial.Law = law, law
		rho, want := field(t, runTo(t, flat, end), "rho"), field(t, runTo(t, radial, end), "rho")
		for name, ray := range map[string][2]int{"the axis": {0, 1}, "the equator": {1, 0}, "the diagonal": {1, 1}} {
			off := relativeDistance(int(n/math.Hypot(float64(ray[0]), float64(ray[1]))), func(k int) (float64, float64) {
				i, j := k*ray[0], k*ray[1]
				return rho[i+n*j], profileAt(want, math.Hypot(float64(i)+0.5, float64(j)+0.5)/n)
			})
			t.Logf("gas law %d, along %s: %.2g", law, name, off)
			if !(off < 0.025) {
				t.Errorf("gas law %d: along %s rho is off by %.2g", law, name, off)
			}
		}
		// The cells along the equator lie as far from the centre, and have no axis beside them.
		for layer := range 4 {
			stripe := relativeDistance(n, func(k int) (float64, float64) { return rho[layer+n*k], rho[k+n*layer] })
			if !(stripe < 0.005) {
				t.Errorf("gas law %d: %d cells from the axis rho differs by %.2g from the equator", law, layer, stripe)
			}
		}
	}
}

func TestMagnetisedBlastMatchesTheCartesianRun(t *testing.T) {
	if testing.Short() {
		t.Skip("a whole run")
	}
	const n, end, bz = 32, 0.5, 2
	cube := gridded(t, decomp.Cartesian, [3]int{n, n, n}, [3]float64{}, [3]float64{1, 1, 1}, func(s Site) physics.Primitive {
		return fireball(math.Hypot(math.Hypot(s.X, s.Y), s.Z), bz)
	})
	cube.Boundaries[2] = [2]halo.Boundary{halo.Equator, halo.Equator}
	flat, solid := runTo(t, cylindricalBlast(t, n, bz), end), runTo(t, cube, end)
	for _, name := range []string{"rho", "p", "B1", "B3"} {
		got, want := field(t, flat, name), field(t, solid, name)
		off := relativeDistance(n*n, func(k int) (float64, float64) {
			i, j := k%n, k/n
			r := math.Hypot(float64(i)+0.5, 0.5)
			value := profileAt(got[n*j:][:n], r/n)
			if name == "B1" {
				value *= (float64(i) + 0.5) / r
			}
			return value, want[i+n*n*j]
		})
		t.Logf("%s: %.2g", name, off)
		if !(off < 0.02) {
			t.Errorf("%s is off by %.2g", name, off)
		}
	}
}

// A supersonic stream brings in ρu times the area of its nozzle.
func TestNozzleInEachSideDeliversItsMass(t *testing.T) {
	const n, end, speed = 40, 0.4, 0.9
	thin := func(Site) physics.Primitive { return state(0.01, 0, 0, 0, 0, 0, 0, 0.001) }
	ring := gridded(t, decomp.Cylindrical, [3]int{n, 1, n}, [3]float64{1, 0, 1}, [3]float64{2, 1, 2}, thin, sinhMap, nil, wavyMap)
	wedge := gridded(t, decomp.Spherical, [3]int{n, n, 1}, [3]float64{1, 1}, [3]float64{2, 2, 1}, thin, math.Exp)
	for _, closed := range []Problem{ring, wedge} {
		second := 3 - closed.Mesh.Geometry.Azimuth()
		for k := range 4 {
			p, axis, along, side := closed, k/2*second, (1-k/2)*second, k%2
			p.Law = []physics.GasLaw{physics.IdealGas, physics.TaubMathews}[side]
			stream := state(1, 0, 0, 0, 0, 0, 0, 0.001)
			stream.V[axis] = speed * float64(1-2*side)
			p.Inlets[axis][side] = Inlet{Steady: true, Where: func(s Site) bool { return s.Cell[along] >= n/4 && s.Cell[along] < 3*n/4 },
				State: func(Site) physics.Primitive { return stream }}
			p.Tracers = []Tracer{{Name: "stream"}}
			p.Tracers[0].Inlets[axis][side] = func(Site) float64 { return 1 }

			at, from, to := float64(1+side), p.Mesh.Face(along, n/4), p.Mesh.Face(along, 3*n/4)
			area := math.Pi * map[[2]int]float64{
				{0, 2}: 2 * at * (to - from), {2, 0}: to*to - from*from,
				{0, 1}: 2 * at * at * (math.Cos(from) - math.Cos(to)), {1, 0}: math.Sin(at) * (to*to - from*from),
			}[[2]int{axis, along}]
			// The first moments, in which the side is a jump, are left out.
			mass := func(until float64) float64 { return runTo(t, heldIntegrals(p), until).Integrals()[0] }
			got, want := mass(end)-mass(end/2), area*end/2*speed/math.Sqrt(1-speed*speed)
			if !(math.Abs(got/want-1) < 0.02) {
				t.Errorf("%s, axis %d, side %d: the mass that came in is %.4g, want %.4g", p.Mesh.Geometry, axis, side, got, want)
			}
		}
	}
}

func TestNozzleKeepsTheFieldThatThreadsIt(t *testing.T) {
	const n, bz = 24, 0.1
	p := gridded(t, decomp.Cylindrical, [3]int{n, 1, n}, [3]float64{}, [3]float64{3, 1, 3}, func(Site) physics.Primitive { return state(10, 0, 0, 0, 0, 0, bz, 0.01) })
	p.Boundaries[0][1], p.Boundaries[2] = halo.Outflow, [2]halo.Boundary{halo.Outflow, halo.Outflow}
	p.Inlets[2][0] = Inlet{Steady: true, Where: func(s Site) bool { return s.X < 1 },
		State: func(Site) physics.Primitive { return state(0.1, 0, 0, 0.99, 0, 0, bz, 0.01) }}
	for _, p.Boundaries[2][0] = range []halo.Boundary{halo.Outflow, halo.Equator} {
		beam := field(t, runTo(t, p, 25), "B3")[4*n:][:n/3]
		if !(slices.Max(beam) < 1.5*bz && slices.Min(beam) > 0 && slices.Min(beam[:n/6]) > 0.7*bz) {
			t.Errorf("%s: across the beam B3 is %.2g, and it was %g", p.Boundaries[2][0], beam, bz)
		}
	}
	simulate(t, p, 4, Options{Threads: 1}, 20, nil).requireSame(t, "a nozzle", simulate(t, p, 1, Options{Threads: 1}, 20, nil))
}

func TestAtmosphereOfASphereStaysInBalance(t *testing.T) {
	failure := func(n int) float64 {
		p := gridded(t, decomp.Spherical, [3]int{n, 6, 1}, [3]float64{1}, [3]float64{3, math.Pi, 1}, func(s Site) physics.Primitive {
			return state(math.Exp(1/s.X), 0, 0, 0, 0, 0, 0, math.Exp(1/s.X))
		}, math.Exp)
		p.Law, p.Boundaries[0] = physics.TaubMathews, [2]halo.Boundary{halo.Inflow, halo.Inflow}
		p.Sources.Force = perCell(func(s Site, w physics.Primitive) physics.Vec3 { return physics.Vec3{-w.Rho / (s.X * s.X)} })
		return worstError(t, p, 1, anywhere)
	}
	if coarse, fine := failure(24), failure(48); !(math.Log2(coarse/fine) > 4.8) {
		t.Errorf("the error goes from %.2g to %.2g", coarse, fine)
	}
}

func TestEvenHeatingMovesNothingOnAnyGrid(t *testing.T) {
	for name, p := range everyGrid(t, func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, 0, 1) }) {
		pressure := field(t, runTo(t, heated(p, func(physics.Primitive) float64 { return 3 }), 0.1), "p")
		if low, high := slices.Min(pressure), slices.Max(pressure); !(low > 1.2-1e-12 && high < 1.2+1e-12) {
			t.Errorf("%s: p lies between %v and %v, want 1.2", name, low, high)
		}
	}
}

func TestMomentumAndAngularMomentumHoldToTruncationError(t *testing.T) {
	drift := func(n int) (momentum, angular float64) {
		p := gridded(t, decomp.Cylindrical, [3]int{n, 1, n}, [3]float64{0, 0, -1}, [3]float64{1, 1, 1}, func(s Site) physics.Primitive {
			bump := math.Exp(-20 * (s.X*s.X + s.Z*s.Z))
			return state(1, 0, 2*s.X*bump, 0.3*bump, 0, s.X*bump, 0.5, 1+0.3*bump)
		})
		p.Boundaries[2] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
		totals := func(s *Solver) (momentum, angular float64) {
			m := make([]float64, n*n)
			s.copyOut(physics.Momentum+1, m)
			for i := range m {
				angular += m[i] * p.Mesh.Center(0, i%n) * s.block.Measures.At([3]int{i % n, 0, i / n}).Volume
			}
			return s.Diagnostics().Momentum[2], angular
		}
		m0, l0 := totals(start(t, p, Options{}))
		m1, l1 := totals(runTo(t, p, 0.3))
		return math.Abs(m1/m0 - 1), math.Abs(l1/l0 - 1)
	}
	m, l := drift(32)
	fineM, fineL := drift(64)
	t.Logf("momentum %.2g, angular momentum %.2g", fineM, fineL)
	if !(fineM < m/3.5 && fineL < l/3.5 && max(fineM, fineL) < 1e-6) {
		t.Errorf("momentum drifts by %.2g and then %.2g, angular momentum by %.2g and then %.2g", m, fineM, l, fineL)
	}
}
