package ct5flux

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel"
)

// A Point is made in two steps. The field's stencils need only the first, and reach two cells further than the gas's.

// Field is the electromagnetic field. Only a curved grid has Flux, the flux of E through each face.
type Field struct{ E, B, Flux physics.Vec3 }

// Input is a physics.Cell field by field, so that a turned frame can reorder them without a copy.
type Input = [len(physics.State{}) + 1]*float64

// Unpack starts a Point with the primitive variables, β, γ and ρh.
//
//kernel:rows gas.Law=0..1
func Unpack(gas physics.Gas, input Input, point *Point, field *Field, _ *kernel.Ahead) {
	unpack(gas, input, point)
	field.E, field.B = point.electric(), point.B
}

func unpack(gas physics.Gas, input Input, point *Point) {
	cell := physics.Cell{Xi: *input[len(input)-1]}
	for k := range cell.U {
		cell.U[k] = *input[k]
	}
	p := gas.Primitive(&cell)
	point.Rho, point.P, point.V, point.B = p.Rho, p.P, p.V, p.B
	lorentz, overP := reciprocals(math.Sqrt(point.overLorentzSquared()), p.P)
	point.Lorentz, point.Heat.Beta, point.Enthalpy = lorentz, p.Rho*overP, cell.Xi*point.overLorentzSquared()
}

// Prepare completes a Point.
//
//kernel:rows gas.Law=0..1 dims=1..3
func Prepare(gas physics.Gas, dims int, p *Point) {
	var per float64
	for axis := range dims {
		p.Speed[axis], per = eos.SpeedBound(lawOf(gas), gas.Gamma, p.Rho, p.P, 2*p.magneticPressure(), p.overLorentzSquared(), p.V[axis])
	}
	overPer, overRho := reciprocals(per, p.Rho)
	for axis := range dims {
		p.Speed[axis] *= overPer
	}
	lnRho, lnBeta := math.Log(p.Rho), math.Log(p.Heat.Beta)
	p.S, p.W0 = lawOf(gas).Prepare(gas.Gamma, p.Heat.Beta, lnRho, lnBeta, &p.Heat)
	p.LnP, p.HalfLnRho, p.U, p.Warmth = lnRho-lnBeta, 0.5*lnRho, p.V.Times(p.Lorentz), p.Lorentz*p.P*overRho
}

// reciprocals returns 1/a and 1/b. A wide division takes as long as thirty products, so they share one.
func reciprocals(a, b float64) (overA, overB float64) {
	both := 1 / (a * b)
	return b * both, a * both
}
