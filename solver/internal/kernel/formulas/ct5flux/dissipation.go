package ct5flux

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
)

// dissipate gives a face of some area its central flux, less the gas's sharp dissipation. The jumps are twice ⟪a⟫.
// A face with a share is left to ShockFace, and may until then destroy entropy.
func dissipate(gas physics.Gas, axis int, central gasVector, area float64, l, r *Point, jumps *Profile, shares [2]*float64, face *Face) {
	eighth := 0.125 * area * faceSpeed(axis, l, r)
	// The entropy rides on the gas, so it needs no damping at the speed of the waves.
	dLnP, dS := eighth*jumps.LnP, 0.125*area*max(math.Abs(l.V[axis]), math.Abs(r.V[axis]))*jumps.S
	above, below := eos.LogMean(l.P, r.P, 0, 0.5*(r.LnP-l.LnP))
	dRho := 2 * halfMeanDensity(l, r) * lawOf(gas).LnDensityChange(gas.Gamma, &l.Heat, &r.Heat, dLnP, dS)
	loss := twiceChange(gas, l, r, dRho, 0.5*(above/below)*dLnP, jumps.U.Times(eighth), straightness(l, r)).rounded()
	face.Gas, face.Production = central.plusTimes(-1, loss), jumpOfW(l, r).dot(loss)
	debt := min(face.Production, 0)
	if faceShare(shares) > 0 {
		debt = 0
	}
	face.repay(gas, l, r, debt)
}

// repay adds just enough of the plain dissipation to make up for a negative production.
func (face *Face) repay(gas physics.Gas, l, r *Point, debt float64) {
	// noise is the square of a jump that is all rounding error, relative to W.
	const noise = 2e-30
	plain := twiceChange(gas, l, r, r.Rho-l.Rho, r.P-l.P, r.U.Minus(l.U), 1)
	scale, amount := jumpOfW(l, r).dot(plain), 0.0
	if scale > noise*(l.Rho+r.Rho)*(l.W0*l.W0+r.W0*r.W0+1) {
		amount = debt / scale
	}
	face.Gas, face.Production = face.Gas.plusTimes(amount, plain), face.Production-debt
}

// twiceChange is 2G, where G is the change of D, m and e at the face's mean B. It follows the product
// rule with arithmetic means, so the plain jumps give the gas's plain jump. Sums stand for the means.
// It takes a share of the field's inertia.
func twiceChange(gas physics.Gas, l, r *Point, dRho, dP float64, dU physics.Vec3, ofField float64) gasVector {
	rho, enthalpy, lorentz := l.Rho+r.Rho, l.Enthalpy+r.Enthalpy, l.Lorentz+r.Lorentz
	inertia := float64(l.Enthalpy*l.Lorentz) + float64(r.Enthalpy*r.Lorentz)

	dLorentz, field := lorentzChange(l, r, dU), twiceFieldChange(l, r, dU, ofField)
	dInertia := 0.5 * (lorentz*lawOf(gas).EnthalpyChange(gas.Gamma, rho, l.P+r.P, enthalpy, dRho, dP) + enthalpy*dLorentz)
	return gasVector{
		Mass:     lorentz*dRho + rho*dLorentz,
		Momentum: field.Momentum.PlusTimes(dInertia, l.U.Plus(r.U)).PlusTimes(inertia, dU),
		Energy:   field.Energy - 2*dP + lorentz*dInertia + inertia*dLorentz,
	}
}

func overLorentzSum(l, r *Point) float64 { return 1 / (l.Lorentz + r.Lorentz) }

func lorentzChange(l, r *Point, dU physics.Vec3) float64 {
	return l.U.Plus(r.U).Dot(dU) * overLorentzSum(l, r)
}

// twiceFieldChange is the part of 2G that comes from the field's inertia.
func twiceFieldChange(l, r *Point, dU physics.Vec3, ofField float64) gasVector {
	v, b := l.V.Plus(r.V), l.B.Plus(r.B)
	across := dU.PlusTimes(-0.5*lorentzChange(l, r, dU), v) // {γ} δv
	weight := ofField * overLorentzSum(l, r)
	momentum := across.Times(b.Dot(b)*weight).PlusTimes(-b.Dot(across)*weight, b)
	return gasVector{Momentum: momentum, Energy: 0.5 * v.Dot(momentum)}
}

// straightness is the share of the field's inertia that a face may use. Where field lines bend by 2α between its cells,
// the inertia |B|² sin²α acts along each cell's own field, where only the gas resists.
// More than the gas's own inertia would be too stiff for the step. A shock heeds that only along θ: a sheet of current needs it all.
func straightness(l, r *Point) float64 {
	b := l.B.Plus(r.B)
	bend := b.Cross(r.B.Minus(l.B))
	bearable := 4*min(l.Enthalpy, r.Enthalpy)*b.Dot(b) + 1e-300
	return bearable / max(bearable, bend.Dot(bend))
}
