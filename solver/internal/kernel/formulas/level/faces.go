// Package level holds the formulas that couple the levels of a refined mesh, in the notation of docs/refinement.md.
// Each adds its terms in pairs from both ends, so that mirror images round alike.
package level

import "rmhd/solver/internal/kernel/formulas/stage"

// Three weighs three pairs of values, from the middle outwards. The lower of each pair has a sign.
//
//kernel:rows
func Three(sign float64, weights [3]float64, a [6]*float64, sum *float64) {
	*sum = weights[2]*(*a[5]+sign**a[0]) + weights[1]*(*a[4]+sign**a[1]) + weights[0]*(*a[3]+sign**a[2])
}

// Difference is δ.
//
//kernel:rows
func Difference(a [2]*float64, difference *float64) { *difference = *a[1] - *a[0] }

// AddDifference adds a multiple of δ to a base.
//
//kernel:rows
func AddDifference(factor float64, a [2]*float64, base, sum *float64) {
	*sum = *base + factor*(*a[1]-*a[0])
}

// AddWeighed adds two values, each with its own weight, to a base.
//
//kernel:rows
func AddWeighed(weights, a [2]*float64, base, sum *float64) {
	*sum = *base + (float64(*weights[0]**a[0]) + float64(*weights[1]**a[1]))
}

// Faraday takes a stage of b̃ on a face, given 𝓔 below and above it along one or two axes.
//
//kernel:rows axes=1..2 earlier=0..2
func Faraday(axes, earlier int, mix stage.Mix, factors [2]float64, edges [4]*float64, in, first, second, out *float64) {
	rate := 0.0
	for i := range axes {
		rate += float64(factors[i] * (*edges[2*i+1] - *edges[2*i]))
	}
	*out = mix.Apply(earlier, *in, *first, *second, rate)
}

// Excess is the share of the second difference by which the mean of a cell's children exceeds its point value.
const Excess = 1.0 / 32

// Touches gives χ on an edge, from that of its four cells.
//
//kernel:rows
func Touches(cells [4]*float64, edge *float64) {
	*edge = max(*cells[0], *cells[1], *cells[2], *cells[3])
}

// FirstShare gives the weight with which the curl of b̃ is a first guess of χψ, from χ on an edge and on its four neighbours.
//
//kernel:rows
func FirstShare(own *float64, around [4]*float64, share *float64) {
	*share = *own / (1 - Excess*(4-*around[0]-*around[1]-*around[2]-*around[3]))
}

// RoughPsi gives a share of ψ on an edge to second order, from the faces across each of its two axes along the other.
//
//kernel:rows
func RoughPsi(share *float64, p, q [2]*float64, psi *float64) {
	*psi = Excess * *share * ((*p[1] - *p[0]) - (*q[1] - *q[0]))
}

// Psi gives ψ = Λi bj - Λj bi from p = δi bj and q = δj bi: on an edge, and on its neighbours along i, j and in 3D the edge.
//
//kernel:rows dims=2..3
func Psi(dims int, p, q [7]*float64, psi *float64) {
	ofP, ofQ := curve(p, 1)-5*curve(p, 0), curve(q, 0)-5*curve(q, 1)
	if dims == 3 {
		ofP, ofQ = ofP+curve(p, 2), ofQ+curve(q, 2)
	}
	*psi = Excess * ((*p[0] - *q[0]) + (ofP-ofQ)/64)
}

func curve(a [7]*float64, axis int) float64 { return (*a[1+2*axis] + *a[2+2*axis]) - 2**a[0] }

// Mask multiplies a value by χ less an offset.
//
//kernel:rows
func Mask(offset float64, chi, value, masked *float64) { *masked = (*chi - offset) * *value }
