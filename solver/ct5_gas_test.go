package solver

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/halo"
	"rmhd/physics"
)

func TestColdTaubMathewsStreamStopsAtAWallAsTheJumpConditionsSay(t *testing.T) {
	for _, lorentz := range []float64{1.1, 2, 5, 10, 20, 100} {
		p := withCT5(box(0, 1, halo.Inflow, 0, func(Site) physics.Primitive {
			return state(1, -math.Sqrt(1-1/(lorentz*lorentz)), 0, 0, 0, 0, 0, 1e-6)
		}, 200))
		p.Law, p.Boundaries[0][0], p.SteadyInitial = physics.TaubMathews, halo.Reflect, true
		speed := math.Sqrt(1-1/(lorentz*lorentz)) / 3 // of the shock, from the flux of mass
		s := runTo(t, p, 0.7/speed)
		rho, pressure, worst := field(t, s, "rho"), field(t, s, "p"), 0.0
		for i := 20; i < 130; i++ { // clear of the wall, and of the shock at cell 140
			worst = max(worst, math.Abs(rho[i]/(4*lorentz)-1), math.Abs(pressure[i]/rho[i]*3*lorentz/(lorentz*lorentz-1)-1))
		}
		t.Logf("Lorentz factor %g: rho or p/rho is off by %.2g%%", lorentz, 100*worst)
		if !(worst < 0.005) {
			t.Fail()
		}
	}
}

func TestColdAndHotTaubMathewsTubesApproachTheIdealOnes(t *testing.T) {
	distance := func(gamma, pressure float64) float64 {
		b := math.Sqrt(pressure)
		p := withCT5(tube(state(1, 0, 0, 0, b/2, b, 0, pressure), state(0.125, 0, 0, 0, b/2, b/3, b/2, pressure/10), 100))
		end := 0.15 / min(b, 0.4)
		p.Gamma = gamma
		ideal := field(t, runTo(t, p, end), "rho")
		p.Law = physics.TaubMathews
		return floats.Distance(field(t, runTo(t, p, end), "rho"), ideal, 1) / 100
	}
	for gamma, pressures := range map[float64][2]float64{5.0 / 3: {1e-2, 1e-5}, 4.0 / 3: {1e1, 1e4}} {
		near, far := distance(gamma, pressures[0]), distance(gamma, pressures[1])
		t.Logf("Γ = %.3g: the densities differ by %.2g at p = %g, and by %.2g at p = %g", gamma, near, pressures[0], far, pressures[1])
		if !(far < min(1e-5, near/100)) {
			t.Fail()
		}
	}
}

// Each step is a round trip through the solver's own recovery, which starts from the last ξ.
func TestTaubMathewsGasIsCarriedAtAnyTemperature(t *testing.T) {
	for decade := -10; decade <= 10; decade += 2 {
		theta := math.Pow10(decade)
		p := withCT5(box(0, 1, halo.Periodic, 0, func(s Site) physics.Primitive {
			return state(1+0.2*math.Sin(2*math.Pi*(s.X-0.6*s.T)), 0.6, 0.3, 0, 0, 0, math.Sqrt(theta), theta)
		}, 64))
		p.Law, p.Stepping.CFL = physics.TaubMathews, 0.2
		s := runTo(t, p, 0.2)
		const truncation, rounding = 1e-6, 1e-15 // the second is that of E, which blurs a cold pressure
		if e := s.Errors(p.Initial); !(max(e["rho"].L1, e["p"].L1/theta) < truncation+rounding/theta && s.now.TotalLimited == 0) {
			t.Errorf("p/rho = %g: the error is %.2g in rho, and %.2g of p; %d cells were limited", theta, e["rho"].L1, e["p"].L1/theta, s.now.TotalLimited)
		}
	}
}
