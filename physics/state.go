// Package physics holds the pointwise formulas of special-relativistic
// magnetohydrodynamics, in units where c = 1. Equation numbers
// in comments refer to Wu and Shu, "Entropy symmetrization and high-order
// accurate entropy stable numerical schemes for relativistic MHD equations",
// arXiv:1907.07467.
package physics

import (
	"math"

	"rmhd/physics/eos"
)

// Primitive is a state as users give it: rest-mass density, three-velocity,
// lab-frame magnetic field and gas pressure.
type Primitive struct {
	Rho  float64
	V, B Vec3
	P    float64
}

// State has one number for each equation, in the order D, m1, m2, m3, B1, B2,
// B3, E. It holds conserved variables, their fluxes, or entropy variables.
type State [8]float64

// Indices into a State. Momentum and Field are the first of three components.
const (
	Mass     = 0
	Momentum = 1
	Field    = 4
	Energy   = 7
)

// GasLaw names an equation of state.
type GasLaw int

const (
	// IdealGas has p = (Γ-1)ρe, with 1 < Γ ≤ 2.
	IdealGas GasLaw = eos.Ideal
	// TaubMathews goes from Γ = 5/3 when cold to 4/3 when hot, and ignores Gamma.
	TaubMathews GasLaw = eos.TaubMathews
)

// Gas is a gas law with its adiabatic index. The methods that serve the paper's
// schemes (those that take or give a Point) are for the ideal gas only.
type Gas struct {
	Gamma float64
	Law   GasLaw
}

func (g Gas) law() eos.Law { return eos.Of(int(g.Law)) }

func newState(mass float64, momentum, field Vec3, energy float64) State {
	return State{mass, momentum[0], momentum[1], momentum[2], field[0], field[1], field[2], energy}
}

// Momentum returns the components of m.
func (s State) Momentum() Vec3 { return Vec3{s[1], s[2], s[3]} }

// Field returns the components of B.
func (s State) Field() Vec3 { return Vec3{s[4], s[5], s[6]} }

// Invariants returns the numbers of a conserved state that decide its ξ.
func (s State) Invariants() eos.Invariants {
	m, b := s.Momentum(), s.Field()
	tau, b2 := m.Dot(b), b.Dot(b)
	return eos.Invariants{Mass: s[Mass], Excess: b2 - s[Energy], M2: m.Dot(m), B2: b2, Tau2: tau * tau}
}

// Dot returns the inner product of two states.
func (s State) Dot(t State) float64 {
	sum := 0.0
	for i := range s {
		sum += s[i] * t[i]
	}
	return sum
}

// inverseLorentzSquared returns 1/γ².
func (p Primitive) inverseLorentzSquared() float64 { return 1 - p.V.Dot(p.V) }

// Lorentz returns the Lorentz factor γ.
func (p Primitive) Lorentz() float64 { return 1 / math.Sqrt(p.inverseLorentzSquared()) }

// MagneticPressure returns p_m = (|B|²/γ² + (v·B)²)/2.
func (p Primitive) MagneticPressure() float64 {
	vB := p.V.Dot(p.B)
	return 0.5 * (p.B.Dot(p.B)*p.inverseLorentzSquared() + vB*vB)
}

// tension returns B/γ² + (v·B)v, the momentum part of the source vector.
func (p Primitive) tension() Vec3 {
	return p.B.Times(p.inverseLorentzSquared()).PlusTimes(p.V.Dot(p.B), p.V)
}

// source returns the S of eq. (16), which multiplies ∇·B.
func (p Primitive) source() State { return newState(0, p.tension(), p.V, p.V.Dot(p.B)) }

// enthalpy returns ρh.
func (g Gas) enthalpy(p Primitive) float64 { return g.law().Enthalpy(g.Gamma, p.Rho, p.P) }

// Cell returns the conserved variables of a state, together with its ξ.
func (g Gas) Cell(p Primitive) Cell {
	xi := g.enthalpy(p) / p.inverseLorentzSquared()
	inertia := xi + p.B.Dot(p.B)
	momentum := p.V.Times(inertia).PlusTimes(-p.V.Dot(p.B), p.B)
	return Cell{U: newState(p.Rho*p.Lorentz(), momentum, p.B, inertia-p.P-p.MagneticPressure()), Xi: xi}
}

// Conserved returns U = (D, m, B, E).
func (g Gas) Conserved(p Primitive) State { return g.Cell(p).U }

// Flux returns the physical flux along an axis, eq. (1).
func (g Gas) Flux(p Primitive, axis int) State { return physicalFlux(g.Conserved(p), p, axis) }

func physicalFlux(u State, p Primitive, axis int) State {
	momentum := u.Momentum().Times(p.V[axis]).PlusTimes(-p.B[axis], p.tension())
	momentum[axis] += p.P + p.MagneticPressure()
	field := p.B.Times(p.V[axis]).PlusTimes(-p.B[axis], p.V)
	field[axis] = 0
	return newState(u[Mass]*p.V[axis], momentum, field, u[Momentum+axis])
}

// LaxFriedrichs returns the first-order flux with the given signal speed. With
// speed 1 and a short enough step it keeps every state admissible.
func (g Gas) LaxFriedrichs(l, r *Cell, axis int, speed float64) State {
	left, right := physicalFlux(l.U, g.Primitive(l), axis), physicalFlux(r.U, g.Primitive(r), axis)
	var flux State
	for i := range flux {
		// The conversions forbid fused multiply-adds, so that both sides round alike.
		flux[i] = 0.5 * (float64(left[i]) + float64(right[i]) - speed*(r.U[i]-l.U[i]))
	}
	return flux
}

// SpeedBound returns an upper bound on the fastest wave speed along an axis:
// that of a wave whose speed in the fluid frame is a in every direction, with
// a² = (ρh c² + b²)/(ρh + b²) and the speed of sound c.
func (g Gas) SpeedBound(p Primitive, axis int) float64 {
	above, below := eos.SpeedBound(g.law(), g.Gamma, p.Rho, p.P, 2*p.MagneticPressure(), p.inverseLorentzSquared(), p.V[axis])
	return above / below
}

// IsSuperfast reports whether the gas moves along an axis faster than that wave moves against it.
func (g Gas) IsSuperfast(p Primitive, axis int) bool {
	sound := g.law().Stiffness(g.Gamma, p.Rho, p.P)
	return p.V[axis]*p.V[axis]*(g.enthalpy(p)-sound) > (sound+2*p.MagneticPressure())*p.inverseLorentzSquared()
}

// Entropy returns the paper's ℰ = -ργ ln(p ρ^-Γ)/(Γ-1), eq. (7).
func (g Gas) Entropy(c *Cell) float64 {
	p := g.Primitive(c)
	return g.law().Entropy(g.Gamma, c.U[Mass], p.Rho, p.P)
}
