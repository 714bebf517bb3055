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

// solve gives zero where it has no solution, and the caller sees the divergence that is left.
func (s *bandSolver) solve(difference, interpolation float64, line []float64) {
	n := len(s.corners)
	if difference == 0 && s.interpolation.isSingular || interpolation == 0 && s.difference.isSingular {
		n-- // the last corner follows from the others
	}
	for i := range s.sum {
		s.sum[i] = difference*s.ofDifference[i] + interpolation*s.ofInterpolation[i]
	}
	values := s.scratch[:n]
	for k := range values {
		values[k] = line[s.corners[k]]
	}
	clear(line)
	factor, ok := lapack64.Pbtrf(blas64.SymmetricBand{Uplo: blas.Upper, N: n, K: bandWidth, Data: s.sum, Stride: bandWidth + 1})
	if !ok {
		return
	}
	lapack64.Pbtrs(factor, blas64.General{Rows: n, Cols: 1, Data: values, Stride: 1})
	for k, value := range values {
		line[s.corners[k]] = value
	}
}
