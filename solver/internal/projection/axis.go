package projection

import (
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
)

// tap is a corner's weight for one cell.
type tap struct {
	cell   int
	weight float64
}

// operator takes cells to the corners at which the divergence is to vanish.
type operator struct {
	taps [][]tap
	// weight is each cell's area² over its volume.
	weight []float64
	// isSingular says that one combination of the corners vanishes for any field.
	isSingular bool
}

// weightedAxis holds one axis's factors of the divergence. Corner i lies below cell i.
type weightedAxis struct {
	axis, cells int
	// corners lists those that the operators give. Any that share cells lie near each other in it.
	corners                   []int
	difference, interpolation operator
	volume                    []float64
	area                      [3][]float64
	scratch                   []float64
}

// newWeightedAxis takes the ghost cells from the given sides, and the corners from the sides as taken.
func newWeightedAxis(mesh decomp.Mesh, axis int, given, taken [2]Side) *weightedAxis {
	n, m := mesh.Cells[axis], metric.New(mesh)
	a := &weightedAxis{axis: axis, cells: n, volume: make([]float64, n), scratch: make([]float64, n+1)}
	for k := range a.area {
		a.area[k] = make([]float64, n)
	}
	for i := range n {
		f := m.Cell(axis, i)
		a.volume[i] = f.Volume
		for k, h := range f.HB {
			a.area[k][i] = f.Volume / h
		}
	}
	if n == 1 {
		a.area = [3][]float64{{1}, {1}, {1}}
		return a
	}
	a.corners = cornersBetween(n, taken)
	across := (axis + 1) % 3
	if !mesh.Active(across) {
		across = (axis + 2) % 3
	}
	a.difference = a.newOperator(given, axis, []float64{-1, 1})
	a.interpolation = a.newOperator(given, across, []float64{metric.JFar, metric.JMiddle, metric.JNear, metric.JNear, metric.JMiddle, metric.JFar})
	for k, corner := range a.corners {
		for _, t := range m.Polar(axis, corner).Div {
			a.interpolation.taps[k] = addGhost(a.interpolation.taps[k], given, n, false, t.Cell, t.Weight)
		}
	}
	a.difference.isSingular = taken[0] == Periodic || taken == [2]Side{Wall, Wall}
	a.interpolation.isSingular = taken[0] == Periodic && n%2 == 0 || taken == [2]Side{Wall, Wall}
	return a
}

func cornersBetween(cells int, sides [2]Side) []int {
	corners := make([]int, 0, cells+1)
	for i := range cells + 1 {
		switch {
		case sides[0] == Periodic && i < cells: // from both ends in turn
			corners = append(corners, [2]int{i / 2, cells - 1 - i/2}[i%2])
		case i > 0 && i < cells || sides[min(i, 1)] == Wall:
			corners = append(corners, i)
		}
	}
	return corners
}

func (a *weightedAxis) newOperator(sides [2]Side, component int, weights []float64) operator {
	o := operator{taps: make([][]tap, len(a.corners)), weight: make([]float64, a.cells)}
	for i, area := range a.area[component] {
		o.weight[i] = area * area / a.volume[i]
	}
	for k, corner := range a.corners {
		o.taps[k] = make([]tap, 0, len(weights))
		for r, weight := range weights {
			o.taps[k] = addGhost(o.taps[k], sides, a.cells, component == a.axis, corner-len(weights)/2+r, weight)
		}
	}
	return o
}

// extrapolationPoints is the number of cells whose polynomial goes on past an Open side.
const extrapolationPoints = 6

// addGhost adds to taps the cells that make up the value at index i, times a weight.
func addGhost(taps []tap, sides [2]Side, cells int, isNormal bool, i int, weight float64) []tap {
	if i >= 0 && i < cells {
		k := slices.IndexFunc(taps, func(t tap) bool { return t.cell == i })
		if k < 0 {
			return append(taps, tap{i, weight})
		}
		taps[k].weight += weight
		return taps
	}
	side := min(max(i, 0), 1)
	switch kind := sides[side]; kind {
	case Periodic:
		return addGhost(taps, sides, cells, isNormal, i+(1-2*side)*cells, weight)
	case Wall, Equator:
		if (kind == Wall) == isNormal {
			weight = -weight
		}
		return addGhost(taps, sides, cells, isNormal, 2*side*cells-1-i, weight)
	}
	// The difference of that order vanishes.
	order, binomial := min(extrapolationPoints, cells), -1.0
	for k := 1; k <= order; k++ {
		binomial *= -float64(order+1-k) / float64(k)
		taps = addGhost(taps, sides, cells, isNormal, i+(1-2*side)*k, weight*binomial)
	}
	return taps
}

func (a *weightedAxis) operatorFor(component int) *operator {
	if component == a.axis {
		return &a.difference
	}
	return &a.interpolation
}

func (a *weightedAxis) areaNear(component, corner int) float64 {
	return a.area[component][min(corner, a.cells-1)]
}

// toCorners takes a line of one component of B to its part of the divergence.
func (a *weightedAxis) toCorners(component int, line []float64) {
	for i, area := range a.area[component] {
		a.scratch[i] = area * line[i]
	}
	clear(line)
	for k, taps := range a.operatorFor(component).taps {
		for _, t := range taps {
			line[a.corners[k]] += t.weight * a.scratch[t.cell]
		}
	}
}

// toCells is the adjoint of toCorners, in the integral over the volume.
func (a *weightedAxis) toCells(component int, line []float64) {
	a.operatorFor(component).transposed(a.scratch, func(k int) float64 { return line[a.corners[k]] })
	clear(line)
	for i, area := range a.area[component] {
		line[i] = a.scratch[i] * area / a.volume[i]
	}
}

func (o *operator) transposed(cells []float64, corner func(k int) float64) {
	clear(cells)
	for k, taps := range o.taps {
		value := corner(k)
		for _, t := range taps {
			cells[t.cell] += t.weight * value
		}
	}
}

// entry returns that of the operator times its adjoint, for two corners.
func (o *operator) entry(k, l int) (sum float64) {
	for _, t := range o.taps[k] {
		for _, u := range o.taps[l] {
			if t.cell == u.cell {
				sum += t.weight * u.weight * o.weight[t.cell]
			}
		}
	}
	return sum
}

// level makes the flux of a 1D mesh the same through all cells.
func (a *weightedAxis) level(comm halo.Comm, start int, normal []float64, isZero bool) {
	area, volume := a.area[a.axis][start:], a.volume[start:]
	var t halo.Totals
	for i, b := range normal {
		t.Sum[0].Add(volume[i] / area[i] * b)
		t.Sum[1].Add(volume[i] / area[i] / area[i])
	}
	halo.Reduce(comm, &t)
	for i := range normal {
		if normal[i] = 0; !isZero {
			normal[i] = t.Sum[0].Value() / t.Sum[1].Value() / area[i]
		}
	}
}
