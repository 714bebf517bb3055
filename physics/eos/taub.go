package eos

import "math"

// taubMathews is the gas with h = (5/2 + R)/β and R = √(β² + 9/4), which goes from
// Γ = 5/3 when cold to 4/3 when hot (Mignone, Plewa and Bodo 2005). With Θ = p/ρ it
// has (h - Θ)(h - 4Θ) = 1, and s = ln(Θ (h - Θ)) - 2/3 ln ρ.
type taubMathews struct{}

func (taubMathews) Hardest(float64) float64 { return 5.0 / 3 }

func (taubMathews) Enthalpy(_, rho, p float64) float64 {
	return 2.5*p + math.Sqrt(rho*rho+2.25*p*p)
}

func (taubMathews) EnthalpyChange(_, rho, p, w, dRho, dP float64) float64 {
	return 2.5*dP + (rho*dRho+2.25*p*dP)/(w-2.5*p)
}

// ThermalEnthalpy solves (h² - x)(h² - 4x) = h² for x = Θh, without loss of digits when cold.
func (taubMathews) ThermalEnthalpy(_, x float64) float64 {
	spread := x * (9*x + 10)
	excess := 2.5*x + 0.5*spread/(1+math.Sqrt(1+spread)) // h² - 1
	return excess / (1 + math.Sqrt(1+excess))
}

// Pressure takes the root of the quadratic in the form that loses no digits when cold.
func (taubMathews) Pressure(_, rho, heat float64) float64 {
	w := rho + heat
	return heat * (w + rho) / (2.5*w + math.Sqrt(2.25*w*w+4*rho*rho))
}

func (taubMathews) PressureChange(_, rho, p, w, dRho, dW float64) float64 {
	return ((w-2.5*p)*dW - rho*dRho) / (2.5*w - 4*p)
}

func (law taubMathews) Stiffness(gamma, rho, p float64) float64 {
	w := law.Enthalpy(gamma, rho, p)
	return p * (5.0/3 - p/(w-p))
}

func (law taubMathews) Entropy(gamma, mass, rho, p float64) float64 {
	w := law.Enthalpy(gamma, rho, p)
	return mass * (math.Log(rho) - 1.5*math.Log(p*(w-p)/(rho*rho)))
}

func (taubMathews) Isentrope(_, rho, s float64) float64 {
	x := math.Exp(s + 2.0/3*math.Log(rho)) // Θ (h - Θ)
	return rho * x / math.Sqrt(1+3*x)
}

// Prepare keeps R + 3/2 as the Root.
func (taubMathews) Prepare(_, beta, lnRho, lnBeta float64, heat *Heat) (s, w0 float64) {
	root := 1.5 + math.Sqrt(2.25+beta*beta)
	lnRoot := math.Log(root)
	*heat = Heat{Beta: beta, HalfLnBeta: 0.5 * lnBeta, Root: root, HalfLnRoot: 0.5 * lnRoot}
	s = lnRoot - 2*lnBeta - 2.0/3*lnRho
	return s, 1 + root - 1.5*s
}

func (taubMathews) MeanEnergy(_ float64, l, r *Heat) (numerator, denominator float64) {
	half, per := halfTemperature(l, r)
	above, below := LogMean(l.Root, r.Root, l.HalfLnRoot, r.HalfLnRoot)
	common := (l.Root + r.Root - 3) * above
	return 6*half*common + (l.Beta+r.Beta)*(above-3*below)*per, per * common
}

func (taubMathews) LnDensityChange(_ float64, l, r *Heat, dLnP, dS float64) float64 {
	sum := l.Root + r.Root // 2R + 3, and ds = (1 + 3/2R) d ln p - (5/3 + 3/2R) d ln ρ
	return (sum*dLnP - (sum-3)*dS) / (5.0/3*sum - 2)
}
