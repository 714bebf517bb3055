package eos

import "math"

// SpeedBound returns that of physics.Gas as a fraction, whose denominator is the same along
// all axes. It takes b², n = 1/γ², and the velocity along the axis.
func SpeedBound(law Law, gamma, rho, p, b2, n, v float64) (numerator, denominator float64) {
	sound := law.Stiffness(gamma, rho, p)
	stiffness := sound + b2
	slack := law.Enthalpy(gamma, rho, p) - sound // (1 - a²)(ρh + b²)
	root := math.Sqrt(stiffness * n * (stiffness*n + slack*(1-v*v)))
	return root + math.Abs(v)*slack, stiffness*n + slack
}
