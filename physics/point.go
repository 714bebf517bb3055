package physics

import (
	"math"

	"rmhd/physics/eos"
)

// averaged holds the quantities whose arithmetic means the fluxes need.
type averaged struct {
	rho, beta      float64 // β = ρ/p
	u, h, mu       Vec3    // γv, B/γ, βu
	theta, lorentz float64 // u·H, γ
	pm, gammaTheta float64 // p_m, γ u·H
	b, v           Vec3
}

// Point holds what fluxes need to know of one cell, computed once.
type Point struct {
	// Halves are stored, so that each mean costs one addition.
	half                  averaged
	halfLnRho, halfLnBeta float64
	// W holds the entropy variables, eq. (8).
	W State
}

// Point prepares a state for the fluxes.
func (g Gas) Point(p Primitive) Point {
	root := math.Sqrt(p.inverseLorentzSquared())
	lorentz, beta, theta := p.Lorentz(), p.Rho/p.P, p.V.Dot(p.B)
	lnRho, lnBeta := math.Log(p.Rho), math.Log(beta)
	coldness := beta * lorentz
	mu := p.V.Times(coldness)
	return Point{
		half: averaged{
			rho: 0.5 * p.Rho, beta: 0.5 * beta,
			u: p.V.Times(0.5 * lorentz), h: p.B.Times(0.5 * root), mu: mu.Times(0.5),
			theta: 0.5 * theta, lorentz: 0.5 * lorentz,
			pm: 0.5 * p.MagneticPressure(), gammaTheta: 0.5 * lorentz * theta,
			b: p.B.Times(0.5), v: p.V.Times(0.5),
		},
		halfLnRho: 0.5 * lnRho, halfLnBeta: 0.5 * lnBeta,
		W: newState(g.Gamma/(g.Gamma-1)+beta+lnRho+1/(g.Gamma-1)*lnBeta, mu, p.tension().Times(coldness), -coldness),
	}
}

func mean(left, right *Point) averaged {
	l, r := &left.half, &right.half
	return averaged{
		rho: l.rho + r.rho, beta: l.beta + r.beta,
		u: l.u.Plus(r.u), h: l.h.Plus(r.h), mu: l.mu.Plus(r.mu),
		theta: l.theta + r.theta, lorentz: l.lorentz + r.lorentz,
		pm: l.pm + r.pm, gammaTheta: l.gammaTheta + r.gammaTheta,
		b: l.b.Plus(r.b), v: l.v.Plus(r.v),
	}
}

// logMeans returns {ρ}^ln and 1/{β}^ln.
func logMeans(l, r *Point) (rho, temperature float64) {
	rhoAbove, rhoBelow := eos.LogMean(l.half.rho, r.half.rho, l.halfLnRho, r.halfLnRho)
	betaAbove, betaBelow := eos.LogMean(l.half.beta, r.half.beta, l.halfLnBeta, r.halfLnBeta)
	return rhoAbove / rhoBelow, betaBelow / betaAbove
}

// Source returns the vector S that multiplies ∇·B, eq. (16).
func (p *Point) Source() State {
	return Primitive{V: p.half.v.Times(2), B: p.half.b.Times(2)}.source()
}

// potentials returns φ = βγ v·B, and the ψ of eq. (20) along an axis.
func (p *Point) potentials(axis int) (phi, psi float64) {
	own := mean(p, p)
	return own.beta * own.gammaTheta, own.rho*own.u[axis] + own.mu[axis]*own.pm
}
