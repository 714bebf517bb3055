package physics

import "math"

// Cell is a conserved state together with ξ = ρhγ², from which its primitive
// variables follow without iteration.
type Cell struct {
	U  State
	Xi float64
}

// Primitive returns the primitive variables of a cell.
func (g Gas) Primitive(c *Cell) Primitive {
	m, b := c.U.momentum(), c.U.field()
	inverse := 1 / (c.Xi * plusDot(c.Xi, b, b))
	p := Primitive{V: m.times(c.Xi).plusTimes(m.dot(b), b).times(inverse), B: b}
	n := p.inverseLorentzSquared()
	p.Rho = c.U[Mass] * math.Sqrt(n)
	p.P = g.pressure(c.Xi, n, p.Rho)
	return p
}

// pressure solves ξ = ρh/n for p, where n = 1/γ².
func (g Gas) pressure(xi, n, rho float64) float64 {
	return (g.Gamma - 1) / g.Gamma * (float64(-rho) + xi*n)
}

// resolution is the least p/ξ that rounding errors cannot turn negative. A
// colder state is not admissible in double precision.
const resolution = 2e-15

// resolved reports whether the cell's density and pressure are positive and
// finite, by a margin that is safe from rounding.
func (g Gas) resolved(c *Cell) bool {
	p := g.Primitive(c)
	return p.Rho > 0 && p.P > resolution*c.Xi
}

// Recovery is Newton's method for ξ, on the equation of Cai, Qiu and Wu (2024),
// f(ξ) = ξ - p + |B|² - (|B|²/γ² + (m·B)²/ξ²)/2 - E.
type Recovery struct {
	Xi float64
	// Pending is 1 until Xi belongs to an admissible state, to round-off; then 0.
	Pending float64

	mass, excess, m2, b2, tau2 float64 // D, |B|² - E, |m|², |B|², (m·B)²
}

// NewRecovery starts the iteration from a guess.
func NewRecovery(u State, guess float64) Recovery {
	m, b := u.momentum(), u.field()
	tau, b2 := m.dot(b), b.dot(b)
	return Recovery{Xi: guess, Pending: 1, mass: u[Mass], excess: b2 - u[Energy], m2: m.dot(m), b2: b2, tau2: tau * tau}
}

// newtonStep is one evaluation of f. Its numbers are NaN where ξ implies |v| > 1.
type newtonStep struct {
	residual, step float64
	inverseLorentz float64
	pressure       float64 // after the step, to first order
}

func (g Gas) newtonStep(r *Recovery) newtonStep {
	xi := r.Xi
	inertia := xi + r.b2
	inverse := 1 / (xi * inertia)
	overXi, overInertia := inverse*inertia, inverse*xi
	vB2 := r.tau2 * overXi * overXi
	v2 := (r.m2 + (xi+inertia)*vB2) * (overInertia * overInertia)
	n := 1 - v2
	root := math.Sqrt(n)
	p := g.pressure(xi, n, r.mass*root)
	residual := xi + r.excess - 0.5*(vB2+r.b2*n) - p

	// The slopes carry a factor 1/γ, which saves a division.
	halfSlopeN := overInertia * (v2 + vB2*overXi)
	slopeP := (g.Gamma - 1) / g.Gamma * (root*(n+2*xi*halfSlopeN) - r.mass*halfSlopeN)
	scaled := residual / (root*(1+vB2*overXi-r.b2*halfSlopeN) - slopeP)
	return newtonStep{residual: residual, step: scaled * root, inverseLorentz: root, pressure: p - scaled*slopeP}
}

// Iterate takes one Newton step, unless the recovery is complete. It needs a
// good guess; RecoverCell does not.
func (g Gas) Iterate(r *Recovery) {
	s := g.newtonStep(r)
	// The relative error left by a step is about (γ step/ξ)².
	converged := math.Abs(s.step) <= 1e-8*r.Xi*s.inverseLorentz && s.pressure > resolution*r.Xi && r.mass > 0
	if r.Pending > 0 {
		r.Xi -= s.step
	}
	if converged {
		r.Pending = 0
	}
}

// RecoverCell finds the ξ of any admissible state, and reports false for any
// other. It guards Newton's method by bisection of D ≤ ξ ≤ ΓE, where f rises.
func (g Gas) RecoverCell(u State) (Cell, bool) {
	low, high := u[Mass], g.Gamma*u[Energy]
	if !(low > 0 && low < high && high <= math.MaxFloat64) {
		return Cell{U: u, Xi: math.NaN()}, false
	}
	const roundOff, mostSteps = 0x1p-52, 200
	r := NewRecovery(u, high)
	for range mostSteps {
		s := g.newtonStep(&r)
		if s.residual > 0 {
			high = r.Xi
		} else {
			low = r.Xi
		}
		next := r.Xi - s.step
		if math.Abs(s.residual) <= roundOff*u[Energy] && next >= low && next <= high {
			r.Xi = next
			break
		}
		if !(next > low && next < high) {
			next = (low + high) / 2
		}
		if high-low <= roundOff*high || math.Abs(s.step) <= roundOff*r.Xi && s.pressure > 0 {
			break
		}
		r.Xi = next
	}
	c := Cell{U: u, Xi: r.Xi}
	return c, g.resolved(&c)
}

// Recover returns the primitive variables of a conserved state, and whether it
// is admissible: ρ > 0, p > 0 and |v| < 1.
func (g Gas) Recover(u State) (Primitive, bool) {
	c, ok := g.RecoverCell(u)
	return g.Primitive(&c), ok
}
