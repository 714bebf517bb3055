package seed

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

// window is the part of one level of a file that one block needs.
type window struct {
	level  int
	levels *decomp.Levels
	block  decomp.Block
	// covered holds the cells of the block whose centres lie in the file.
	covered decomp.Block
	// cells lists the file's indices that are needed along each axis, rising.
	cells [3][]int
	// taps has an entry for each cell of the block, and points into cells.
	taps [3][]tap
	// wide is the like for B, or nil.
	wide [3][]wideTap
}

func newWindow(file *snapshot.File, c *casefile.Case, levels pairing, block decomp.Block) (*window, error) {
	w := &window{level: levels.file, levels: file.Levels(), block: block}
	for axis := range 3 {
		o, err := newOverlay(file, c, levels, axis)
		if err != nil {
			return nil, err
		}
		w.covered.Start[axis] = max(o.first, block.Start[axis])
		w.covered.Size[axis] = max(0, min(o.past, block.Start[axis]+block.Size[axis])-w.covered.Start[axis])
		taps := make([]tap, block.Size[axis])
		cells := make([]int, 0, 2*len(taps))
		for i := range taps {
			taps[i] = o.tap(block.Start[axis] + i)
			cells = append(cells, taps[i].low, taps[i].high)
		}
		for i := 0; readsField(c) && i < len(taps); i++ {
			t := o.wideTap(block.Start[axis] + i)
			w.wide[axis], cells = append(w.wide[axis], t), append(cells, t.cells[:t.count]...)
		}
		slices.Sort(cells)
		cells = slices.Compact(cells)
		for i := range taps {
			taps[i].low, _ = slices.BinarySearch(cells, taps[i].low)
			taps[i].high, _ = slices.BinarySearch(cells, taps[i].high)
		}
		for i := range w.wide[axis] {
			for k, t := 0, &w.wide[axis][i]; k < t.count; k++ {
				t.cells[k], _ = slices.BinarySearch(cells, t.cells[k])
			}
		}
		w.cells[axis], w.taps[axis] = cells, taps
	}
	return w, nil
}

func readsField(c *casefile.Case) bool {
	return slices.ContainsFunc([]string{"B1", "B2", "B3"}, func(name string) bool { return slices.Contains(c.Seed.Fields, name) })
}

// windowBytes bounds the memory of the windows with so many fields, wherever the block lies.
func windowBytes(file *snapshot.File, mesh decomp.Mesh, block decomp.Block, fields int) (bytes int64) {
	for level := range finestNeeded(file, mesh) + 1 {
		bytes += levelBytes(file, file.Mesh.Refined(level), mesh, block, fields)
	}
	return bytes
}

// finestNeeded returns the first level of the file that is as fine as the mesh, or else its last.
func finestNeeded(file *snapshot.File, mesh decomp.Mesh) (level int) {
	for axis := range 3 {
		if !mesh.Active(axis) || !file.Mesh.Active(axis) || file.Levels().Finest() == 0 {
			continue
		}
		least, _ := place.Widths(mesh, axis)
		_, most := place.Widths(file.Mesh, axis)
		for level < file.Levels().Finest() && math.Ldexp(most, -level) > (1+slack)*least {
			level++
		}
	}
	return level
}

func levelBytes(file *snapshot.File, source, mesh decomp.Mesh, block decomp.Block, fields int) int64 {
	const indexBytes = (8 + 4*wideTaps) * 8 // both taps, and their entries of cells
	values, indices := 1.0, 0.0
	for axis, n := range block.Size {
		stored, cells := float64(source.Cells[axis]), float64(n)
		finer := stored / float64(mesh.Cells[axis])
		if file.Located[axis] && (mesh.Stretch[axis].IsSet() || source.Stretch[axis].IsSet()) {
			finer = 2
		} else if file.Located[axis] {
			finer = mesh.Spacing(axis) / source.Spacing(axis)
		}
		values *= min(2*cells+wideTaps, math.Ceil(cells*finer)+wideTaps, stored)
		indices += cells
	}
	return int64(8*values*float64(fields) + indexBytes*indices)
}

// read takes a few rows at a time, so that a file far finer than the mesh costs no more memory.
// Where the file's level has no cells it leaves 1, which any field may be.
func (w *window) read(file *snapshot.File, dataset string) ([]float64, error) {
	const widestGap = 512 // beyond it a second read is cheaper than reading across
	size := [3]int{len(w.cells[0]), len(w.cells[1]), len(w.cells[2])}
	values := make([]float64, size[0]*size[1]*size[2])
	runs := [3][]run{
		splitRuns(w.cells[0], widestGap, math.MaxInt), splitRuns(w.cells[1], 2, decomp.Granule), splitRuns(w.cells[2], 2, decomp.Granule),
	}
	var stored []float64
	for which := range (decomp.Block{Size: [3]int{len(runs[0]), len(runs[1]), len(runs[2])}}).Cells() {
		var part, box decomp.Block
		for axis, i := range which {
			r, cells := runs[axis][i], w.cells[axis]
			part.Start[axis], part.Size[axis] = r.first, r.past-r.first
			box.Start[axis], box.Size[axis] = cells[r.first], cells[r.past-1]-cells[r.first]+1
		}
		stored = slices.Grow(stored[:0], box.CellCount())[:box.CellCount()]
		for i := range stored {
			stored[i] = 1
		}
		if err := file.ReadLevel(dataset, w.level, box, stored); err != nil {
			return nil, err
		}
		for at := range part.Cells() {
			values[decomp.Flatten(at, size)] = stored[decomp.Flatten(decomp.Minus(w.inFile(at), box.Start), box.Size)]
		}
	}
	return values, nil
}

// inFile returns the cell of the file's level at a place of the window.
func (w *window) inFile(at [3]int) [3]int {
	return [3]int{w.cells[0][at[0]], w.cells[1][at[1]], w.cells[2][at[2]]}
}

// run is a range of places in a list of indices.
type run struct{ first, past int }

// splitRuns cuts rising indices at wide gaps, and at the multiples of a period.
func splitRuns(cells []int, widestGap, period int) (runs []run) {
	first := 0
	for i := 1; i <= len(cells); i++ {
		if i == len(cells) || cells[i]-cells[i-1] > widestGap || cells[i]/period != cells[i-1]/period {
			runs, first = append(runs, run{first, i}), i
		}
	}
	return runs
}

// holds reports whether the file's level has all that a cell of the block is interpolated from.
func (w *window) holds(cell [3]int) bool {
	if !w.covered.Contains(cell) {
		return false
	}
	for corner := 0; w.level > 0 && corner < 8; corner++ {
		var at [3]int
		for axis, i := range decomp.Minus(cell, w.block.Start) {
			ends := [2]int{w.taps[axis][i].low, w.taps[axis][i].high}
			if wide := w.wide[axis]; wide != nil && wide[i].count == wideTaps {
				ends = [2]int{wide[i].cells[0], wide[i].cells[wideTaps-1]}
			}
			at[axis] = ends[corner>>axis&1]
		}
		if !w.levels.Holds(w.level, decomp.BrickOf(w.inFile(at))) {
			return false
		}
	}
	return true
}

// check finds the unphysical values that interpolation could hide.
func (w *window) check(values []float64, dataset string, positive bool) error {
	nx, ny := len(w.cells[0]), len(w.cells[1])
	for n, value := range values {
		need := ""
		if math.IsNaN(value) || math.IsInf(value, 0) {
			need = "finite"
		} else if positive && value <= 0 {
			need = "positive"
		}
		if need != "" {
			if w.level > 0 {
				dataset += fmt.Sprintf(" on level %d", w.level)
			}
			return fmt.Errorf("%s is %g at the index (z, y, x) = (%d, %d, %d), and must be %s",
				dataset, value, w.cells[2][n/nx/ny], w.cells[1][n/nx%ny], w.cells[0][n%nx], need)
		}
	}
	return nil
}

// ends says what a field does in the file's last half cells. By default it keeps its value.
type ends struct {
	// Along the odd directions it falls to zero on an axis of symmetry.
	odd [3]bool
	// keepsSlope is for B, which has no bounds, and would otherwise get a divergence there.
	keepsSlope bool
}

// interpolate is linear along each axis, unless a field keeps its slope. So no weight
// is negative, and density and pressure stay positive and speeds below 1.
func (w *window) interpolate(values []float64, cell [3]int, e ends) float64 {
	var taps [3]tap
	scale := 1.0
	for axis, i := range cell {
		taps[axis] = w.taps[axis][i-w.block.Start[axis]]
		if e.odd[axis] {
			scale *= taps[axis].oddShare
		}
		if !e.keepsSlope {
			taps[axis].overhang = 0
		}
	}
	x, y, z := taps[0], taps[1], taps[2]
	line := func(j, k int) float64 {
		row := values[(k*len(w.cells[1])+j)*len(w.cells[0]):]
		return x.blend(row[x.low], row[x.high])
	}
	plane := func(k int) float64 { return y.blend(line(y.low, k), line(y.high, k)) }
	linear := scale * z.blend(plane(z.low), plane(z.high))
	if e.keepsSlope {
		return w.sharpen(linear, values, cell)
	}
	return linear
}

func (t tap) blend(low, high float64) float64 {
	if low == high {
		return low
	}
	if t.overhang > 0 {
		return low + t.overhang*(low-high)
	}
	// Rounding must not take a tracer out of its range.
	return min(max((1-t.weight)*low+t.weight*high, min(low, high)), max(low, high))
}
