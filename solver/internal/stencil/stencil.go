// Package stencil holds the one rule behind every entropy-stable scheme: the
// jump at a face between the ENO or WENO interpolants of its two sides.
//
// Around a face lie 2k cells, and k+1 polynomials through k neighbouring cells
// each. The left side chooses among, or weights, the first k; the right side is
// its mirror image. At the face, each polynomial differs from the next by a
// multiple of one k-th difference (Fjordholm, Mishra and Tadmor 2013).
package stencil

import "math"

const (
	// MaxOrder is the highest order on offer.
	MaxOrder = 7
	// MaxDepth is the largest k.
	MaxDepth = 6
	// MaxDifferences is the number of differences between 2 MaxDepth cells.
	MaxDifferences = 2*MaxDepth - 1

	maxWENODepth = (MaxOrder + 1) / 2
	// epsilon is Jiang and Shu's ε, in units of the squared natural size of the data.
	epsilon = 1e-6
	// papersOrder keeps the plain weights, with which the paper's tables were made.
	papersOrder = 5
	// Data count as resolved where the indicators exceed the squared highest
	// difference by this factor times (k-1)²: for a sine wave in ES3, from 20 cells on.
	resolved = 100
)

// Differences holds the 2k-1 differences between successive cells; the middle
// one spans the face.
type Differences [MaxDifferences]float64

// Stencil holds the coefficients of one order: ENO if it is even, WENO if odd.
type Stencil struct {
	Order int
	// Depth is k, the number of cells on each side of the face.
	Depth int

	step   [MaxDepth]float64     // (polynomial j+1 - polynomial j) / (k-th difference j)
	linear [maxWENODepth]float64 // the weights that give order 2k-1, up to a factor
	// The smoothness indicator of polynomial j is a sum of squares. Square l is
	// weight[j][l] (Σ mix[j][l][m] × the difference of order m+1)², for m from l.
	weight [maxWENODepth][maxWENODepth - 1]float64
	mix    [maxWENODepth][maxWENODepth - 1][maxWENODepth - 1]float64
}

// table holds in row l the differences of order l+1.
type table [MaxDepth]Differences

// Jump returns the interpolated jump at the face, or zero where its sign is not
// that of the plain jump, eq. (62). unit is the squared natural size of the data.
func (s *Stencil) Jump(d *Differences, unit float64) float64 {
	var t table
	count := 2*s.Depth - 1
	t[0] = *d
	left := s.side(&t, unit)
	for j := range count {
		t[0][j] = d[count-1-j]
	}
	jump := float64(left) + float64(s.side(&t, unit))
	kept := 0.0
	if jump*d[s.Depth-1] > 0 {
		kept = jump
	}
	return kept
}

// side completes the table, and returns how far the value from the left lies
// below that of the middle polynomial, or the mean of the middle two.
func (s *Stencil) side(t *table, unit float64) float64 {
	k := s.Depth
	for l := 1; l < k; l++ {
		for j := range 2*k - 1 - l {
			t[l][j] = t[l-1][j+1] - t[l-1][j]
		}
	}
	var below [MaxDepth + 1]float64
	middle := k / 2
	if k%2 == 1 {
		below[middle] = 0.5 * s.step[middle] * t[k-1][middle]
		below[middle+1] = -below[middle]
	}
	for j := middle - 1; j >= 0; j-- {
		below[j] = float64(below[j+1]) + s.step[j]*t[k-1][j]
	}
	for j := (k + 1) / 2; j < k-1; j++ {
		below[j+1] = float64(below[j]) - s.step[j]*t[k-1][j]
	}
	if k == 1 {
		return below[0]
	}
	if s.Order%2 == 0 {
		return s.choose(t, &below)
	}
	return s.blend(t, &below, unit)
}

// choose is ENO: it widens the stencil towards the smaller difference.
func (s *Stencil) choose(t *table, values *[MaxDepth + 1]float64) float64 {
	k := s.Depth
	start := float64(k - 1)
	for l := range k - 1 {
		for j := k - 1 - l; j < k; j++ {
			if start == float64(j) && math.Abs(t[l][j-1]) < math.Abs(t[l][j]) {
				start = float64(j - 1)
			}
		}
	}
	value := values[0]
	for j := 1; j < k; j++ {
		if start == float64(j) {
			value = values[j]
		}
	}
	return value
}

// blend is WENO with the weights of Jiang and Shu, linear/(ε + indicator)²,
// brought to a common denominator so that one division serves.
func (s *Stencil) blend(t *table, values *[MaxDepth + 1]float64, unit float64) float64 {
	k := s.Depth
	var rough [maxWENODepth]float64
	for j := range k {
		rough[j] = float64(epsilon * unit)
		for l := k - 2; l >= 0; l-- {
			term := t[l][j]
			for m := l + 1; m < k-1; m++ {
				term += s.mix[j][l][m] * t[m][j]
			}
			rough[j] += s.weight[j][l] * term * term
		}
	}
	if s.Order != papersOrder {
		s.spareExtrema(t, &rough)
	}
	sum, total := 0.0, 0.0
	for j := range k {
		others := 1.0
		for i := range k {
			if i != j {
				others *= rough[i]
			}
		}
		weight := float64(s.linear[j] * others * others)
		sum += weight * values[j]
		total += weight
	}
	return sum / total
}

// spareExtrema raises ε where the highest difference over all 2k cells is small
// beside the indicators, as it is only in resolved data. Without that, the
// weights take a smooth extremum for a jump, which costs an order.
func (s *Stencil) spareExtrema(t *table, rough *[maxWENODepth]float64) {
	k := s.Depth
	highest, sum := t[k-1], 0.0
	for l := k - 1; l > 0; l-- {
		for j := range l {
			highest[j] = highest[j+1] - highest[j]
		}
	}
	for j := range k {
		sum += rough[j]
	}
	extra := sum / (resolved*float64((k-1)*(k-1))*highest[0]*highest[0] + epsilon*sum) * sum
	for j := range k {
		rough[j] += extra
	}
}
