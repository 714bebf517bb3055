package riemann

import (
	"math"
	"math/rand/v2"
	"testing"

	"rmhd/physics"
)

func taubMathews() physics.Gas { return physics.Gas{Law: physics.TaubMathews} }

func TestTaubMathewsTubesConserve(t *testing.T) {
	for name, tube := range tubes() {
		tube.Gas = taubMathews()
		t.Run(name, func(t *testing.T) { checkConservation(t, tube, mustSolve(t, tube)) })
	}
	r := rand.New(rand.NewPCG(5, 6))
	for range 10 {
		tube := randomTube(r)
		tube.Gas = taubMathews()
		checkConservation(t, tube, mustSolve(t, tube))
	}
}

func TestColdTaubMathewsStreamsAreCompressedByFourTimesTheirLorentzFactor(t *testing.T) {
	for _, lorentz := range []float64{1.001, 2, 100} {
		v := math.Sqrt(1 - 1/(lorentz*lorentz))
		got := mustSolve(t, Tube{taubMathews(), state(1, v, 0, 0, 0, 0, 0, 1e-10), state(1, -v, 0, 0, 0, 0, 0, 1e-10)}).At(0)
		rho, temperature := 4*lorentz, (lorentz*lorentz-1)/(3*lorentz)
		if d := relativeDifference(got, state(rho, 0, 0, 0, 0, 0, 0, rho*temperature)); !(d < 1e-6) {
			t.Errorf("Lorentz factor %g: %+v is off by %.2g", lorentz, got, d)
		}
	}
}

func TestColdAndHotTaubMathewsTubesAreThoseOfIdealGases(t *testing.T) {
	for gamma, p := range map[float64]float64{5. / 3: 1e-6, 4. / 3: 1e6} {
		b := math.Sqrt(p)
		tube := Tube{ideal(gamma), state(1, 0, 0, 0, b/2, b, 0, p), state(0.125, 0, 0, 0, b/2, b/3, b/2, p/10)}
		want := mustSolve(t, tube).Waves()
		tube.Gas = taubMathews()
		got := mustSolve(t, tube).Waves()
		if len(got) != 7 || len(want) != 7 {
			t.Fatalf("%d and %d waves", len(got), len(want))
		}
		for i, w := range got {
			if d := max(math.Abs(w.Head/want[i].Head-1), math.Abs(w.Behind.Rho/want[i].Behind.Rho-1), math.Abs(w.Behind.P/want[i].Behind.P-1)); !(d < 1e-5) {
				t.Errorf("Γ = %.3g: the %s differs by %.2g", gamma, w.Name(), d)
			}
		}
	}
}
