package paperflux

import "rmhd/physics"

const (
	// MaxReach is the largest k of an entropy-conservative flux of order 2k.
	MaxReach = 4
	// MaxPairs is the number of two-point fluxes that cross one face at that order.
	MaxPairs = MaxReach * (MaxReach + 1) / 2
)

// Face is the numerical flux through a face, and the entropy that its
// dissipation removes per unit area and time.
type Face struct {
	Flux       physics.PairFlux
	Production float64
}

// Weights holds the paper's α_{k,r}, for r from 1.
type Weights [MaxReach]float64

// Prepare computes the point quantities of a cell.
//
//kernel:rows
func Prepare(gas physics.Gas, cell *physics.Cell, point *physics.Point) {
	*point = gas.Point(gas.Primitive(cell))
}

// TwoPoint gives the entropy-conservative flux between two cells.
//
//kernel:rows axis=0..2
func TwoPoint(gas physics.Gas, axis int, l, r *physics.Point, flux *physics.PairFlux) {
	*flux = gas.TwoPointFlux(l, r, axis)
}

// Combine forms the flux of eq. (41) and the normal field of eq. (43),
// and subtracts the dissipation. pairs lists the fluxes across the face by the
// distance r of their cells, and within one r from left to right.
//
//kernel:rows reach=1..4
func Combine(reach int, alpha Weights, pairs [MaxPairs]*physics.PairFlux, loss *Dissipation, face *Face) {
	for k := range face.Flux.F {
		var terms [MaxPairs]float64
		for i := range reach * (reach + 1) / 2 {
			terms[i] = pairs[i].F[k]
		}
		face.Flux.F[k] = weighted(reach, &alpha, &terms, -loss.Flux[k])
	}
	var terms [MaxPairs]float64
	for i := range reach * (reach + 1) / 2 {
		terms[i] = pairs[i].NormalB
	}
	face.Flux.NormalB = weighted(reach, &alpha, &terms, 0)
	face.Production = loss.Production
}

// weighted adds the terms of each distance from both ends inwards, so that
// mirror images round alike.
func weighted(reach int, alpha *Weights, terms *[MaxPairs]float64, total float64) float64 {
	for r := 1; r <= reach; r++ {
		first, last := r*(r-1)/2, r*(r+1)/2-1
		sum := 0.0
		for s := range r / 2 {
			sum += terms[first+s] + terms[last-s]
		}
		if r%2 == 1 {
			sum += terms[first+r/2]
		}
		total += alpha[r-1] * sum
	}
	return total
}

// AddPairEntropy adds one term of the entropy flux of eq. (47).
//
//kernel:rows axis=0..2
func AddPairEntropy(axis int, weight float64, l, r *physics.Point, flux *physics.PairFlux, total *float64) {
	*total += weight * physics.EntropyFlux(l, r, flux, axis)
}

// DissipatedEntropy gives the last term of the entropy flux of eq. (64), times weight.
//
//kernel:rows
func DissipatedEntropy(weight float64, l, r *physics.Point, loss *Dissipation, total *float64) {
	*total = -0.5 * weight * (l.W.Dot(loss.Flux) + r.W.Dot(loss.Flux))
}

// ColdSideEntropy gives what that term gains if the face's production is shared in proportion to
// the two cells' β γ, and not in halves. Heat makes entropy in the colder gas.
//
//kernel:rows
func ColdSideEntropy(weight float64, l, r *physics.Point, loss *Dissipation, gain *float64) {
	left, right := l.W[physics.Energy], r.W[physics.Energy]
	*gain = 0.5 * weight * loss.Production * (right - left) / (left + right)
}
