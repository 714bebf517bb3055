package projection

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// bandWidth bounds how far apart in a weightedAxis's list two corners can be that share a cell.
const bandWidth = 10

// bandSolver solves along one axis with sums of its two operators, each times its adjoint.
type bandSolver struct {
	*weightedAxis
	// The upper halves of the matrices, with bandWidth + 1 entries for each row.
	ofDifference, ofInterpolation, sum []float64
}

func newBandSolver(a *weightedAxis) *bandSolver {
	band := func(o *operator) []float64 {
		entries := make([]float64, len(a.corners)*(bandWidth+1))
		for k := range a.corners {
			for l := k; l < min(k+bandWidth+1, len(a.corners)); l++ {
				entries[k*bandWidth+l] = o.entry(k, l)
			}
		}
		return entries
	}
	return &bandSolver{a, band(&a.difference), band(&a.interpolation), make([]float64, len(a.corners)*(bandWidth+1))}
}

// rank is the number of corners that a sum determines. If it is singular, the last follows from the others.
func (s *bandSolver) rank(difference, interpolation float64) int {
	if difference <= 0 && s.interpolation.isSingular || interpolation <= 0 && s.difference.isSingular {
		return len(s.corners) - 1
	}
	return len(s.corners)
}

// factorise returns the Cholesky factor of a sum, if that is positive. The next call spoils it.
func (s *bandSolver) factorise(difference, interpolation float64) (factor blas64.TriangularBand, ok bool) {
	if difference == 0 && interpolation == 0 {
		return factor, false
	}
	for i := range s.sum {
		s.sum[i] = difference*s.ofDifference[i] + interpolation*s.ofInterpolation[i]
	}
	n := s.rank(difference, interpolation)
	return lapack64.Pbtrf(blas64.SymmetricBand{Uplo: blas.Upper, N: n, K: bandWidth, Data: s.sum, Stride: bandWidth + 1})
}

// solve gives zero where it has no solution, and the caller sees the divergence that is left.
func (s *bandSolver) solve(difference, interpolation float64, line []float64) {
	factor, ok := s.factorise(difference, interpolation)
	values := s.scratch[:factor.N]
	for k := range values {
		values[k] = line[s.corners[k]]
	}
	if clear(line); !ok {
		return
	}
	lapack64.Pbtrs(factor, blas64.General{Rows: factor.N, Cols: 1, Data: values, Stride: 1})
	for k, value := range values {
		line[s.corners[k]] = value
	}
}

// nullVector returns a line of corners that a singular operator's adjoint takes to zero.
func (s *bandSolver) nullVector(o *operator) []float64 {
	last, line := len(s.corners)-1, make([]float64, s.cells+1)
	for k := max(last-bandWidth, 0); k < last; k++ {
		line[s.corners[k]] = -o.entry(k, last)
	}
	if o == &s.difference {
		s.solve(1, 0, line)
	} else {
		s.solve(0, 1, line)
	}
	line[s.corners[last]] = 1
	return line
}

// spectrum returns powers of two that bound the eigenvalues of the difference over the interpolation, but for 0 and ∞.
func (s *bandSolver) spectrum() (least, most float64) {
	const farthest = 0x1p200
	isPositive := func(difference, interpolation float64) bool {
		_, ok := s.factorise(difference, interpolation)
		return ok
	}
	for least = 1; least < farthest && isPositive(1, -least); {
		least *= 4
	}
	for least > 1/farthest && !isPositive(1, -least) {
		least /= 2
	}
	for most = 2 * least; most < farthest && !isPositive(-1, most); {
		most *= 2
	}
	return least, most
}
