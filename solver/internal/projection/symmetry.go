package projection

import (
	"math"
	"slices"

	"rmhd/decomp/metric"
	"rmhd/halo"
)

// mirrored is an array of cells, and the sign that a mirror gives it.
type mirrored struct {
	cells []float64
	sign  float64
}

// inMirror returns the components of a field that the projection changes.
func (g *grid) inMirror(axis int, b [3][]float64) (field []mirrored) {
	for _, component := range g.active {
		sign := 1.0
		if component == axis {
			sign = -1
		}
		field = append(field, mirrored{b[component], sign})
	}
	return field
}

// mirrorParity returns 1 if the field is its own mirror image about the middle of an axis, -1 if it is the
// opposite, and otherwise 0. The formulas of such a field round differently in its two halves, which does not count.
func (g *grid) mirrorParity(axis int, given, taken [2]Side, field ...mirrored) float64 {
	const rounding = 0x1p-48
	n, m := g.mesh.Cells[axis], metric.New(g.mesh)
	if given[0] != given[1] || taken[0] != taken[1] {
		return 0
	}
	for i := range n / 2 {
		if m.Volume(axis, i) != m.Volume(axis, n-1-i) {
			return 0
		}
	}
	parities := [2]float64{1, -1}
	var excess halo.Totals
	for _, component := range field {
		g.load(component.cells)
		g.rows[axis].apply(g.work, func(line []float64) {
			for k, parity := range parities {
				sign, size, gap := component.sign*parity, 0.0, 0.0
				for i, v := range line[:n] {
					size, gap = max(size, math.Abs(v)), max(gap, math.Abs(v-sign*line[n-1-i]))
				}
				excess.Max[k] = max(excess.Max[k], gap-rounding*size)
			}
		})
	}
	halo.Reduce(g.comm, &excess)
	for k, parity := range parities {
		if excess.Max[k] == 0 {
			return parity
		}
	}
	return 0
}

// keepSymmetry returns what gives an array of cells the parities that it has now.
func (g *grid) keepSymmetry(sides [3][2]Side, cells []float64) (restore func()) {
	var parities [3]float64
	for _, axis := range g.active {
		parities[axis] = g.mirrorParity(axis, sides[axis], sides[axis], mirrored{cells, 1})
	}
	return func() {
		for axis, parity := range slices.Backward(parities[:]) {
			if parity != 0 {
				g.symmetrise(axis, parity, mirrored{cells, 1})
			}
		}
	}
}

// symmetrise gives a field its parity to the last bit. A blast would magnify what the solve's rounding has left.
func (g *grid) symmetrise(axis int, parity float64, field ...mirrored) {
	for _, component := range field {
		g.load(component.cells)
		g.rows[axis].apply(g.work, func(line []float64) { keepParity(line[:g.mesh.Cells[axis]], component.sign*parity) })
		for cell, slot := range g.cells() {
			component.cells[cell] = g.work[slot]
		}
	}
}

// keepParity leaves the even (1) or odd (-1) part of some values.
func keepParity(values []float64, parity float64) {
	for k, l := 0, len(values)-1; k <= l; k, l = k+1, l-1 {
		part := 0.5 * (values[k] + parity*values[l])
		values[k], values[l] = part, parity*part
	}
}
