// Package eos holds the gas laws, and the equations that recover a gas's state.
// Nothing else in rmhd knows a law: a new one is a file here and a line in Of.
package eos

// The kinds of law, as physics.GasLaw numbers them.
const (
	Ideal = iota
	TaubMathews
)

// Of returns the law of a kind.
func Of(kind int) Law {
	if kind == TaubMathews {
		return taubMathews{}
	}
	return ideal{}
}

// Law is an equation of state. Its methods take the adiabatic index gamma, which
// only the ideal gas uses, so that a Law holds no data and costs no allocation.
// Here w = ρh, β = ρ/p, and s is the specific entropy, scaled so that it changes
// about as ln p does at a fixed density.
type Law interface {
	// Hardest returns the largest adiabatic index that the gas has at any temperature.
	Hardest(gamma float64) float64
	// Enthalpy returns w.
	Enthalpy(gamma, rho, p float64) float64
	// EnthalpyChange returns the change of w. Given the means of two states and
	// their jumps, it returns the jump of w.
	EnthalpyChange(gamma, rho, p, w, dRho, dP float64) float64
	// ThermalEnthalpy returns h - 1 from p h/ρ, which is what the jump conditions give behind a shock.
	ThermalEnthalpy(gamma, pTau float64) float64
	// Pressure returns p from heat = w - ρ, whose sign it has.
	Pressure(gamma, rho, heat float64) float64
	// PressureChange is the inverse of EnthalpyChange.
	PressureChange(gamma, rho, p, w, dRho, dW float64) float64
	// Stiffness returns w times the squared speed of sound.
	Stiffness(gamma, rho, p float64) float64
	// Entropy returns the convex entropy ℰ of a state with the rest mass D.
	Entropy(gamma, mass, rho, p float64) float64
	// Isentrope returns the p of a density and an entropy s.
	Isentrope(gamma, rho, s float64) float64

	// Prepare fills in a Heat, and returns s and the entropy variable W0 = ∂ℰ/∂D.
	Prepare(gamma, beta, lnRho, lnBeta float64, heat *Heat) (s, w0 float64)
	// MeanEnergy returns the mean of h - 1/β over β, between two states, as a fraction.
	MeanEnergy(gamma float64, l, r *Heat) (numerator, denominator float64)
	// LnDensityChange returns the change of ln ρ that goes with small changes of
	// ln p and of s, between two states.
	LnDensityChange(gamma float64, l, r *Heat, dLnP, dS float64) float64
}

// Heat holds the functions of a cell's temperature that fluxes need. A law
// fills in only those that it reads.
type Heat struct {
	Beta, HalfLnBeta float64
	Root, HalfLnRoot float64
}

// LogMean returns the logarithmic mean ⟦a⟧/⟦ln a⟧ as a fraction, from halves of
// the values and of their logarithms; whole values give twice the mean. With
// x = ⟦ln a⟧/2 the mean is {a}/(x coth x); below x² = 1e-3, where the definition
// loses digits, five terms of the series are exact to round-off.
func LogMean(left, right, lnLeft, lnRight float64) (numerator, denominator float64) {
	x := lnRight - lnLeft
	x2 := x * x
	numerator, denominator = right-left, x
	if x2 < 1e-3 {
		numerator, denominator = left+right, 1+x2*(1.0/3+x2*(-1.0/45+x2*(2.0/945-x2*(1.0/4725))))
	}
	return numerator, denominator
}

// halfTemperature returns half of 1/{β}^ln, as a fraction.
func halfTemperature(l, r *Heat) (numerator, denominator float64) {
	denominator, numerator = LogMean(l.Beta, r.Beta, l.HalfLnBeta, r.HalfLnBeta)
	return numerator, denominator
}
