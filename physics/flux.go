package physics

// PairFlux is a numerical flux, with the normal field that goes with it in the
// discrete ∇·B.
type PairFlux struct {
	F       State
	NormalB float64
}

// TwoPointFlux returns the entropy-conservative flux of eq. (28) along an
// axis. It solves the paper's system M F = ς by elimination, which takes far
// fewer operations than the printed form.
func (g Gas) TwoPointFlux(l, r *Point, axis int) PairFlux {
	rhoLn, temperature := logMeans(l, r)
	m := mean(l, r)
	overBeta := 1 / m.beta
	overNorm := 1 / PlusDot(m.lorentz*m.lorentz, m.u.Times(-1), m.u)
	normalB := m.b[axis]

	c := m.theta*m.mu[axis] - m.beta*m.lorentz*normalB
	rhs := m.h.Times(m.mu[axis]).PlusTimes(c, m.u)
	s := m.mu.Dot(rhs) / PlusDot(m.beta, m.u, m.mu)
	field := rhs.PlusTimes(-s, m.u).Times(overBeta)

	stress := m.h.Times((c-s)*overBeta).PlusTimes(-m.theta, field)
	stress[axis] += m.pm + m.rho*overBeta

	mass := rhoLn * m.u[axis]
	energy := 1 + temperature*(1/(g.Gamma-1))
	z := energy*mass - m.pm*m.u[axis] + normalB*(m.gammaTheta-m.lorentz*m.theta)
	z = PlusDot(PlusDot(z, m.h.PlusTimes(m.theta, m.u), field), m.u, stress) * overNorm

	return PairFlux{F: newState(mass, stress.PlusTimes(z, m.u), field, normalB*m.theta+m.lorentz*z), NormalB: normalB}
}

// EntropyFlux returns the numerical entropy flux that belongs to the two-point
// flux of the same states, eq. (48).
func EntropyFlux(l, r *Point, flux *PairFlux, axis int) float64 {
	phiL, psiL := l.potentials(axis)
	phiR, psiR := r.potentials(axis)
	return 0.5 * (l.W.Dot(flux.F) + r.W.Dot(flux.F) + (phiL+phiR)*flux.NormalB - psiL - psiR)
}
