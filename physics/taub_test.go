package physics

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestTaubMathewsRecoveryFindsStatesOverTwentyDecades(t *testing.T) {
	g := Gas{Law: TaubMathews}
	rapid.Check(t, func(t *rapid.T) {
		want := drawState(t, 1000, 1e6, 1e-10, 1e10)
		exact := g.Cell(want)
		noise := 32 * roundOff * exact.U[Energy]
		got, ok := g.Recover(exact.U)
		if !ok {
			if want.P > noise {
				t.Fatalf("refused, though p is %g times its rounding error", want.P/noise)
			}
			return
		}
		requireClose(t, "p", State{got.P}, State{want.P}, noise)
		requireClose(t, "v", newState(0, got.V, Vec3{}, 0), newState(0, want.V, Vec3{}, 0), noise/exact.Xi)
		requireClose(t, "rho", State{got.Rho / want.Rho}, State{1}, noise/g.enthalpy(want))
	})
}

// The gas meets Taub's inequality as an equality, and its entropy obeys the first law, Θ dσ = dh - dp/ρ.
func TestTaubMathewsGasIsThermodynamicallySound(t *testing.T) {
	g := Gas{Law: TaubMathews}
	h := func(p Primitive) float64 { return g.enthalpy(p) / p.Rho }
	rapid.Check(t, func(t *rapid.T) {
		p := anyState(t)
		theta := p.P / p.Rho
		requireClose(t, "Taub's product", State{(h(p) - theta) * (h(p) - 4*theta)}, State{1}, 8*roundOff*h(p)*h(p))
		d := derivative(t, p)(func(p Primitive) State {
			cell := g.Cell(p)
			return State{-g.Entropy(&cell) / cell.U[Mass], h(p), p.P}
		})
		requireClose(t, "the first law", State{d[0]}, State{(d[1] - d[2]/p.Rho) / theta}, 1e-8)
	})
}

func TestTaubMathewsSoundGoesFromThatOfOneIdealGasToTheOthers(t *testing.T) {
	for gamma, theta := range map[float64]float64{5.0 / 3: 1e-10, 4.0 / 3: 1e10} {
		p := Primitive{Rho: 1, P: theta}
		if got, want := (Gas{Law: TaubMathews}).SpeedBound(p, 0), (Gas{Gamma: gamma}).SpeedBound(p, 0); !(math.Abs(got/want-1) < 1e-9) {
			t.Errorf("at p/rho = %g the speed is %v, want %v", theta, got, want)
		}
	}
}
