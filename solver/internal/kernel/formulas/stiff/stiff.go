// Package stiff holds the formulas of backward Euler steps, for forces and heating that are faster than the step.
// docs/method.md, "Stiff sources", has the method.
//
// The unknowns are u = γv and p, at a fixed D and B, so that every trial is admissible. A formula
// changes only the cells that still iterate, so none depends on how long its neighbours take.
package stiff

import (
	"math"

	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
)

func fourVelocity(of *stage.Values) physics.Vec3 { return of.V.Times(of.Lorentz) }

func length(a physics.Vec3) float64 { return math.Sqrt(a.Dot(a)) }

func signOf(x float64) float64 {
	sign := 1.0
	if x < 0 {
		sign = -1
	}
	return sign
}

// moving returns the values with the same D and B, and another u and p.
func moving(of *stage.Values, u physics.Vec3, p float64) stage.Values {
	lorentz := math.Sqrt(physics.PlusDot(1, u, u))
	inverse := 1 / lorentz
	state := physics.Primitive{Rho: of.Rho * (of.Lorentz * inverse), V: u.Times(inverse), B: of.B, P: p}
	return stage.Values{Primitive: state, Lorentz: lorentz, MagneticPressure: state.MagneticPressure()}
}

// adopt gives a cell other values. It adds differences, for in an inner stage E need not match ξ.
func adopt(gas physics.Gas, next, now *stage.Values, cell *physics.Cell, supply *stage.Supply) {
	was, is := gas.Cell(now.Primitive), gas.Cell(next.Primitive)
	push, work := is.U.Momentum().Minus(was.U.Momentum()), is.U[physics.Energy]-was.U[physics.Energy]
	for k, change := range push {
		cell.U[physics.Momentum+k] += change
	}
	cell.U[physics.Energy] += work
	cell.Xi = is.Xi
	supply.Momentum = supply.Momentum.Plus(push)
	supply.Energy += work
	*now = *next
}
