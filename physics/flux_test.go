package physics

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestTwoPointFluxMeetsTheEntropyCondition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, axis, left, right := anyGas(t), anyAxis(t), anyState(t), anyState(t)
		if rapid.Bool().Draw(t, "near the series of the logarithmic mean") {
			right.Rho = left.Rho * (1 + logUniform(t, "jump", 1e-9, 0.2))
			right.P = left.P * (1 + logUniform(t, "jump", 1e-9, 0.2))
		}
		l, r := g.Point(left), g.Point(right)
		flux := g.TwoPointFlux(&l, &r, axis)
		wL, phiL, psiL := paperVariables(g, left, axis)
		wR, phiR, psiR := paperVariables(g, right, axis)
		residual := difference(wR, wL).Dot(flux.F) + (phiR-phiL)*(left.B[axis]+right.B[axis])/2 - (psiR - psiL)
		size := (largest(wL)+largest(wR))*largest(flux.F) + math.Abs(psiL) + math.Abs(psiR)
		if !(math.Abs(residual) <= 1e-13*size) {
			t.Fatalf("residual %g against terms of %g", residual, size)
		}
	})
}

func TestTwoPointFluxIsConsistent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, axis, state := anyGas(t), anyAxis(t), anyState(t)
		p, cell := g.Point(state), g.Cell(state)
		flux := g.TwoPointFlux(&p, &p, axis)
		requireClose(t, "the flux", flux.F, g.Flux(state, axis), 1e-12*largest(cell.U))
		requireClose(t, "the Lax-Friedrichs flux", g.LaxFriedrichs(&cell, &cell, axis, 1), g.Flux(state, axis), 1e-12*largest(cell.U))
		requireClose(t, "the entropy flux", State{EntropyFlux(&p, &p, &flux, axis)},
			State{g.Entropy(&cell) * state.V[axis]}, 1e-11*largest(p.W)*largest(cell.U))
	})
}

func TestTwoPointFluxIsSymmetric(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, axis := anyGas(t), anyAxis(t)
		l, r := g.Point(anyState(t)), g.Point(anyState(t))
		if a, b := g.TwoPointFlux(&l, &r, axis), g.TwoPointFlux(&r, &l, axis); a != b {
			t.Fatalf("%v one way, %v the other", a, b)
		}
	})
}

func TestEntropyVariablesAreTheGradientOfTheEntropy(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, state := anyGas(t), anyState(t)
		along := derivative(t, state)
		dU := along(g.Conserved)
		dEntropy := along(func(p Primitive) State { c := g.Cell(p); return State{g.Entropy(&c)} })
		w := g.Point(state).W
		requireClose(t, "W·δU", State{w.Dot(dU)}, dEntropy, 1e-7*largest(w)*largest(g.Conserved(state)))
	})
}
