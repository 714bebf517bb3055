package seed

import (
	"math"
	"sort"
)

// The nodes of a stencil: the short one interpolates along a side, and the long one extrapolates across it.
const shortStencil, longStencil = 4, 8

// stencil takes values to some place by Newton's series, from the nearest node on.
type stencil struct {
	count int
	nodes [longStencil]int
	// offsets lead from the nodes to the place.
	offsets [longStencil]float64
}

func newStencil(nodes []float64, at float64, most int) (s stencil) {
	above := sort.SearchFloat64s(nodes, at)
	for below := above - 1; s.count < min(most, len(nodes)); {
		next := above
		if above == len(nodes) || below >= 0 && at-nodes[below] < nodes[above]-at {
			next, below = below, below-1
		} else {
			above++
		}
		s.nodes[s.count], s.offsets[s.count] = next, at-nodes[next]
		if s.count++; s.offsets[0] == 0 {
			break
		}
	}
	return s
}

// apply cuts the series where its terms are least. So smooth values go on to high order, and a jump or noise does not go on at all.
func (s *stencil) apply(value func(node int) float64) float64 {
	var terms [longStencil + 1]float64
	for i, node := range s.nodes[:s.count] {
		terms[i] = value(node)
	}
	for order := 1; order < s.count; order++ {
		for i := s.count - 1; i >= order; i-- {
			terms[i] = (terms[i] - terms[i-1]) / (s.offsets[i-order] - s.offsets[i]) * s.offsets[order-1]
		}
	}
	// One term may be small by chance, so two are asked.
	sum, best, least := terms[0], terms[0], math.Inf(1)
	for order := 1; order < s.count; order++ {
		if size := max(math.Abs(terms[order]), math.Abs(terms[order+1])); size < least {
			if best, least = sum, size; order == s.count-1 {
				best += terms[order]
			}
		}
		sum += terms[order]
	}
	return best
}
