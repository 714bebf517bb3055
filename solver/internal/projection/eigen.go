package projection

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// eigenmodes makes both operators of an axis, each times its adjoint, diagonal.
// Every rank works them out for itself, and alike.
type eigenmodes struct {
	corners []int
	vectors blas64.General // one in each row
	// The diagonals, with zero for the slots that hold no mode.
	difference, interpolation []float64
	scratch                   []float64
}

func emptyModes(a *weightedAxis, count int) *eigenmodes {
	n := len(a.corners)
	return &eigenmodes{a.corners, blas64.General{Rows: count, Cols: n, Stride: n, Data: make([]float64, count*n)},
		make([]float64, a.cells+1), make([]float64, a.cells+1), make([]float64, n)}
}

// newNullModes returns only those in which one of the operators vanishes.
func newNullModes(s *bandSolver) *eigenmodes {
	m := emptyModes(s.weightedAxis, 0)
	add := func(vanishing, other *operator, diagonal []float64) {
		if vanishing.isSingular {
			line, vector := s.nullVector(vanishing), m.scratch
			for k, corner := range s.corners {
				vector[k] = line[corner]
			}
			diagonal[m.vectors.Rows] = s.squaredLength(other, vector)
			m.vectors.Rows, m.vectors.Data = m.vectors.Rows+1, append(m.vectors.Data, vector...)
		}
	}
	add(&s.difference, &s.interpolation, m.interpolation)
	add(&s.interpolation, &s.difference, m.difference)
	return m
}

func newEigenmodes(a *weightedAxis) (*eigenmodes, error) {
	n := len(a.corners)
	m := emptyModes(a, n)

	// Either matrix can be singular, but not their sum. The scale puts the eigenvalues' two ends equally near 0 and 1.
	span, shortest := 0.0, math.Inf(1)
	for i, weight := range a.interpolation.weight {
		width := math.Sqrt(weight / a.difference.weight[i])
		span, shortest = span+width, min(shortest, width)
	}
	sum, vectors := make([]float64, n*n), m.vectors.Data
	for k := range n {
		for l := max(k-bandWidth, 0); l < min(k+bandWidth+1, n); l++ {
			vectors[k*n+l] = span * shortest * a.difference.entry(k, l)
			sum[k*n+l] = vectors[k*n+l] + a.interpolation.entry(k, l)
		}
	}
	if !generalisedEigenvectors(m.vectors, sum) {
		return nil, errTooUneven
	}
	// Sums of squares keep the digits of the smallest values.
	for mode := range n {
		vector := vectors[mode*n:][:n]
		m.difference[mode], m.interpolation[mode] = a.squaredLength(&a.difference, vector), a.squaredLength(&a.interpolation, vector)
	}
	if a.difference.isSingular {
		m.difference[0] = 0
	}
	if a.interpolation.isSingular {
		m.interpolation[n-1] = 0
	}
	return m, nil
}

// generalisedEigenvectors replaces the rows of a symmetric a by the vectors with
// a v = λ b v, in rising order of λ. It spoils b, which must be positive.
func generalisedEigenvectors(a blas64.General, b []float64) bool {
	n := a.Rows
	root, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Data: b, Stride: n})
	if !ok {
		return false
	}
	blas64.Trsm(blas.Left, blas.Trans, 1, root, a)
	blas64.Trsm(blas.Right, blas.NoTrans, 1, root, a)
	symmetric, values, size := blas64.Symmetric{Uplo: blas.Upper, N: n, Data: a.Data, Stride: n}, make([]float64, n), []float64{0}
	lapack64.Syev(lapack.EVCompute, symmetric, values, size, -1)
	work := make([]float64, int(size[0]))
	if !lapack64.Syev(lapack.EVCompute, symmetric, values, work, len(work)) {
		return false
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, a)
	for k := range n {
		for l := range k {
			a.Data[k*n+l], a.Data[l*n+k] = a.Data[l*n+k], a.Data[k*n+l]
		}
	}
	return true
}

func (a *weightedAxis) squaredLength(o *operator, vector []float64) (sum float64) {
	o.transposed(a.scratch, func(k int) float64 { return vector[k] })
	for i, weight := range o.weight {
		sum += weight * a.scratch[i] * a.scratch[i]
	}
	return sum
}

func (m *eigenmodes) vector(mode int) []float64 {
	return m.vectors.Data[mode*m.vectors.Stride:][:m.vectors.Cols]
}

func (m *eigenmodes) analyse(line []float64) {
	for k, corner := range m.corners {
		m.scratch[k] = line[corner]
	}
	clear(line)
	for mode := range m.vectors.Rows {
		line[mode] = floats.Dot(m.vector(mode), m.scratch)
	}
}

func (m *eigenmodes) synthesise(line []float64) {
	clear(m.scratch)
	for mode := range m.vectors.Rows {
		floats.AddScaled(m.scratch, line[mode], m.vector(mode))
	}
	clear(line)
	for k, corner := range m.corners {
		line[corner] = m.scratch[k]
	}
}
