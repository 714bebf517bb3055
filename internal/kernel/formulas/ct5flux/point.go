// Package ct5flux holds the formulas of CT5, in the notation of docs/method.md: from
// "The gas's flux" to "Positivity", and "Tracers". The first dims axes are the active ones.
package ct5flux

import (
	"math"

	"rmhd/internal/eos"
	"rmhd/internal/vec"
	"rmhd/physics"
)

// Profile holds the variables that are interpolated to the faces, or their jumps there. B is kept apart.
type Profile struct {
	S, LnP float64
	U      vec.V
}

// Point holds what faces and edges need to know of one cell, computed once.
type Point struct {
	Profile
	Rho, P, Enthalpy, HalfLnRho float64
	Heat                        eos.Heat
	Lorentz                     float64
	V, B                        vec.V
	// The entropy variables of D, m and e are W0, θv and -θ.
	W0 float64
	// Speed bounds the waves along each axis.
	Speed [3]float64
	// Warmth is γ/β.
	Warmth float64
}

func (p *Point) theta() float64 { return float64(p.Heat.Beta * p.Lorentz) }

func lawOf(gas physics.Gas) eos.Law { return eos.Of(int(gas.Law)) }

// Prepare computes the point quantities of a cell.
//
//kernel:rows gas.Law=0..1 dims=1..3
func Prepare(gas physics.Gas, dims int, f *Flow, b *vec.V, point *Point) {
	p := physics.Primitive{Rho: f.Rho, V: physics.Vec3(f.V), B: physics.Vec3(*b), P: f.P}
	beta := f.Rho / f.P
	lnRho, lnBeta := math.Log(f.Rho), math.Log(beta)
	point.S, point.W0 = lawOf(gas).Prepare(gas.Gamma, beta, lnRho, lnBeta, &point.Heat)
	point.LnP, point.U, point.B = lnRho-lnBeta, f.V.Times(f.Lorentz), *b
	point.Rho, point.P, point.Enthalpy, point.HalfLnRho = f.Rho, f.P, f.Enthalpy, 0.5*lnRho
	point.Lorentz, point.V, point.Warmth = f.Lorentz, f.V, f.Lorentz/beta
	for axis := range dims {
		point.Speed[axis] = gas.SpeedBound(p, axis)
	}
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
// here and elsewhere wherever a face's two sides must round alike.
func gasVariables(w0, theta float64, v vec.V) gasVector {
	return gasVector{w0, v.Times(theta).Rounded(), -theta}
}

func (p *Point) gasVariables() gasVector { return gasVariables(p.W0, p.theta(), p.V) }

func jumpOfW(l, r *Point) gasVector { return r.gasVariables().plusTimes(-1, l.gasVariables()) }

// faceSpeed returns λ.
func faceSpeed(axis int, l, r *Point) float64 { return max(l.Speed[axis], r.Speed[axis]) }
