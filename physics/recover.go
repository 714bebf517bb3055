package physics

import (
	"math"

	"rmhd/physics/eos"
)

// Cell is a conserved state together with ξ = ρhγ², from which its primitive
// variables follow without iteration.
type Cell struct {
	U  State
	Xi float64
}

// Velocity returns v.
func (c *Cell) Velocity() Vec3 {
	m, b := c.U.Momentum(), c.U.Field()
	inverse := 1 / (c.Xi * PlusDot(c.Xi, b, b))
	return m.Times(c.Xi).PlusTimes(m.Dot(b), b).Times(inverse)
}

// Primitive returns the primitive variables of a cell.
func (g Gas) Primitive(c *Cell) Primitive {
	p := Primitive{V: c.Velocity(), B: c.U.Field()}
	n := p.inverseLorentzSquared()
	p.Rho = c.U[Mass] * math.Sqrt(n)
	p.P = eos.PressureAt(g.law(), g.Gamma, c.Xi, n, p.Rho)
	return p
}

// resolved reports whether the cell's density and pressure are positive and
// finite, by a margin that is safe from rounding.
func (g Gas) resolved(c *Cell) bool {
	p := g.Primitive(c)
	return p.Rho > 0 && p.P > eos.Resolution*c.Xi
}

// Recovery is Newton's method for ξ, on the equation of Cai, Qiu and Wu (2024),
// f(ξ) = ξ - p + |B|² - (|B|²/γ² + (m·B)²/ξ²)/2 - E.
type Recovery struct {
	Xi float64
	// Pending is 1 until Xi belongs to an admissible state, to round-off; then 0.
	Pending float64

	of eos.Invariants
}

// NewRecovery starts the iteration from a guess.
func NewRecovery(u State, guess float64) Recovery {
	return Recovery{Xi: guess, Pending: 1, of: u.Invariants()}
}

// Iterate takes one Newton step, unless the recovery is complete. It needs a
// good guess; RecoverCell does not.
func (g Gas) Iterate(r *Recovery) {
	s := r.of.EnergyStep(g.law(), g.Gamma, r.Xi)
	converged := s.Small(r.Xi) && s.Pressure > eos.Resolution*r.Xi && r.of.Mass > 0
	if r.Pending > 0 {
		r.Xi -= s.Change
	}
	if converged {
		r.Pending = 0
	}
}

// RecoverCell finds the ξ of any admissible state, and reports false for any
// other. It guards Newton's method by bisection of D ≤ ξ ≤ ΓE, where f rises.
func (g Gas) RecoverCell(u State) (Cell, bool) {
	low, high := u[Mass], g.law().Hardest(g.Gamma)*u[Energy]
	if !(low > 0 && low < high && high <= math.MaxFloat64) {
		return Cell{U: u, Xi: math.NaN()}, false
	}
	const roundOff, mostSteps = 0x1p-52, 200
	r := NewRecovery(u, high)
	for range mostSteps {
		s := r.of.EnergyStep(g.law(), g.Gamma, r.Xi)
		if s.Residual > 0 {
			high = r.Xi
		} else {
			low = r.Xi
		}
		next := r.Xi - s.Change
		if math.Abs(s.Residual) <= roundOff*u[Energy] && next >= low && next <= high {
			r.Xi = next
			break
		}
		if !(next > low && next < high) {
			next = (low + high) / 2
		}
		if high-low <= roundOff*high || math.Abs(s.Change) <= roundOff*r.Xi && s.Pressure > 0 {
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
