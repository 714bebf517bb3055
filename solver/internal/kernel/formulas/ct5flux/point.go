// Package ct5flux holds the formulas of CT5, in the notation of docs/method.md: from
// "The gas's flux" to "Positivity", and "Tracers". The first dims axes are the active ones.
package ct5flux

import (
	"unsafe"

	"rmhd/physics"
	"rmhd/physics/eos"
)

// Profile holds the variables that are interpolated to the faces, or their jumps there. B is kept apart.
type Profile struct {
	S, LnP float64
	U      physics.Vec3
}

// Point holds what faces and edges need to know of one cell, computed once.
type Point struct {
	Profile
	Rho, P, Enthalpy, HalfLnRho float64
	Heat                        eos.Heat
	Lorentz                     float64
	V, B                        physics.Vec3
	// The entropy variables of D, m and e are W0, θv and -θ.
	W0 float64
	// Speed bounds the waves along each axis.
	Speed [3]float64
	// Warmth is γ/β.
	Warmth float64
}

// PointB is the place of B in a row of Point.
const PointB = int(unsafe.Offsetof(Point{}.B) / 8)

func (p *Point) theta() float64 { return float64(p.Heat.Beta * p.Lorentz) }

func (p *Point) overLorentzSquared() float64 { return 1 - p.V.Dot(p.V) }

func (p *Point) electric() physics.Vec3 { return p.B.Cross(p.V) }

func (p *Point) magneticPressure() float64 {
	return physics.Primitive{V: p.V, B: p.B}.MagneticPressure()
}

// thetaH returns θH, the entropy variable of B.
func (p *Point) thetaH() physics.Vec3 {
	return p.B.Times(p.overLorentzSquared()).PlusTimes(p.V.Dot(p.B), p.V).Times(p.theta()).Rounded()
}

func lawOf(gas physics.Gas) eos.Law { return eos.Of(int(gas.Law)) }

// gasVector has one number for each of D, m and e.
type gasVector struct {
	Mass     float64
	Momentum physics.Vec3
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
	return physics.PlusDot(a.Mass*b.Mass, a.Momentum, b.Momentum) + a.Energy*b.Energy
}

// gasVariables returns the entropy variables of D, m and e. Products are rounded
// here and elsewhere wherever a face's two sides must round alike.
func (p *Point) gasVariables() gasVector {
	return gasVector{p.W0, p.V.Times(p.theta()).Rounded(), -p.theta()}
}

func jumpOfW(l, r *Point) gasVector { return r.gasVariables().plusTimes(-1, l.gasVariables()) }

// faceSpeed returns λ.
func faceSpeed(axis int, l, r *Point) float64 { return max(l.Speed[axis], r.Speed[axis]) }
