package analysis

// interpolationPoints gives order 8, that of the best scheme, so that the
// difference of two smooth runs is their error and not the interpolation's.
const interpolationPoints = 8

// coarsened reads a snapshot's field at the cell centres of a mesh that its own is nested in.
func (s *Snapshot) coarsened(read reader, cells [3]int) reader {
	read = read.wrapped(s.Mesh.Cells)
	for axis, fine := range s.Mesh.Cells {
		if fine != cells[axis] {
			read = read.filtered(axis, coarsening{fine, fine / cells[axis], s.Periodic[axis]}.stencil, interpolate)
		}
	}
	return read
}

// coarsening merges each ratio of the fine cells along an axis. Values are point
// values, so it interpolates to the coarse centre and does not average.
type coarsening struct {
	fine, ratio int
	periodic    bool
}

// stencil returns the first fine cell and the weights that give the centre of a coarse cell.
func (c coarsening) stencil(coarse int) (first int, weights []float64) {
	middle := coarse*c.ratio + c.ratio/2
	if c.ratio%2 == 1 {
		return middle, []float64{1}
	}
	points := interpolationPoints
	first = middle - points/2
	if !c.periodic {
		points = min(points, c.fine)
		first = min(max(first, 0), c.fine-points)
	}
	return first, lagrangeWeights(points, float64(middle-first)-0.5)
}

// lagrangeWeights interpolate from the points 0, 1, 2, ... to x.
func lagrangeWeights(points int, x float64) []float64 {
	weights := make([]float64, points)
	for i := range weights {
		numerator, denominator := 1.0, 1.0
		for j := range points {
			if j != i {
				numerator, denominator = numerator*(x-float64(j)), denominator*float64(i-j)
			}
		}
		weights[i] = numerator / denominator
	}
	return weights
}

// interpolate weighs differences from the first value, so that a constant stays exactly constant.
func interpolate(values []float64, stride int, weights []float64) float64 {
	return values[0] + weighDifferences(values, stride, weights)
}
