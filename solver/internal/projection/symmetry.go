package projection

import (
	"math"

	"rmhd/decomp/metric"
	"rmhd/halo"
)

// mirrorParity returns 1 if the field is its own mirror image about the middle of an axis, -1 if it is the
// opposite, and otherwise 0. The formulas of such a field round differently in its two halves, which does not count.
func (g *grid) mirrorParity(axis int, given, taken [2]Side, b [3][]float64) float64 {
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
	for _, component := range g.active {
		g.load(b[component])
		g.rows[axis].apply(g.work, func(line []float64) {
			for k, parity := range parities {
				sign, size, gap := mirrorSign(axis, component, parity), 0.0, 0.0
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

func mirrorSign(axis, component int, parity float64) float64 {
	if component == axis {
		return -parity
	}
	return parity
}

// symmetrise gives a field its parity to the last bit. A blast would magnify what the solve's rounding has left.
func (g *grid) symmetrise(axis int, parity float64, b [3][]float64) {
	for _, component := range g.active {
		sign := mirrorSign(axis, component, parity)
		g.load(b[component])
		g.rows[axis].apply(g.work, func(line []float64) { keepParity(line[:g.mesh.Cells[axis]], sign) })
		for cell, slot := range g.cells() {
			b[component][cell] = g.work[slot]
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
