package reader

import (
	"sort"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
)

// interpolationPoints gives order 8, that of the best scheme, so that the
// difference of two smooth runs is their error and not the interpolation's.
const interpolationPoints = 8

// OnMesh reads a snapshot's field at the cell centres of another mesh of the same domain.
// Values are point values, so it interpolates and does not average.
func (s *Snapshot) OnMesh(read Values, mesh decomp.Mesh) Values {
	read = read.wrapped(s.Mesh.Cells)
	for axis, fine := range s.Mesh.Cells {
		switch own, other := s.Mesh.Stretch[axis], mesh.Stretch[axis]; {
		case fine == mesh.Cells[axis] && own == other:
		case own.IsSet() || other.IsSet() || fine%mesh.Cells[axis] != 0:
			read = read.filtered(axis, func(cell int) (int, []float64) { return s.stencilAt(axis, mesh.Center(axis, cell)) }, interpolate)
		default:
			read = read.filtered(axis, func(cell int) (int, []float64) { return s.nestedStencil(axis, fine/mesh.Cells[axis], cell) }, interpolate)
		}
	}
	return read
}

// around returns so many cells about the face below one, or about that cell if
// they are odd. They lean inwards at a side that is not periodic.
func (s *Snapshot) around(axis, cell, points int) (first, count int) {
	cells := s.Mesh.Cells[axis]
	if first = cell - points/2; s.Periodic[axis] && s.Mesh.Active(axis) {
		return first, points
	}
	points = min(points, cells)
	return min(max(first, 0), cells-points), points
}

// nestedStencil returns the first cell and the weights that give the centre of a coarse cell, which merges ratio even ones.
func (s *Snapshot) nestedStencil(axis, ratio, coarse int) (first int, weights []float64) {
	middle := coarse*ratio + ratio/2
	if ratio%2 == 1 {
		return middle, []float64{1}
	}
	first, count := s.around(axis, middle, interpolationPoints)
	return first, lagrangeWeights(floats.Span(make([]float64, count), 0, float64(count-1)), float64(middle-first)-0.5)
}

// stencilAt does the same for any coordinate.
func (s *Snapshot) stencilAt(axis int, x float64) (first int, weights []float64) {
	above := sort.Search(s.Mesh.Cells[axis], func(i int) bool { return s.Mesh.Center(axis, i) > x })
	first, count := s.around(axis, above, interpolationPoints)
	return first, lagrangeWeights(Centers(s.Mesh, axis, first, count), x)
}

// lagrangeWeights interpolate from the nodes to x.
func lagrangeWeights(nodes []float64, x float64) []float64 {
	weights := make([]float64, len(nodes))
	for i := range weights {
		weights[i] = 1
		for j, node := range nodes {
			if j != i {
				weights[i] *= (x - node) / (nodes[i] - node)
			}
		}
	}
	return weights
}

// interpolate weighs differences from the first value, so that a constant stays exactly constant.
func interpolate(values []float64, stride int, weights []float64) float64 {
	return values[0] + weighDifferences(values, stride, weights)
}
