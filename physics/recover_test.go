package physics

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

const roundOff = 0x1p-52

// The pressure is a small difference of terms of size E, so rounding U alone
// moves it, and ξ, by about roundOff × E. That is the yardstick here.
func TestRecoveryRoundTripsAsWellAsConditioningAllows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, want := anyGas(t), drawState(t, 1000, 1e6, 1e-8, 1e4)
		units := logUniform(t, "units", 1e-24, 1e12)
		want.Rho, want.P, want.B = want.Rho*units, want.P*units, want.B.Times(math.Sqrt(units))
		exact := g.Cell(want)
		noise := 32 * roundOff * exact.U[Energy]
		cell, ok := g.RecoverCell(exact.U)
		if !ok {
			if want.P > noise {
				t.Fatalf("refused, though p is %g times its rounding error", want.P/noise)
			}
			return
		}
		got := g.Primitive(&cell)
		requireClose(t, "U", g.Conserved(got), exact.U, noise/want.inverseLorentzSquared())
		// Near Γ = 2 the slope of f falls to about 1/γ² + 1/h.
		slope := 1 - 2*(g.Gamma-1)/g.Gamma*want.V.Dot(want.V)*(1-0.5*want.Rho/g.enthalpy(want))
		requireClose(t, "p", State{got.P}, State{want.P}, noise/slope)
		requireClose(t, "v", newState(0, got.V, Vec3{}, 0), newState(0, want.V, Vec3{}, 0), noise/slope/exact.Xi)
		requireClose(t, "rho", State{got.Rho / want.Rho}, State{1}, noise/slope/g.enthalpy(want))
	})
}

func TestIterationFromANearbyGuessConvergesAndFreezes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, state := anyGas(t), anyState(t)
		exact := g.Cell(state)
		r := NewRecovery(exact.U, exact.Xi*(1+rapid.Float64Range(-0.003, 0.02).Draw(t, "error")))
		for range 6 {
			g.Iterate(&r)
		}
		done := r
		g.Iterate(&r)
		if r.Pending != 0 || r != done || !(math.Abs(r.Xi-exact.Xi) <= 1e-13*exact.U[Energy]) {
			t.Fatalf("ξ = %v and then %+v, want %v", done.Xi, r, exact.Xi)
		}
	})
}

// admissible is the criterion of Wu and Tang (2017), which needs no recovery.
func admissible(u State) bool {
	d, m, b, e := u[Mass], u.Momentum(), u.Field(), u[Energy]
	excess, tau := b.Dot(b)-e, m.Dot(b)
	phi := math.Sqrt(excess*excess + 3*(e*e-d*d-m.Dot(m)))
	return d > 0 && e > math.Sqrt(d*d+m.Dot(m)) &&
		(phi-2*excess)*math.Sqrt(phi+excess) > math.Sqrt(13.5*(d*d*b.Dot(b)+tau*tau))
}

func TestRecoveryAcceptsExactlyTheAdmissibleStates(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := anyGas(t)
		u := g.Conserved(anyState(t))
		u[rapid.IntRange(0, 7).Draw(t, "component")] *= rapid.SampledFrom([]float64{-1, 0, 0.3, 0.9, 0.99, 1.01, 1.1, 3, math.NaN()}).Draw(t, "factor")
		if _, ok := g.Recover(u); ok != admissible(u) {
			t.Fatalf("Recover says %v for %v", ok, u)
		}
		r := NewRecovery(u, u[Energy])
		for range 20 {
			g.Iterate(&r)
		}
		if r.Pending == 0 && !admissible(u) {
			t.Fatalf("Iterate accepts %v", u)
		}
	})
}
