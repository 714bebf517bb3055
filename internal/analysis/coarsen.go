package analysis

import "rmhd/decomp"

// interpolationPoints gives order 8, that of the best scheme, so that the
// difference of two smooth runs is their error and not the interpolation's.
const interpolationPoints = 8

// coarsened reads a snapshot's field at the cell centres of a mesh that its own is nested in.
func (s *Snapshot) coarsened(read reader, cells [3]int) reader {
	read = read.wrapped(s.Mesh.Cells)
	for axis, fine := range s.Mesh.Cells {
		if fine != cells[axis] {
			read = coarsening{axis, fine, fine / cells[axis], s.Periodic[axis]}.apply(read)
		}
	}
	return read
}

// coarsening merges each ratio of the fine cells along an axis. Values are point
// values, so it interpolates to the coarse centre and does not average.
type coarsening struct {
	axis, fine, ratio int
	periodic          bool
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

func (c coarsening) apply(read reader) reader {
	return func(box decomp.Block, dst []float64) error {
		count := box.Size[c.axis]
		firsts, weights := make([]int, count), make([][]float64, count)
		for i := range count {
			firsts[i], weights[i] = c.stencil(box.Start[c.axis] + i)
		}
		fine := box
		fine.Start[c.axis], fine.Size[c.axis] = firsts[0], firsts[count-1]+len(weights[count-1])-firsts[0]
		values, err := read.all(fine)
		if err != nil {
			return err
		}
		stride := [3]int{1, fine.Size[0], fine.Size[0] * fine.Size[1]}[c.axis]
		for offset, cell := range cellsOf(box) {
			i := cell[c.axis] - box.Start[c.axis]
			cell[c.axis] = firsts[i]
			dst[offset] = interpolate(values[offsetIn(fine, cell):], stride, weights[i])
		}
		return nil
	}
}

// interpolate weighs differences from the first value, so that a constant stays exactly constant.
func interpolate(values []float64, stride int, weights []float64) float64 {
	change := 0.0
	for k := 1; k < len(weights); k++ {
		if v := values[k*stride]; v != values[0] {
			change += weights[k] * (v - values[0])
		}
	}
	return values[0] + change
}
