package eos

import "math"

// ideal is the gas with h = 1 + Γ/(Γ-1) p/ρ, and s = ln p - Γ ln ρ.
type ideal struct{}

func (ideal) Hardest(gamma float64) float64 { return gamma }

func (ideal) Enthalpy(gamma, rho, p float64) float64 { return rho + gamma/(gamma-1)*p }

func (law ideal) EnthalpyChange(gamma, _, _, _, dRho, dP float64) float64 {
	return law.Enthalpy(gamma, dRho, dP)
}

func (ideal) ThermalEnthalpy(gamma, pTau float64) float64 {
	product := gamma / (gamma - 1) * pTau // h (h - 1)
	return 2 * product / (1 + math.Sqrt(1+4*product))
}

func (ideal) Pressure(gamma, _, heat float64) float64 { return (gamma - 1) / gamma * heat }

func (law ideal) PressureChange(gamma, rho, _, _, dRho, dW float64) float64 {
	return law.Pressure(gamma, rho, dW-dRho)
}

func (ideal) Stiffness(gamma, _, p float64) float64 { return gamma * p }

func (ideal) Entropy(gamma, mass, rho, p float64) float64 {
	return mass * (gamma*math.Log(rho) - math.Log(p)) * (1 / (gamma - 1))
}

func (ideal) Isentrope(gamma, rho, s float64) float64 { return math.Exp(s + gamma*math.Log(rho)) }

func (ideal) Prepare(gamma, beta, lnRho, lnBeta float64, heat *Heat) (s, w0 float64) {
	heat.Beta, heat.HalfLnBeta = beta, 0.5*lnBeta
	s = (1-gamma)*lnRho - lnBeta
	return s, gamma/(gamma-1) + beta - 1/(gamma-1)*s
}

func (ideal) MeanEnergy(gamma float64, l, r *Heat) (numerator, denominator float64) {
	half, per := halfTemperature(l, r)
	return per + 2/(gamma-1)*half, per
}

func (ideal) LnDensityChange(gamma float64, _, _ *Heat, dLnP, dS float64) float64 {
	return 1 / gamma * (dLnP - dS)
}
