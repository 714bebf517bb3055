package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/fields"
)

// perCell makes CellFuncs of a function of one cell.
func perCell(f func(at Site, p physics.Primitive) physics.Vec3) CellFuncs {
	return func() CellFunc {
		return func(cells *Cells, dst [][]float64) {
			for i, x := range cells.X {
				var p physics.Primitive
				for k := range fields.PrimitiveCount {
					*fields.Component(&p, k) = cells.Values[k][i]
				}
				at := cells.First
				at.X, at.Cell[0] = x, at.Cell[0]+i
				for k, value := range f(at, p) {
					if k < len(dst) {
						dst[k][i] = value
					}
				}
			}
		}
	}
}

func heated(p Problem, q func(physics.Primitive) float64) Problem {
	p.Scheme.Name = CT5
	p.Sources.Heating = perCell(func(_ Site, p physics.Primitive) physics.Vec3 { return physics.Vec3{q(p)} })
	return p
}

func uniformGas(p physics.Primitive) Problem {
	return box(0, 1, halo.Periodic, 5.0/3, func(Site) physics.Primitive { return p }, 16)
}

func TestCoolingIsExponentialInProperTime(t *testing.T) {
	// At rest, and so cold that the gas's speed hardly changes: dp/dτ = -(Γ-1) p/t_cool.
	for lorentz, p0 := range map[float64]float64{1: 3, 10: 1e-4} {
		p := heated(uniformGas(state(1, math.Sqrt(1-1/(lorentz*lorentz)), 0, 0, 0, 0, 0, p0)), func(p physics.Primitive) float64 { return -1.5 * p.P })
		p.Stepping.FixedStep = 0.02
		s := runTo(t, p, 2*lorentz)
		tolerance := 1e-8 + 3*p0*(1-1/lorentz)
		if got := s.now.MinP / p0; !(math.Abs(got/math.Exp(-2)-1) < tolerance) {
			t.Errorf("at a Lorentz factor of %g, p falls to %v, want %v", lorentz, got, math.Exp(-2))
		}
	}
}

func TestUniformForceAccelerates(t *testing.T) {
	// The force on each unit of rest mass is g(t), so γhv = ∫ g dt and the entropy stays.
	p := uniformGas(state(1, 0, 0, 0, 0, 0, 0, 0.1))
	p.Scheme.Name = CT5
	p.Sources.Force = perCell(func(at Site, p physics.Primitive) physics.Vec3 {
		return physics.Vec3{0, 3 * at.T * at.T * p.Rho * p.Lorentz()}
	})
	p.Stepping.FixedStep = 0.005
	s := runTo(t, p, 2)
	rho, pressure, v := field(t, s, "rho")[0], field(t, s, "p")[0], field(t, s, "v2")[0]
	if push, entropy := (1+2.5*pressure/rho)*v/math.Sqrt(1-v*v), pressure/math.Pow(rho, p.Gamma); !(math.Abs(push/8-1) < 1e-9 && math.Abs(entropy/0.1-1) < 1e-6) {
		t.Errorf("γhv is %v, want 8; p/ρ^Γ is %v, want 0.1", push, entropy)
	}
}

func TestAtmosphereStaysInBalanceToFifthOrder(t *testing.T) {
	residual := func(n int) float64 {
		p := box(0, 2*math.Pi, halo.Periodic, 1.4, func(s Site) physics.Primitive {
			rho := math.Exp(math.Cos(s.X) + math.Sin(s.Y))
			return state(rho, 0, 0, 0, 0, 0, 0, 0.5*rho)
		}, n, n)
		p.Scheme.Name = CT5
		p.Sources.Force = perCell(func(at Site, p physics.Primitive) physics.Vec3 {
			return physics.Vec3{-0.5 * p.Rho * math.Sin(at.X), 0.5 * p.Rho * math.Cos(at.Y)}
		})
		return runTo(t, p, 1).Errors(p.Initial)["v1"].L1
	}
	if coarse, fine := residual(32), residual(64); !(math.Log2(coarse/fine) > 4.8) {
		t.Errorf("the residual goes from %.2g to %.2g", coarse, fine)
	}
}

func TestStiffCoolingNeitherFailsNorCrawls(t *testing.T) {
	for _, law := range []physics.GasLaw{physics.IdealGas, physics.TaubMathews} {
		for name, plain := range map[string]Problem{"vortex": orszagTang(24, 24), "stream": uniformGas(state(1, 0.995, 0, 0, 1, 1, 0, 5)), "tube": rp2(100)} {
			plain.Scheme.Name, plain.Law = CT5, law
			const steps = 30
			// Any heating, however weak, selects a more careful step.
			free := start(t, heated(plain, func(physics.Primitive) float64 { return 0 }), Options{})
			takeSteps(t, free, steps)
			for _, balance := range []float64{0, 0.01} {
				s := start(t, heated(plain, func(p physics.Primitive) float64 { return (balance*p.Rho - p.P) * 1000 / free.now.Dt }), Options{})
				takeSteps(t, s, steps)
				temperatures, rho := field(t, s, "p"), field(t, s, "rho")
				for i := range rho {
					temperatures[i] /= rho[i]
				}
				slices.Sort(temperatures)
				median := temperatures[len(rho)/2]
				near, bearable := math.Abs(median-balance) < cmp.Or(0.01*balance, 1e-4), 1e-4*s.now.Energy
				if balance == 0 { // a gas without pressure has no heat to cover the scheme's errors, and the vortex has only 1/70 of its energy left
					bearable = 2.5e-3 * s.now.Energy
				}
				if !(near && s.now.MinP > 0 && s.now.Time > 0.8*free.now.Time && s.now.EnergyAdded < bearable) {
					t.Errorf("%s, balance %g: %d steps reach t = %g against %g, with a median p/rho of %g; %g of the energy is added",
						name, balance, steps, s.now.Time, free.now.Time, median, s.now.EnergyAdded/s.now.Energy)
				}
			}
		}
	}
}

func stirred(p Problem) Problem {
	p = heated(p, func(p physics.Primitive) float64 { return 0.2 - 0.3*p.Rho*p.P })
	p.Sources.Force = perCell(func(at Site, p physics.Primitive) physics.Vec3 {
		return physics.Vec3{0.3 * p.Rho * (1 + math.Sin(at.Y+at.T)), -p.V[1], 0.1}
	})
	return p
}

func TestBudgetsCloseWithSources(t *testing.T) {
	p := stirred(orszagTang(24, 24))
	p.Stepping.CFL = 0.1
	first, d := start(t, p, Options{}).now, runTo(t, p, 0.5).now
	energy, entropy := d.Energy-first.Energy-d.SourceEnergy, d.Entropy-first.Entropy+d.EntropyDissipated-d.SourceEntropy
	if !(math.Abs(energy) < 1e-12*math.Abs(d.SourceEnergy) && math.Abs(entropy) < 1e-5*math.Abs(d.SourceEntropy)) {
		t.Errorf("the energy is off by %.2g and the entropy by %.2g: %+v", energy, entropy, d)
	}
	for axis, supplied := range d.SourceMomentum {
		if gap := d.Momentum[axis] - first.Momentum[axis] - supplied; !(math.Abs(gap) < 1e-14*d.Energy) {
			t.Errorf("momentum %d is off by %.2g of %.2g", axis+1, gap, supplied)
		}
	}
}

func TestSourcesHaveTheSameBitsOnAnyRanks(t *testing.T) {
	for _, p := range []Problem{stirred(ripples(halo.Outflow, 140, 9)), stirred(everyGrid(t, scattered)["cylinder"])} {
		want, half := simulate(t, p, 1, Options{Threads: 1}, 4, nil), simulate(t, p, 6, Options{Threads: 2}, 2, nil)
		simulate(t, p, 4, Options{Threads: 3}, 2, half).requireSame(t, "restarted", want)
	}
}

func TestSourceThatIsNotFiniteNamesTheCellAndKeepsTheState(t *testing.T) {
	spoilt := perCell(func(at Site, _ physics.Primitive) physics.Vec3 {
		return physics.Vec3{math.Sqrt(0.25 - at.T*at.X*10)}
	})
	for want, sources := range map[string]Sources{"the force is [NaN": {Force: spoilt}, "the heating is NaN": {Heating: spoilt}} {
		p := uniformGas(state(1, 0, 0, 0, 0, 0, 0, 1))
		p.Scheme.Name, p.Sources = CT5, sources
		var messages []string
		for _, ranks := range []int{1, 3} {
			found := make([]string, ranks)
			onRanks(ranks, func(comm halo.Comm) {
				s := start(t, p, Options{Comm: comm})
				before := field(t, s, "p")
				if found[comm.Rank()] = fmt.Sprint(s.Step(1)); s.now.Step != 0 || !slices.Equal(field(t, s, "p"), before) {
					t.Error("the failed step changed the state")
				}
			})
			messages = append(messages, found...)
		}
		if len(slices.Compact(messages)) != 1 || !strings.Contains(messages[0], want) || !strings.Contains(messages[0], "in cell [") {
			t.Errorf("want %q in one message on all ranks: %q", want, messages)
		}
	}
}
