package solver

import (
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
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
			if t.Logf("gas law %d, %d cells off the axis: %.3g", law, layer, stripe); !(stripe < 0.005) {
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
			s.patches.Gather(patch.State, physics.Momentum+1, s.holding(0), m)
			for i := range m {
				angular += m[i] * p.Mesh.Center(0, i%n) * s.patches.At([3]int{i % n, 0, i / n}).Volume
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

// A cold stream of speed v that converges on the centre leaves gas at rest behind a
// shock (Romero, Ibáñez, Martí and Miralles 1996).
func TestConvergingStreamGivesTheSelfSimilarShock(t *testing.T) {
	const cells, behind = 125, 100
	// Gas that the shock met within a few cells of the centre is overheated.
	for g, heatedCells := range map[decomp.Geometry][3]int{decomp.Cylindrical: {5, 6, 5}, decomp.Spherical: {5, 12, 8}} {
		for i, gas := range []physics.Gas{{Gamma: 4.0 / 3}, {Gamma: 5.0 / 3}, {Law: physics.TaubMathews}} {
			for _, v := range []float64{0.1, 0.5, 0.9, 0.99, 0.99999} {
				lorentz := 1 / math.Sqrt(1-v*v)
				squeeze, temperature := (gas.Gamma*lorentz+1)/(gas.Gamma-1), (gas.Gamma-1)*(lorentz-1)
				if gas.Law == physics.TaubMathews {
					squeeze, temperature = 4*lorentz, (lorentz*lorentz-1)/(3*lorentz)
				}
				ahead := func(r, t float64) float64 { return math.Pow(1+v*t/r, float64(g)) }
				front := lorentz * v / (squeeze - lorentz)
				p := gridded(t, g, [3]int{cells, 1, 1}, [3]float64{}, [3]float64{front * cells / behind, 1, 1}, func(s Site) physics.Primitive {
					return state(ahead(s.X, s.T), -v, 0, 0, 0, 0, 0, 1e-5*temperature)
				})
				p.Gamma, p.Law, p.SteadyInitial, p.Boundaries[0][1] = gas.Gamma, gas.Law, false, halo.Inflow
				s, rho, heated := runTo(t, p, 1), ahead(front, 1)*squeeze, heatedCells[i]
				off := func(values []float64, want float64) float64 {
					return max(slices.Max(values)/want-1, 1-slices.Min(values)/want)
				}
				density, pressure := field(t, s, "rho")[:behind-6], field(t, s, "p")[:behind-6]
				if a, b := off(density[heated:], rho), off(pressure[heated:], rho*temperature); !(a < 0.02 && b < 0.02 && slices.Max(density) < 1.02*rho) {
					t.Errorf("%s, %+v, v = %g: rho is off by %.2g and p by %.2g, or rho peaks at %.3g of its value", g, gas, v, a, b, slices.Max(density)/rho)
				}
			}
		}
	}
}
