package solver

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

func forced(p Problem, f func(physics.Primitive) physics.Vec3) Problem {
	p.Scheme.Name = CT5
	p.Sources.Force, p.Sources.Steady = perCell(func(_ Site, p physics.Primitive) physics.Vec3 { return f(p) }), true
	return p
}

func dragged(p Problem, k float64) Problem {
	return forced(p, func(p physics.Primitive) physics.Vec3 { return p.V.Times(-k * p.Rho) })
}

func floored(p Problem, floor, rate float64) Problem {
	p.Sources.Steady = true
	return heated(p, func(p physics.Primitive) float64 {
		if p.P > floor*p.Rho {
			return -rate * p.Rho * p.Rho * math.Sqrt(p.P/p.Rho)
		}
		return 0
	})
}

// runUniform runs a uniform gas, whose sources alone must account for all that it gains.
func runUniform(t *testing.T, p Problem, end float64) (now, first Diagnostics, s *Solver) {
	t.Helper()
	first, s = start(t, p, Options{}).now, runTo(t, p, end)
	d, scale := s.now, max(first.Energy, s.now.Energy)
	gap := math.Abs(d.Energy-first.Energy-d.SourceEnergy) + math.Abs(d.Momentum[0]-first.Momentum[0]-d.SourceMomentum[0])
	if !(gap < 1e-13*scale && d.EnergyAdded == 0 && math.Abs(d.EntropyProduced) < 0.01*d.Mass) || d.Step > 20*int(1+end) {
		t.Errorf("the budgets are off by %.2g after %d steps, with %g added and %g produced", gap, d.Step, d.EnergyAdded, d.EntropyProduced)
	}
	return d, first, s
}

func TestADragOfAnyStiffnessStopsTheGasAndKeepsItsEntropy(t *testing.T) {
	for _, law := range []physics.GasLaw{physics.IdealGas, physics.TaubMathews} {
		for _, gas := range []physics.Primitive{
			state(1, 0.1, 0, 0, 0, 0, 0, 0.01), state(1, 0.6, 0.6, 0.3, 0, 0, 0, 1e-4),
			state(1, 0.5, 0, 0, 30, 0, 0, 1), state(1, 0.9, 0, 0, 0, 2, 1, 0.01),
		} {
			for _, k := range []float64{100, 1e3, 1e5, 1e12} {
				p := dragged(uniformGas(gas), k)
				p.Law = law
				d, first, s := runUniform(t, p, 1)
				if v := field(t, s, "v1")[0]; !(math.Abs(v) < 1e-6 && math.Abs(d.Entropy-first.Entropy) < 0.003*d.Mass) {
					t.Errorf("%s, k = %g: v1 = %g, and the entropy goes from %g to %g", gas.Describe(), k, v, first.Entropy, d.Entropy)
				}
			}
		}
	}
}

func TestForcesThatTurnOrStickAreFollowed(t *testing.T) {
	const inertia = 1.025
	for name, c := range map[string]struct {
		force func(physics.Primitive) physics.Vec3
		v2    float64
	}{
		"turns":    {func(p physics.Primitive) physics.Vec3 { return physics.Vec3{-20 * p.V[1], 20 * p.V[0]} }, 0.01 * math.Sin(20/inertia)},
		"sticks":   {func(p physics.Primitive) physics.Vec3 { return physics.Vec3{-math.Copysign(100, p.V[0]), 0.01} }, 0.01 / inertia},
		"balances": {func(p physics.Primitive) physics.Vec3 { return physics.Vec3{0, 1 - 1e4*p.V[1]*math.Abs(p.V[1])} }, 0.01},
	} {
		_, _, s := runUniform(t, forced(uniformGas(state(1, 0.01, 0, 0, 0, 0, 0, 0.01)), c.force), 1)
		if got := field(t, s, "v2")[0]; !(math.Abs(got/c.v2-1) < 0.01) {
			t.Errorf("a force that %s leaves v2 = %g, want %g", name, got, c.v2)
		}
	}
}

func TestHeatingOfAnyStiffnessIsExponential(t *testing.T) {
	for _, integrator := range []string{"ssprk54", "ssprk3"} {
		for _, k := range []float64{-0.3, -1, -3, -15, -1e3, -1e9, 15} {
			p := heated(uniformGas(state(1, 0, 0, 0, 0, 0, 0, 0.01)), func(p physics.Primitive) float64 { return k * p.P })
			p.Stepping.Integrator = integrator
			d, _, _ := runUniform(t, p, 15/math.Abs(k))
			if got := d.MinP / (0.01 * math.Exp(math.Copysign(10, k))); !(math.Abs(got-1) < 0.02) {
				t.Errorf("%s, k = %g: p is %g of the true one", integrator, k, got)
			}
		}
	}
}

func TestCoolingEndsOnItsFloor(t *testing.T) {
	for _, law := range []physics.GasLaw{physics.IdealGas, physics.TaubMathews} {
		for _, gas := range []physics.Primitive{state(1, 0, 0, 0, 0, 0, 0, 0.01), state(1, 0.9, 0, 0, 1, 5, 0, 1)} {
			for _, rate := range []float64{30, 1e3, 1e9} {
				p := floored(uniformGas(gas), 1e-4, rate)
				p.Law = law
				if d, _, _ := runUniform(t, p, 1); !(math.Abs(d.MinP/d.MinRho/1e-4-1) < 0.002) {
					t.Errorf("%s, rate %g: p/rho ends at %g", gas.Describe(), rate, d.MinP/d.MinRho)
				}
			}
		}
	}
}

// A wave exp(ikx + st) has w s (s + drag/w) (s + r) + k² p (Γs + r) = 0, where r is the rate at which its temperature relaxes.
func TestSoundDiffusesUnderADragAndSlowsUnderCooling(t *testing.T) {
	const p0, w, k, size = 0.01, 1.025, 2 * math.Pi, 1e-4
	for _, rates := range [][2]float64{{10, 0}, {100, 0}, {1e4, 0}, {0, 3}, {0, 30}, {0, 1e5}, {30, 1e4}} {
		drag, r := complex(rates[0], 0), complex(rates[1], 0)
		s := complex(0, 0.6)
		for range 200 {
			if stiffness := k * k * p0 * (5.0/3*s + r) / (s + r); drag == 0 {
				s = 1i * cmplx.Sqrt(stiffness/w)
			} else {
				s = -stiffness / (w*s + drag)
			}
		}
		p := box(0, 1, halo.Periodic, 5.0/3, func(at Site) physics.Primitive {
			wave := cmplx.Rect(size, k*at.X)
			return state(1+real(wave), real(1i*s/k*wave), 0, 0, 0, 0, 0, p0*(1+real((5.0/3*s+r)/(s+r)*wave)))
		}, 48)
		p = heated(dragged(p, rates[0]), func(p physics.Primitive) float64 { return 1.5 * rates[1] * (p0*p.Rho - p.P) })
		var got complex128
		for i, rho := range field(t, runTo(t, p, 10), "rho") {
			got += cmplx.Rect(rho/(24*size), -k*(float64(i)+0.5)/48)
		}
		if want := cmplx.Exp(10 * s); !(cmplx.Abs(got-want) < 0.02*min(1, cmplx.Abs(10*s))) {
			t.Errorf("drag and cooling %v: the wave comes to %.4f, want %.4f", rates, got, want)
		}
	}
}

func TestAShockThatCoolsToItsFloorIsIsothermal(t *testing.T) {
	const floor = 1e-6
	for _, mach := range []float64{2, 5, 10} {
		p := box(0, 1, halo.Inflow, 5.0/3, func(Site) physics.Primitive { return state(1, -mach*math.Sqrt(floor), 0, 0, 0, 0, 0, floor) }, 40)
		p.Boundaries[0][0] = halo.Reflect
		root := (mach + math.Sqrt(mach*mach+4)) / 2
		behind := field(t, runTo(t, floored(p, floor, 100), 0.7*root/math.Sqrt(floor)), "rho")[2:24]
		mean := 0.0
		for _, rho := range behind {
			mean += rho / float64(len(behind)) / (root * root)
		}
		if t.Logf("Mach %g: the density is %.4f of the true one", mach, mean); !(math.Abs(mean-1) < 0.03) {
			t.Error("that is too far off")
		}
	}
}

func TestSuchShocksAreIsothermalAsTheyMoveWithTheGas(t *testing.T) {
	const want = 26.96 // at Mach 5
	p := tube(state(1, 0.007, 0, 0, 0, 0, 0, 1e-6), state(1, -0.003, 0, 0, 0, 0, 0, 1e-6), 300)
	if got := slices.Max(field(t, runTo(t, floored(p, 1e-6, 100), 200), "rho")); !(math.Abs(got/want-1) < 0.03) {
		t.Errorf("the density reaches %g, want %g", got, want)
	}
}

func TestGasThatExpandsFallsBelowTheFloor(t *testing.T) {
	p := tube(state(1, -0.02, 0, 0, 0, 0, 0, 1e-3), state(1, 0.02, 0, 0, 0, 0, 0, 1e-3), 100)
	p.Scheme.Name = CT5
	free, cooled := runTo(t, p, 5), runTo(t, floored(p, 1e-3, 1e3), 5)
	for _, name := range []string{"rho", "p"} {
		if got, want := field(t, cooled, name)[40], field(t, free, name)[40]; !(math.Abs(got/want-1) < 0.005) {
			t.Errorf("%s falls to %g, and without the cooling to %g", name, got, want)
		}
	}
}

func TestADragLeavesAnAtmosphereOnItsWall(t *testing.T) {
	p := box(0, 1, halo.Reflect, 5.0/3, func(at Site) physics.Primitive {
		return state(math.Exp(-3*at.X), 0, 0, 0, 0, 0, 0, 0.01*math.Exp(-3*at.X))
	}, 48)
	for _, k := range []float64{10, 1e3} {
		s := runTo(t, forced(p, func(p physics.Primitive) physics.Vec3 { return physics.Vec3{-p.Rho * (0.03 + k*p.V[0])} }), 30)
		if off := s.Errors(p.Initial)["rho"].L1; !(off < 1e-6) {
			t.Errorf("k = %g: rho is off by %.2g", k, off)
		}
	}
}

func TestStiffSourcesActAcrossMovingLevels(t *testing.T) {
	p := forced(blast(0.1, 32, 32), func(p physics.Primitive) physics.Vec3 { return physics.Vec3{0, 0, 1e6 * p.Rho * (0.1 - p.V[2])} })
	p = adaptive(heated(p, func(p physics.Primitive) float64 { return 1e6 * (p.Rho - p.P) }), 1)
	s := start(t, p, Options{Threads: 1})
	takeSteps(t, s, 9)
	eachLeaf(s, func(cell patch.Cell, gas physics.Primitive) {
		if !(math.Abs(gas.P/gas.Rho-1) < 0.01 && math.Abs(gas.V[2]-0.1) < 0.001) {
			t.Fatalf("cell %v of level %d has %s", cell.At, cell.Mesh.Level, gas.Describe())
		}
	})
	if s.now.Level != 1 {
		t.Error("the mesh is not refined")
	}
	want, half := simulateLevels(t, p, 1, Options{Threads: 1}, 6, nil), simulateLevels(t, p, 3, Options{Threads: 2}, 3, nil)
	simulateLevels(t, p, 2, Options{Threads: 1}, 3, half).requireSame(t, "restarted", want)
}

func TestStiffSourcesAreTheSameOnAnyPatchesAndRanksAndAllocateNothing(t *testing.T) {
	grids := everyGrid(t, scattered)
	for name, p := range map[string]Problem{"wide": ripples(halo.Outflow, 133, 6), "cylinder": grids["cylinder"]} {
		p = floored(forced(p, func(p physics.Primitive) physics.Vec3 { return physics.Vec3{0, 0, 1e3 * p.Rho * (0.1 - p.V[2])} }), 0.05, 300)
		p.Sources.Steady = name == "wide"
		want, half := requireSameOnAnyPatches(t, name, p, 2), simulate(t, p, 3, Options{Threads: 2}, 1, nil)
		simulate(t, p, 2, Options{Threads: 1}, 1, half).requireSame(t, name+", restarted", want)
		s := start(t, p, Options{})
		takeSteps(t, s, 2)
		if n := testing.AllocsPerRun(1, func() { takeSteps(t, s, 1) }); n != 0 || !s.wasStiff {
			t.Errorf("%s: %v allocations in a step; stiff: %t", name, n, s.wasStiff)
		}
	}
}
