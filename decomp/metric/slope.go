package metric

import "math"

// The error of the gas's flux at a pole grows as 1/r, and a flow along the axis takes it through the centre. So
// there the closure fits two more pairs, which make the slope of an even pressure exact in the first two cells.
// The fitted volumes then make it right in the third, and the same sums carry the momentum of a flow across θ.

// farPairs holds what is added to the weights of two pairs of distance 2: the first that lies beside a pole, and those across it.
type farPairs struct{ beside, across float64 }

// between returns what is added for two cells, which are counted from the pole.
func (f farPairs) between(a, b int) float64 {
	switch [2]int{min(a, b), max(a, b)} {
	case [2]int{0, 2}:
		return f.beside
	case [2]int{-1, 1}, [2]int{-2, 0}:
		return f.across
	}
	return 0
}

// farPairsAt returns those of a face, or none if the face needs none.
func (p pole) farPairsAt(face int) farPairs {
	if !p.crossesCentre || face < 0 || face > fittedFaces || !p.isFitted(p.axis) {
		return farPairs{}
	}
	// The errors are linear in the weights.
	plain, a, b := p.slopeErrors(farPairs{}), p.slopeErrors(farPairs{beside: 1}), p.slopeErrors(farPairs{across: 1})
	for cell, e := range plain {
		a[cell], b[cell] = a[cell]-e, b[cell]-e
	}
	determinant := a[0]*b[1] - a[1]*b[0]
	return farPairs{(b[0]*plain[1] - b[1]*plain[0]) / determinant, (a[1]*plain[0] - a[0]*plain[1]) / determinant}
}

// slopeErrors returns those of the force of a pressure 1 − cos θ on the first two cells.
func (p pole) slopeErrors(added farPairs) (errors [2]float64) {
	for cell := range errors {
		radius, own := p.ring(cell)
		errors[cell] = -p.volume(cell) * radius
		for upper, face := range [2]int{cell, cell + 1} {
			for k, pair := range pairs() {
				a, left := p.ring(face + pair.left)
				b, right := p.ring(face + pair.right)
				weight := pair.alpha*0.5*(a+b) + added.between(face+pair.left, face+pair.right)
				if k == 0 && face > 0 {
					weight += p.missingArea(face, added)
				}
				errors[cell] += float64(2*upper-1) * weight * (0.5*(math.Abs(left)+math.Abs(right)) - own)
			}
		}
	}
	return errors
}
