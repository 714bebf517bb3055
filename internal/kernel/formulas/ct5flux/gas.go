package ct5flux

import (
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

// GasFace gives the gas's flux and its dissipation. The pairs are those of the
// three cells below the face, in rising order.
//
//kernel:rows gas.Law=0..1 axis=0..2
func GasFace(gas physics.Gas, axis int, l, r *Point, pairs [3]*Pairs, jumps *Profile, shares [2]*float64, face *Face, _ *kernel.Ahead) {
	far := farFluxes(pairs)
	central := twoPointFlux(gas, axis, l, r).times(metric.Alpha1).
		plusTimes(metric.Alpha2, far[0].plus(far[1])).
		plusTimes(metric.Alpha3, far[2].plus(far[4]).plus(far[3]))
	dissipate(gas, axis, central, 1, l, r, jumps, shares, face)
}

// farFluxes lists the long pairs across a face, in the order of metric.Weights.
func farFluxes(pairs [3]*Pairs) [5]gasVector {
	return [5]gasVector{pairs[1].Two, pairs[2].Two, pairs[0].Three, pairs[1].Three, pairs[2].Three}
}

// dissipate gives a face of some area its central flux, less the gas's dissipation.
func dissipate(gas physics.Gas, axis int, central gasVector, area float64, l, r *Point, jumps *Profile, shares [2]*float64, face *Face) {
	share, half := max(*shares[0], *shares[1]), area*halfSpeed(axis, l, r)
	above, below := eos.LogMean(l.P, r.P, 0.5*l.LnP, 0.5*r.LnP)
	dRho := 2 * halfMeanDensity(l, r) * lawOf(gas).LnDensityChange(gas.Gamma, &l.Heat, &r.Heat, jumps.LnP, jumps.S)
	sharp, plain := change(gas, l, r, dRho, 0.5*(above/below)*jumps.LnP, jumps.U), plainChange(gas, l, r)
	loss := central.plusTimes(-area, firstOrderFlux(gas, axis, l, r)).times(share).plusTimes(half*(1-share), sharp)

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

func firstOrderFlux(gas physics.Gas, axis int, l, r *Point) gasVector {
	return l.gasFlux(axis).plus(r.gasFlux(axis)).times(0.5).plusTimes(-halfSpeed(axis, l, r), plainChange(gas, l, r))
}

func (p *Point) gasFlux(axis int) gasVector {
	carried := p.Enthalpy * p.U[axis]
	momentum := p.U.Times(carried)
	momentum[axis] += p.P
	return gasVector{float64(p.Rho * p.U[axis]), momentum.Rounded(), float64(carried * p.Lorentz)}
}

func plainChange(gas physics.Gas, l, r *Point) gasVector {
	return change(gas, l, r, r.Rho-l.Rho, r.P-l.P, r.U.Minus(l.U))
}

// change is G, the change of D, m and e at the face's mean B. It follows the
// product rule with arithmetic means, so the plain jumps give the gas's plain jump.
func change(gas physics.Gas, l, r *Point, dRho, dP float64, dU vec.V) gasVector {
	rho, enthalpy, lorentz := 0.5*(l.Rho+r.Rho), 0.5*(l.Enthalpy+r.Enthalpy), 0.5*(l.Lorentz+r.Lorentz)
	u, v, b := l.U.Plus(r.U).Times(0.5), l.V.Plus(r.V).Times(0.5), l.B.Plus(r.B).Times(0.5)
	inertia, overLorentz := 0.5*(float64(l.Enthalpy*l.Lorentz)+float64(r.Enthalpy*r.Lorentz)), 1/lorentz

	dLorentz := u.Dot(dU) * overLorentz
	dInertia := lorentz*lawOf(gas).EnthalpyChange(gas.Gamma, rho, 0.5*(l.P+r.P), enthalpy, dRho, dP) + enthalpy*dLorentz
	dV := dU.PlusTimes(-dLorentz, v).Times(overLorentz)
	field := dV.Times(b.Dot(b)).PlusTimes(-b.Dot(dV), b)
	return gasVector{
		Mass:     lorentz*dRho + rho*dLorentz,
		Momentum: field.PlusTimes(dInertia, u).PlusTimes(inertia, dU),
		Energy:   vec.PlusDot(-dP, v, field) + lorentz*dInertia + inertia*dLorentz,
	}
}

// Limit moves the gas's flux towards the first-order one, as far as the needier of
// its two cells asks. A face whose cells ask for nothing keeps its bits.
//
//kernel:rows gas.Law=0..1 axis=0..2
func Limit(gas physics.Gas, axis int, l, r *Point, shares [2]*float64, face *Face) {
	limit(gas, axis, 1, l, r, shares, face)
}

func limit(gas physics.Gas, axis int, area float64, l, r *Point, shares [2]*float64, face *Face) {
	if share := max(*shares[0], *shares[1]); share > 0 {
		face.Gas = firstOrderFlux(gas, axis, l, r).times(area*share).plusTimes(1-share, face.Gas)
	}
}
