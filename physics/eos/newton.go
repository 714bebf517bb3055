package eos

import (
	"math"
)

// Resolution is the least p/ξ that rounding errors cannot turn negative, where
// ξ = ρhγ². A colder state is not admissible in double precision.
const Resolution = 2e-15

// Invariants are the numbers of a conserved state that decide its ξ.
type Invariants struct {
	Mass, Excess, M2, B2, Tau2 float64 // D, |B|² - E, |m|², |B|², (m·B)²
}

// Step is one step of Newton's method for ξ. Its numbers are NaN where ξ implies |v| > 1.
type Step struct {
	// Residual rises with ξ, and Change is what to subtract from ξ.
	Residual, Change float64
	InverseLorentz   float64
	Pressure         float64 // after the step, to first order
}

// Small reports whether the step leaves only round-off: the relative error after
// it is about (γ Change/ξ)².
func (s Step) Small(xi float64) bool { return math.Abs(s.Change) <= 1e-8*xi*s.InverseLorentz }

// motion is what m, B and a ξ say about the velocity.
type motion struct {
	n, root, halfSlopeN float64 // 1/γ², 1/γ, and half of dn/dξ
	vB2, overXi         float64 // (v·B)², 1/ξ
}

func (c *Invariants) motion(xi float64) motion {
	inertia := xi + c.B2
	inverse := 1 / (xi * inertia)
	overXi, overInertia := inverse*inertia, inverse*xi
	vB2 := c.Tau2 * overXi * overXi
	v2 := (c.M2 + (xi+inertia)*vB2) * (overInertia * overInertia)
	n := 1 - v2
	return motion{n: n, root: math.Sqrt(n), halfSlopeN: overInertia * (v2 + vB2*overXi), vB2: vB2, overXi: overXi}
}

// PressureAt solves ξ = ρh/n for p, where n = 1/γ².
func PressureAt(law Law, gamma, xi, n, rho float64) float64 {
	return law.Pressure(gamma, rho, float64(-rho)+xi*n)
}

// shortfall is the energy that a ξ and its pressure imply, less the state's.
func (c *Invariants) shortfall(xi, p float64, m motion) float64 {
	return xi + c.Excess - 0.5*(m.vB2+c.B2*m.n) - p
}

// slopes returns df/dξ and dp/dξ. They carry a factor 1/γ, which saves a division.
func (c *Invariants) slopes(law Law, gamma, xi, p float64, m motion) (slope, slopeP float64) {
	slopeP = law.PressureChange(gamma, c.Mass*m.root, p, xi*m.n, c.Mass*m.halfSlopeN, m.root*(m.n+2*xi*m.halfSlopeN))
	return m.root*(1+m.vB2*m.overXi-c.B2*m.halfSlopeN) - slopeP, slopeP
}

// EnergyStep works on the equation of Cai, Qiu and Wu (2024),
// f(ξ) = ξ - p + |B|² - (|B|²/γ² + (m·B)²/ξ²)/2 - E.
func (c *Invariants) EnergyStep(law Law, gamma, xi float64) Step {
	m := c.motion(xi)
	p := PressureAt(law, gamma, xi, m.n, c.Mass*m.root)
	residual := c.shortfall(xi, p, m)
	slope, slopeP := c.slopes(law, gamma, xi, p, m)
	scaled := residual / slope
	return Step{Residual: residual, Change: scaled * m.root, InverseLorentz: m.root, Pressure: p - scaled*slopeP}
}

// EntropyStep works on ξ/γ - D h, where h is that of the entropy s. It ignores
// the energy, and has a root whenever D > 0.
func (c *Invariants) EntropyStep(law Law, gamma, xi, s float64) Step {
	m := c.motion(xi)
	rho := c.Mass * m.root
	p := law.Isentrope(gamma, rho, s)
	residual := xi*m.n - law.Enthalpy(gamma, rho, p)
	slope := m.n*m.n + m.halfSlopeN*(xi*m.n-law.Stiffness(gamma, rho, p))
	return Step{Residual: residual, Change: residual * m.n / slope, InverseLorentz: m.root, Pressure: p}
}

// Shortfall returns the energy that the state lacks to have the given ξ, and the pressure then.
func (c *Invariants) Shortfall(law Law, gamma, xi float64) (energy, p float64) {
	m := c.motion(xi)
	p = PressureAt(law, gamma, xi, m.n, c.Mass*m.root)
	return c.shortfall(xi, p, m), p
}

// Drift returns the change of ξ that goes with a small change of the invariants.
func (c *Invariants) Drift(law Law, gamma, xi float64, d Invariants) float64 {
	m := c.motion(xi)
	overInertia, rho, dVB2 := 1/(xi+c.B2), c.Mass*m.root, d.Tau2*m.overXi*m.overXi
	halfDN := overInertia * ((1-m.n)*d.B2 - 0.5*overInertia*(d.M2+(2*xi+c.B2)*dVB2+m.vB2*d.B2))
	p := PressureAt(law, gamma, xi, m.n, rho)
	// As in slopes, both terms of the quotient carry a factor 1/γ.
	dP := law.PressureChange(gamma, rho, p, xi*m.n, c.Mass*halfDN+m.n*d.Mass, 2*m.root*xi*halfDN)
	slope, _ := c.slopes(law, gamma, xi, p, m)
	return (dP - m.root*(d.Excess-0.5*(dVB2+m.n*d.B2)-c.B2*halfDN)) / slope
}
