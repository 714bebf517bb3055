package riemann

import (
	"math"

	"rmhd/physics/eos"
)

// What the waves need of the gas law, in forms that lose no digits when the gas is cold.

func (f *fluid) law() eos.Law { return eos.Of(int(f.gas.Law)) }

// thermalEnthalpy is h - 1: the jump of ρh from the same density at no pressure, over ρ.
func (f *fluid) thermalEnthalpy() float64 {
	meanEnthalpy := (f.Rho + f.law().Enthalpy(f.gas.Gamma, f.Rho, f.P)) / 2
	return f.law().EnthalpyChange(f.gas.Gamma, f.Rho, f.P/2, meanEnthalpy, 0, f.P) / f.Rho
}

// bulkModulus is dp/d(ln ρ) at constant entropy.
func (f *fluid) bulkModulus() float64 { return f.law().Stiffness(f.gas.Gamma, f.Rho, f.P) }

// isentrope returns the pressure at the state's entropy, as a function of the ratio of a density to its own.
func (f *fluid) isentrope() func(compression float64) float64 {
	law, gamma, beta := f.law(), f.gas.Gamma, f.Rho/f.P
	s, _ := law.Prepare(gamma, beta, 0, math.Log(beta), new(eos.Heat))
	p, own := f.P, law.Isentrope(gamma, 1, s)
	return func(compression float64) float64 { return p * (law.Isentrope(gamma, compression, s) / own) }
}
