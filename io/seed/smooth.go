package seed

import (
	"math"

	"rmhd/decomp"
)

// A strong field turns any error of its interpolation into heat. It has no bounds to keep, so where it is smooth it takes a high order.

// wideTaps is how many of the file's cells that takes along an axis.
const wideTaps = 6

// wideTap has their weights in the polynomial through all, and in that through the nearest four. A count of 0 allows only a line.
type wideTap struct {
	count          int
	cells          [wideTaps]int
	quintic, cubic [wideTaps]float64
}

func (o overlay) wideTap(i int) (t wideTap) {
	cells, position := o.source.Cells[o.axis], o.position(i)
	if cells == 1 || position == math.Round(position) && position >= 0 && position < float64(cells) {
		return wideTap{count: 1, cells: [wideTaps]int{o.tap(i).low}, quintic: [wideTaps]float64{1}, cubic: [wideTaps]float64{1}}
	}
	// A much finer file needs no more than a line, and would have to be read almost whole.
	beside := min(i+1, o.mesh.Cells[o.axis]-1)
	if cells < wideTaps || beside == 0 || o.position(beside)-o.position(beside-1) > 2+slack || i < o.first || i >= o.past {
		return t
	}
	firstOf := func(count int) int {
		first := int(math.Floor(position)) + 1 - count/2
		if o.wraps {
			return first
		}
		return min(max(first, 0), cells-count)
	}
	var offsets [wideTaps]float64
	for k := range offsets {
		cell := firstOf(wideTaps) + k
		if t.cells[k], offsets[k] = (cell+cells)%cells, float64(cell)-position; o.uneven {
			shift := float64((cell-t.cells[k])/cells) * (o.mesh.Upper[o.axis] - o.mesh.Lower[o.axis])
			offsets[k] = o.source.Center(o.axis, t.cells[k]) + shift - o.mesh.Center(o.axis, i)
		}
	}
	inner := firstOf(4) - firstOf(wideTaps)
	lagrange(t.quintic[:], offsets[:])
	lagrange(t.cubic[inner:], offsets[inner:inner+4])
	t.count = wideTaps
	return t
}

// lagrange gives the weights that take values at some offsets to 0.
func lagrange(weights, offsets []float64) {
	for k, own := range offsets {
		weights[k] = 1
		for j, other := range offsets {
			if j != k {
				weights[k] *= other / (other - own)
			}
		}
	}
}

// sharpen corrects a linear interpolation, if the cubic and the quintic agree on the correction. At a jump they differ by a quarter of it.
func (w *window) sharpen(linear float64, values []float64, cell [3]int) float64 {
	const agreement = 0.1
	var taps [3]*wideTap
	for axis, i := range cell {
		if w.wide[axis] == nil {
			return linear
		}
		if taps[axis] = &w.wide[axis][i-w.block.Start[axis]]; taps[axis].count == 0 {
			return linear
		}
	}
	var quintic, cubic float64
	x, y, z := taps[0], taps[1], taps[2]
	for at := range (decomp.Block{Size: [3]int{1, y.count, z.count}}).Cells() {
		j, k := at[1], at[2]
		row := values[(z.cells[k]*len(w.cells[1])+y.cells[j])*len(w.cells[0]):]
		for i, place := range x.cells[:x.count] {
			quintic += y.quintic[j] * z.quintic[k] * x.quintic[i] * (row[place] - linear)
			cubic += y.cubic[j] * z.cubic[k] * x.cubic[i] * (row[place] - linear)
		}
	}
	trusted := min(math.Abs(quintic), 2*math.Abs(quintic)-math.Abs(quintic-cubic)/agreement)
	if trusted <= 0 {
		return linear
	}
	return linear + math.Copysign(trusted, quintic)
}
