package projection

// nearby is how far apart two corners that share a cell are in the list, but near a side and on a periodic axis.
const nearby = bandWidth / 2

// triangle holds the entries of a band matrix on one side of its diagonal. Its
// products take a third of the time of gonum's, which cannot skip the far ones.
type triangle struct {
	// Each row has its entries in the order of their columns.
	near, far [][nearby]float64
	hasFar    []bool
}

// band is a symmetric band matrix, or the two factors of one, with a unit diagonal and a divisor between them.
type band struct {
	lower, upper triangle
	diagonal     []float64
}

func newBand(n int) *band {
	half := func() triangle {
		return triangle{make([][nearby]float64, n), make([][nearby]float64, n), make([]bool, n)}
	}
	return &band{half(), half(), make([]float64, n)}
}

// set takes the upper half of the first n rows and columns, as LAPACK stores it. If isFactor
// is set, that is a Cholesky factor. The rest is zero.
func (b *band) set(upper []float64, n int, isFactor bool) {
	clear(b.diagonal)
	for _, t := range [2]triangle{b.lower, b.upper} {
		clear(t.near)
		clear(t.far)
		clear(t.hasFar)
	}
	for k := range n {
		row, scale := upper[k*(bandWidth+1):][:min(bandWidth+1, n-k)], 1.0
		if b.diagonal[k] = row[0]; isFactor {
			scale = 1 / row[0]
			b.diagonal[k] = scale * scale
		}
		for d := 1; d < len(row); d++ {
			if entry := scale * row[d]; d <= nearby {
				b.upper.near[k][d-1], b.lower.near[k+d][nearby-d] = entry, entry
			} else if entry != 0 {
				b.upper.far[k][d-1-nearby], b.lower.far[k+d][bandWidth-d] = entry, entry
				b.upper.hasFar[k], b.lower.hasFar[k+d] = true, true
			}
		}
	}
}

func dot(a *[nearby]float64, values []float64) float64 {
	v := (*[nearby]float64)(values)
	return (a[0]*v[0] + a[1]*v[1]) + (a[2]*v[2] + a[3]*v[3]) + a[4]*v[4]
}

// multiply stores the product with a vector. Both have bandWidth zeros at either end.
func (b *band) multiply(product, padded []float64) {
	for k, entry := range b.diagonal {
		v := padded[k:][:2*bandWidth+1]
		sum := entry*v[bandWidth] + dot(&b.lower.near[k], v[nearby:]) + dot(&b.upper.near[k], v[bandWidth+1:])
		if b.lower.hasFar[k] || b.upper.hasFar[k] {
			sum += dot(&b.lower.far[k], v) + dot(&b.upper.far[k], v[bandWidth+1+nearby:])
		}
		product[bandWidth+k] = sum
	}
}

// solve divides such a vector by the two factors. The latest results stay in registers, and the very latest comes last.
func (b *band) solve(padded []float64) {
	var v1, v2, v3, v4, v5 float64
	values := padded[bandWidth:][:len(b.diagonal)]
	for k, v := range values {
		if b.lower.hasFar[k] {
			v -= dot(&b.lower.far[k], padded[k:])
		}
		a := &b.lower.near[k]
		v1, v2, v3, v4, v5 = v-a[0]*v5-a[1]*v4-a[2]*v3-a[3]*v2-a[4]*v1, v1, v2, v3, v4
		values[k] = v1
	}
	v1, v2, v3, v4, v5 = 0, 0, 0, 0, 0
	for k := len(values) - 1; k >= 0; k-- {
		v := values[k] * b.diagonal[k]
		if b.upper.hasFar[k] {
			v -= dot(&b.upper.far[k], padded[k+bandWidth+1+nearby:])
		}
		a := &b.upper.near[k]
		v1, v2, v3, v4, v5 = v-a[4]*v5-a[3]*v4-a[2]*v3-a[1]*v2-a[0]*v1, v1, v2, v3, v4
		values[k] = v1
	}
}
