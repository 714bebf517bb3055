// Package ct5flux holds the formulas of CT5, in the notation of docs/method.md: from
// "The gas's flux" to "Positivity", and "Tracers". The first dims axes are the active ones.
package ct5flux

import (
	"math"
	"unsafe"

	"rmhd/internal/eos"
	"rmhd/internal/kernel"
	"rmhd/internal/vec"
	"rmhd/physics"
)

// Profile holds the variables that are interpolated to the faces, or their jumps there.
type Profile struct {
	S, LnP float64
	U, B   vec.V
}

// Point holds what faces and edges need to know of one cell, computed once.
type Point struct {
	Profile
	Rho, P, Enthalpy, HalfLnRho float64
	Heat                        eos.Heat
	Lorentz                     float64
	V                           vec.V
	// The entropy variables are W0, θv, θH and -θ.
	W0, Theta float64
	ThetaH    vec.V
	// Speed bounds the waves along each axis.
	Speed [3]float64
	// Total is p + p_m, and Warmth γ/β.
	Total, Warmth float64
}

// The places of single fields in a row of Profile or Point.
const (
	GasProfiles  = int(unsafe.Offsetof(Profile{}.B) / 8)
	ProfileField = GasProfiles
)

// Field is the electromagnetic field. Only a curved grid has Flux, the flux of E through each face.
type Field struct{ E, B, Flux vec.V }

func lawOf(gas physics.Gas) eos.Law { return eos.Of(int(gas.Law)) }

// Input is a physics.Cell field by field, so that a turned frame can reorder them without a copy.
type Input = [len(physics.State{}) + 1]*float64

// Prepare computes the point quantities of a cell.
//
//kernel:rows gas.Law=0..1 dims=1..3
func Prepare(gas physics.Gas, dims int, cell Input, point *Point, field *Field, _ *kernel.Ahead) {
	prepare(gas, dims, cell, point)
	field.E, field.B = point.electric(), point.B
}

func (p *Point) electric() vec.V { return p.B.Cross(p.V) }

func prepare(gas physics.Gas, dims int, input Input, point *Point) {
	cell := physics.Cell{Xi: *input[len(input)-1]}
	for k := range cell.U {
		cell.U[k] = *input[k]
	}
	p := gas.Primitive(&cell)
	v, b := vec.V(p.V), vec.V(p.B)
	n, lorentz, beta := 1-v.Dot(v), p.Lorentz(), p.Rho/p.P
	lnRho, lnBeta := math.Log(p.Rho), math.Log(beta)
	point.S, point.W0 = lawOf(gas).Prepare(gas.Gamma, beta, lnRho, lnBeta, &point.Heat)
	point.LnP, point.U, point.B = lnRho-lnBeta, v.Times(lorentz), b
	point.Rho, point.P, point.Enthalpy, point.HalfLnRho = p.Rho, p.P, cell.Xi*n, 0.5*lnRho
	point.Lorentz, point.V, point.Theta = lorentz, v, beta*lorentz
	point.ThetaH = b.Times(n).PlusTimes(v.Dot(b), v).Times(point.Theta)
	for axis := range dims {
		point.Speed[axis] = gas.SpeedBound(p, axis)
	}
	point.Total, point.Warmth = p.P+p.MagneticPressure(), lorentz/beta
}

// gasVector has one number for each of D, m and e.
type gasVector struct {
	Mass     float64
	Momentum vec.V
	Energy   float64
}

func (a gasVector) plus(b gasVector) gasVector {
	return gasVector{a.Mass + b.Mass, a.Momentum.Plus(b.Momentum), a.Energy + b.Energy}
}

func (a gasVector) times(s float64) gasVector {
	return gasVector{a.Mass * s, a.Momentum.Times(s), a.Energy * s}
}

func (a gasVector) plusTimes(s float64, b gasVector) gasVector {
	return gasVector{a.Mass + s*b.Mass, a.Momentum.PlusTimes(s, b.Momentum), a.Energy + s*b.Energy}
}

func (a gasVector) rounded() gasVector {
	return gasVector{float64(a.Mass), a.Momentum.Rounded(), float64(a.Energy)}
}

func (a gasVector) dot(b gasVector) float64 {
	return vec.PlusDot(a.Mass*b.Mass, a.Momentum, b.Momentum) + a.Energy*b.Energy
}

// gasVariables returns the entropy variables of D, m and e. Products are rounded
// here and below wherever a face's two sides must round alike.
func (p *Point) gasVariables() gasVector {
	return gasVector{p.W0, p.V.Times(p.Theta).Rounded(), -p.Theta}
}

func jumpOfW(l, r *Point) gasVector { return r.gasVariables().plusTimes(-1, l.gasVariables()) }

// halfSpeed returns ½λ at a face.
func halfSpeed(axis int, l, r *Point) float64 { return 0.5 * max(l.Speed[axis], r.Speed[axis]) }
