package ct5flux

import (
	"math"

	"rmhd/internal/eos"
	"rmhd/internal/kernel"
	"rmhd/internal/metric"
	"rmhd/internal/vec"
	"rmhd/physics"
)

// halfMeanDensity returns half of {ρ}^ln.
func halfMeanDensity(l, r *Point) float64 {
	above, below := eos.LogMean(l.Rho, r.Rho, l.HalfLnRho, r.HalfLnRho)
	return 0.25 * (above / below)
}

// twoPointFlux is the entropy-conservative flux of the gas alone. Sums stand for
// means wherever the factors cancel.
func twoPointFlux(gas physics.Gas, axis int, l, r *Point) gasVector {
	u, lorentz := l.U.Plus(r.U), l.Lorentz+r.Lorentz
	half, p := halfMeanDensity(l, r), (l.Rho+r.Rho)/(l.Heat.Beta+r.Heat.Beta)
	energy := lawOf(gas).MeanEnergy(gas.Gamma, &l.Heat, &r.Heat)
	z := (energy*(half+half) + p) * u[axis] / vec.PlusDot(lorentz*lorentz, u.Times(-1), u)
	flux := gasVector{half * u[axis], u.Times(z), z * lorentz}
	flux.Momentum[axis] += p
	return flux
}

// Pairs holds the fluxes between a cell and those two and three further on.
type Pairs struct{ Two, Three gasVector }

// LongPairs gives the Pairs of a cell.
//
//kernel:rows gas.Law=0..1 axis=0..2
func LongPairs(gas physics.Gas, axis int, cell, second, third *Point, pairs *Pairs) {
	*pairs = Pairs{twoPointFlux(gas, axis, cell, second), twoPointFlux(gas, axis, cell, third)}
}

// Face is the flux through a face, and the entropy that its dissipation removes
// per area and time.
type Face struct {
	Gas        gasVector
	B          vec.V
	Production float64
}

// GasFace gives the gas's flux and its dissipation. The pairs are those of the three cells
// below the face, in rising order. The shock's flux is read only where a share is above 0.
//
//kernel:rows gas.Law=0..1 axis=0..2
func GasFace(gas physics.Gas, axis int, l, r *Point, pairs [3]*Pairs, jumps *Profile, shares [2]*float64, shock *Shock, face *Face, _ *kernel.Ahead) {
	far := farFluxes(pairs)
	central := twoPointFlux(gas, axis, l, r).times(metric.Alpha1).
		plusTimes(metric.Alpha2, far[0].plus(far[1])).
		plusTimes(metric.Alpha3, far[2].plus(far[4]).plus(far[3]))
	dissipate(gas, axis, central, 1, l, r, jumps, shares, shock, face)
}

// farFluxes lists the long pairs across a face, in the order of metric.Weights.
func farFluxes(pairs [3]*Pairs) [5]gasVector {
	return [5]gasVector{pairs[1].Two, pairs[2].Two, pairs[0].Three, pairs[1].Three, pairs[2].Three}
}

// dissipate gives a face of some area its central flux, less the gas's dissipation.
func dissipate(gas physics.Gas, axis int, central gasVector, area float64, l, r *Point, jumps *Profile, shares [2]*float64, shock *Shock, face *Face) {
	share, half := max(*shares[0], *shares[1]), halfSpeed(axis, l, r)
	// The entropy rides on the gas, so it needs no damping at the speed of the waves.
	dLnP, dS := half*jumps.LnP, 0.5*max(math.Abs(l.V[axis]), math.Abs(r.V[axis]))*jumps.S
	above, below := eos.LogMean(l.P, r.P, 0.5*l.LnP, 0.5*r.LnP)
	dRho := 2 * halfMeanDensity(l, r) * lawOf(gas).LnDensityChange(gas.Gamma, &l.Heat, &r.Heat, dLnP, dS)
	sharp := change(gas, l, r, dRho, 0.5*(above/below)*dLnP, jumps.U.Times(half))
	plain := change(gas, l, r, r.Rho-l.Rho, r.P-l.P, r.U.Minus(l.U))
	loss := sharp.times(area).rounded()
	if share > 0 {
		loss = central.plusTimes(-area, shock.Gas).times(share).plusTimes(1-share, loss)
	}

	// Where that would destroy entropy, add just enough of the plain dissipation.
	w := jumpOfW(l, r)
	production := w.dot(loss)
	if scale := w.dot(plain); production < 0 && scale > noise*(l.Rho+r.Rho)*(l.W0*l.W0+r.W0*r.W0+1) {
		loss = loss.plusTimes(-production/scale, plain)
	}
	face.Gas, face.Production = central.plusTimes(-1, loss), max(production, 0)
}

// noise is the square of a jump that is all rounding error, relative to W.
const noise = 1e-30

// change is G, the change of D, m and e at the face's mean B. It follows the
// product rule with arithmetic means, so the plain jumps give the gas's plain jump.
func change(gas physics.Gas, l, r *Point, dRho, dP float64, dU vec.V) gasVector {
	rho, enthalpy, lorentz := 0.5*(l.Rho+r.Rho), 0.5*(l.Enthalpy+r.Enthalpy), 0.5*(l.Lorentz+r.Lorentz)
	inertia := 0.5 * (float64(l.Enthalpy*l.Lorentz) + float64(r.Enthalpy*r.Lorentz))

	dLorentz, field := lorentzChange(l, r, dU), fieldChange(l, r, dU)
	dInertia := lorentz*lawOf(gas).EnthalpyChange(gas.Gamma, rho, 0.5*(l.P+r.P), enthalpy, dRho, dP) + enthalpy*dLorentz
	return gasVector{
		Mass:     lorentz*dRho + rho*dLorentz,
		Momentum: field.Momentum.PlusTimes(dInertia, l.U.Plus(r.U).Times(0.5)).PlusTimes(inertia, dU),
		Energy:   field.Energy - dP + lorentz*dInertia + inertia*dLorentz,
	}
}

func overMeanLorentz(l, r *Point) float64 { return 1 / (0.5 * (l.Lorentz + r.Lorentz)) }

func lorentzChange(l, r *Point, dU vec.V) float64 {
	return l.U.Plus(r.U).Times(0.5).Dot(dU) * overMeanLorentz(l, r)
}

// fieldChange is the part of G that comes from the field's inertia.
func fieldChange(l, r *Point, dU vec.V) gasVector {
	v, b := l.V.Plus(r.V).Times(0.5), l.B.Plus(r.B).Times(0.5)
	dV := dU.PlusTimes(-lorentzChange(l, r, dU), v).Times(overMeanLorentz(l, r))
	momentum := dV.Times(b.Dot(b)).PlusTimes(-b.Dot(dV), b)
	return gasVector{Momentum: momentum, Energy: v.Dot(momentum)}
}

// Limit moves the gas's flux towards the first-order one, as far as the needier of
// its two cells asks. A face whose cells ask for nothing keeps its bits.
//
//kernel:rows axis=0..2
func Limit(axis int, l, r *Point, shares [2]*float64, face *Face) {
	limit(axis, 1, l, r, shares, face)
}

func limit(axis int, area float64, l, r *Point, shares [2]*float64, face *Face) {
	if share := max(*shares[0], *shares[1]); share > 0 {
		face.Gas = firstOrderFlux(axis, l, r).times(area*share).plusTimes(1-share, face.Gas)
	}
}
