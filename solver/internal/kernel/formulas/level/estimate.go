package level

import (
	"math"

	"rmhd/physics"
)

// Primitives gives the variables of the estimate, in the places of D, m, B and e: ρ, u, B and p.
//
//kernel:rows gas.Law=0..1
func Primitives(gas physics.Gas, cell, primitives *physics.Cell) {
	p := gas.Primitive(cell)
	primitives.U[physics.Mass], primitives.U[physics.Energy] = p.Rho, p.P
	for k := range 3 {
		primitives.U[physics.Momentum+k], primitives.U[physics.Field+k] = p.V[k]*p.Lorentz(), p.B[k]
	}
}

// Estimate gives the square of the largest fourth difference of five cells, each over its own scale. That of
// u is the speed of the fastest wave, and that of B the field whose pressure is the whole pressure.
//
//kernel:rows
func Estimate(a, b, c, d, e *physics.Cell, squared *float64) {
	var fourth, mean physics.State
	for k := range fourth {
		even, odd := (a.U[k]+e.U[k])+6*c.U[k], float64(4*(b.U[k]+d.U[k]))
		fourth[k], mean[k] = even-odd, (even+odd)/16
	}
	rho, p, u, field := mean[physics.Mass], mean[physics.Energy], mean.Momentum(), mean.Field()
	lorentz2 := 1 + u.Dot(u)
	stiffness := 2*p + field.Dot(field)/lorentz2
	scalars := max(math.Abs(fourth[physics.Mass])/rho, math.Abs(fourth[physics.Energy])/p)
	ofU := fourth.Momentum().Dot(fourth.Momentum()) * (rho + 2*p + stiffness)
	*squared = max(scalars*scalars, max(ofU, fourth.Field().Dot(fourth.Field()))/(stiffness*lorentz2))
}
