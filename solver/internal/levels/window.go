package levels

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/generated/ct5rows"
	"rmhd/solver/internal/kernel/generated/levelrows"
	"rmhd/solver/internal/patch"
)

// window is a box of a lattice with some fields, each laid out as one long row. A kernel
// takes such a row whole, along any axis, and leaves rubbish only where its stencil leaves the box.
type window struct {
	decomp.Block
	grid *halo.Grid
	// values has the grid's, with each field so many words after the last.
	values []float64
	words  int
}

// cellFields is the number of fields of a physics.Cell.
const cellFields = patch.FirstTracer

// arena hands out memory, and takes it all back at once.
type arena struct {
	slabs      [][]float64
	slab, used int
}

func (a *arena) reset() { a.slab, a.used = 0, 0 }

func (a *arena) take(n int) []float64 {
	const leastSlab = 1 << 18
	n = (n + 2*row.Lanes - 1) / row.Lanes * row.Lanes
	for ; a.slab == len(a.slabs) || a.used+n > len(a.slabs[a.slab]); a.slab, a.used = a.slab+1, 0 {
		if a.slab == len(a.slabs) {
			a.slabs, a.used = append(a.slabs, row.Aligned(max(n, leastSlab))), 0
			break
		}
	}
	a.used += n
	return a.slabs[a.slab][a.used-n : a.used]
}

func (a *arena) zeros(n int) []float64 {
	values := a.take(n)[:n]
	clear(values)
	return values
}

// window returns one of zeros, and rawWindow one that holds anything.
func (a *arena) window(box decomp.Block, fields int) *window {
	w := a.rawWindow(box, fields)
	clear(w.values)
	return w
}

func (a *arena) rawWindow(box decomp.Block, fields int) *window {
	shape := halo.Shape{Size: box.Size, Fields: fields, IsStacked: true}
	values := a.take(shape.Len())
	return &window{box, halo.GridIn(values, shape), values, shape.Apart()}
}

// fields returns the rows of some fields, from one on.
func (w *window) fields(first, count int) []float64 { return w.values[first*w.words:][:count*w.words] }

func (w *window) field(field int) []float64 { return w.values[field*w.words:][:w.words] }

func (w *window) step(axis int) int { return w.grid.Stride(axis) }

// index returns where a place of the lattice lies in a field.
func (w *window) index(place [3]int) int {
	return place[0] - w.Start[0] + w.Size[0]*(place[1]-w.Start[1]+w.Size[1]*(place[2]-w.Start[2]))
}

func (w *window) cells() row.Span[physics.Cell] { return row.SpanOver[physics.Cell](w.values, w.words) }

// copyOut copies a box of a field that is laid out as the window's, to a grid whose cell (0, 0, 0) has some place on the lattice.
func (w *window) copyOut(values []float64, box decomp.Block, to *halo.Grid, origin [3]int, field int) {
	dst, src := to.From(decomp.Minus(box.Start, origin), field), values[w.index(box.Start):]
	for k := range box.Size[2] {
		for j := range box.Size[1] {
			copy(dst[j*to.Stride(1)+k*to.Stride(2):][:box.Size[0]], src[j*w.step(1)+k*w.step(2):])
		}
	}
}

// room is the scratch of one thread.
type room struct {
	arena
	path   levelrows.Path
	scheme ct5rows.Path

	means, changes row.Row[physics.State]
	settling
	moments *halo.Grid
	states  []physics.Primitive
}

// granule returns scratch for the cells of one.
func (r *room) granule(shape halo.Shape) *halo.Grid {
	if r.moments == nil {
		r.moments = halo.NewGrid(shape)
	}
	return r.moments
}

// taps points some rows at the places of a stencil, from one on and a step apart.
func taps(rows []row.Row[float64], values []float64, first, step int) {
	start := row.Over(values[first:])
	for i := range rows {
		rows[i] = start.Shift(i * step)
	}
}

// The stencils below take whole rows, and the step between neighbours along their axis. Faces have the index of the cell above them.

// toCells applies three pairs of weights to the faces around each cell.
func (r *room) toCells(weights [3]float64, dst, src []float64, step int) {
	var line [6]row.Row[float64]
	taps(line[:], src, 0, step)
	r.path.Three(len(src)-5*step, 1, weights, &line, row.Over(dst[2*step:]))
}

// slope applies three pairs of odd weights around each cell.
func (r *room) slope(weights [3]float64, dst, src []float64, step int) {
	var line [6]row.Row[float64]
	taps(line[:3], src, 0, step)
	taps(line[3:], src, 4*step, step)
	r.path.Three(len(src)-6*step, -1, weights, &line, row.Over(dst[3*step:]))
}

// smooth applies M.
func (r *room) smooth(dst, src []float64, step int) {
	var line [2*reach + 1]row.Row[float64]
	taps(line[:], src, 0, step)
	r.scheme.SmoothLine(len(src)-2*reach*step, &line, row.Over(dst[reach*step:]))
}

// addDifference adds to a base a multiple of the difference between the two faces of each cell.
func (r *room) addDifference(dst, base []float64, factor float64, faces []float64, step int) {
	var pair [2]row.Row[float64]
	taps(pair[:], faces, 0, step)
	r.path.AddDifference(len(faces)-step, factor, &pair, row.Over(base), row.Over(dst))
}

// coarsen fills a box of a coarse lattice with means of a fine grid, whose cell (0, 0, 0) has some place on its own lattice.
// It takes the mean along some axes. Along the other active ones, it takes the fine place that has the coarse one's position.
func coarsen(dst *window, dstField int, box decomp.Block, src *halo.Grid, origin [3]int, srcField int, along [3]int) {
	var steps [3]int
	count := 0
	for axis, is := range along {
		if is > 0 {
			steps[count], count = src.Stride(axis), count+1
		}
	}
	fine, coarse := src.From(decomp.Minus(decomp.Plus(box.Start, box.Start), origin), srcField), dst.field(dstField)[dst.index(box.Start):]
	for z := range box.Size[2] {
		for y := range box.Size[1] {
			from, to := fine[2*(y*src.Stride(1)+z*src.Stride(2)):], coarse[y*dst.step(1)+z*dst.step(2):][:box.Size[0]]
			coarsenRow(to, from, steps, count)
		}
	}
}

// coarsenRow takes means along the first so many steps, from every other place of a row.
func coarsenRow(to, from []float64, steps [3]int, count int) {
	a, b, c := from[steps[0]:], from[steps[1]:], from[steps[0]+steps[1]:]
	switch count {
	case 0:
		for i := range to {
			to[i] = from[2*i]
		}
	case 1:
		for i := range to {
			to[i] = 0.5 * (from[2*i] + a[2*i])
		}
	case 2:
		for i := range to {
			to[i] = 0.25 * ((from[2*i] + a[2*i]) + (b[2*i] + c[2*i]))
		}
	default:
		for i := range to {
			j, k := 2*i, 2*i+steps[2]
			to[i] = 0.125 * (((from[j] + a[j]) + (b[j] + c[j])) + ((from[k] + a[k]) + (b[k] + c[k])))
		}
	}
}
