package ct5flux

import (
	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel"
)

// halfMeanDensity returns half of {ρ}^ln.
func halfMeanDensity(l, r *Point) float64 {
	above, below := eos.LogMean(l.Rho, r.Rho, l.HalfLnRho, r.HalfLnRho)
	return 0.25 * (above / below)
}

// twoPointFlux is the entropy-conservative flux of the gas alone, times a weight. Sums
// stand for means wherever the factors cancel.
func twoPointFlux(gas physics.Gas, axis int, weight float64, l, r *Point) gasVector {
	u, lorentz := l.U.Plus(r.U), l.Lorentz+r.Lorentz
	half, p, normal := halfMeanDensity(l, r), (l.Rho+r.Rho)/(l.Heat.Beta+r.Heat.Beta), weight*u[axis]
	energy, per := lawOf(gas).MeanEnergy(gas.Gamma, &l.Heat, &r.Heat)
	z := (energy*(half+half) + per*p) * normal / (per * physics.PlusDot(lorentz*lorentz, u.Times(-1), u))
	flux := gasVector{half * normal, u.Times(z), z * lorentz}
	flux.Momentum[axis] += weight * p
	return flux
}

// Pairs holds the fluxes between a cell and those two and three further on.
type Pairs struct{ Two, Three gasVector }

// LongPairs gives the Pairs of a cell.
//
//kernel:rows gas.Law=0..1 axis=0..2
func LongPairs(gas physics.Gas, axis int, cell, second, third *Point, pairs *Pairs, _ *kernel.Ahead) {
	*pairs = Pairs{twoPointFlux(gas, axis, 1, cell, second), twoPointFlux(gas, axis, 1, cell, third)}
}

// Face is the flux through a face, and the entropy that its dissipation removes
// per area and time.
type Face struct {
	Gas        gasVector
	B          physics.Vec3
	Production float64
}

// FaceMass is the place of the flux of mass in a row of Face.
const FaceMass = 0

// GasFace gives the gas's flux and its sharp dissipation. The pairs are those of the three
// cells below the face, in rising order.
//
//kernel:rows gas.Law=0..1 axis=0..2
func GasFace(gas physics.Gas, axis int, l, r *Point, pairs [3]*Pairs, jumps *Profile, shares [2]*float64, face *Face, _ *kernel.Ahead) {
	far := farFluxes(pairs)
	long := far[0].plus(far[1]).times(metric.Alpha2).plusTimes(metric.Alpha3, far[2].plus(far[4]).plus(far[3]))
	central := long.plus(twoPointFlux(gas, axis, metric.Alpha1, l, r))
	dissipate(gas, axis, central, 1, l, r, jumps, shares, face)
}

// farFluxes lists the long pairs across a face, in the order of metric.Weights.
func farFluxes(pairs [3]*Pairs) [5]gasVector {
	return [5]gasVector{pairs[1].Two, pairs[2].Two, pairs[0].Three, pairs[1].Three, pairs[2].Three}
}

// Limit moves the gas's flux towards the first-order one, as far as the needier of
// its two cells asks. A face whose cells ask for nothing keeps its bits.
//
//kernel:rows axis=0..2 sparse
func Limit(axis int, l, r *Point, shares [2]*float64, face *Face) {
	limit(axis, 1, l, r, shares, face)
}

func limit(axis int, area float64, l, r *Point, shares [2]*float64, face *Face) {
	if share := faceShare(shares); share > 0 {
		face.Gas = firstOrderFlux(axis, l, r).times(area*share).plusTimes(1-share, face.Gas)
	}
}
