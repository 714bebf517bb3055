package seed

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

// window is the part of a file that one block needs.
type window struct {
	block decomp.Block
	// covered holds the cells of the block whose centres lie in the file.
	covered decomp.Block
	// cells lists the file's indices that are needed along each axis, rising.
	cells [3][]int
	// taps has an entry for each cell of the block, and points into cells.
	taps [3][]tap
}

func newWindow(file *snapshot.File, c *casefile.Case, block decomp.Block) (*window, error) {
	w := &window{block: block}
	for axis := range 3 {
		o, err := newOverlay(file, c, axis)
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
		slices.Sort(cells)
		cells = slices.Compact(cells)
		for i := range taps {
			taps[i].low, _ = slices.BinarySearch(cells, taps[i].low)
			taps[i].high, _ = slices.BinarySearch(cells, taps[i].high)
		}
		w.cells[axis], w.taps[axis] = cells, taps
	}
	return w, nil
}

// windowBytes bounds the memory of a window with so many fields, wherever the block lies.
func windowBytes(file *snapshot.File, mesh decomp.Mesh, block decomp.Block, fields int) int64 {
	const indexBytes = 6 * 8 // a tap, and two entries of cells
	values, indices := 1.0, 0.0
	for axis, n := range block.Size {
		stored, cells := float64(file.Mesh.Cells[axis]), float64(n)
		finer := stored / float64(mesh.Cells[axis])
		if file.Located[axis] && (mesh.Stretch[axis].IsSet() || file.Mesh.Stretch[axis].IsSet()) {
			finer = 2
		} else if file.Located[axis] {
			finer = mesh.Spacing(axis) / file.Mesh.Spacing(axis)
		}
		values *= min(2*cells, math.Ceil(cells*finer)+2, stored)
		indices += cells
	}
	return int64(8*values*float64(fields) + indexBytes*indices)
}

// read goes row by row, so that a file far finer than the mesh costs no more memory.
func (w *window) read(file *snapshot.File, dataset string) ([]float64, error) {
	values := make([]float64, 0, len(w.cells[0])*len(w.cells[1])*len(w.cells[2]))
	runs := splitAtGaps(w.cells[0])
	var row []float64
	for _, k := range w.cells[2] {
		for _, j := range w.cells[1] {
			for _, run := range runs {
				length := run[len(run)-1] - run[0] + 1
				row = slices.Grow(row[:0], length)[:length]
				region := snapshot.Region{Start: [3]int{run[0], j, k}, Count: [3]int{length, 1, 1}}
				if err := file.Read(dataset, region, row); err != nil {
					return nil, err
				}
				for _, i := range run {
					values = append(values, row[i-run[0]])
				}
			}
		}
	}
	return values, nil
}

// splitAtGaps cuts rising indices where a second read is cheaper than reading across.
func splitAtGaps(cells []int) (runs [][]int) {
	const widestGap = 512
	start := 0
	for i := 1; i <= len(cells); i++ {
		if i == len(cells) || cells[i]-cells[i-1] > widestGap {
			runs, start = append(runs, cells[start:i]), i
		}
	}
	return runs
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
			return fmt.Errorf("%s is %g at the index (z, y, x) = (%d, %d, %d), and must be %s",
				dataset, value, w.cells[2][n/nx/ny], w.cells[1][n/nx%ny], w.cells[0][n%nx], need)
		}
	}
	return nil
}

// interpolate is linear along each axis. Its weights are never negative, so
// density and pressure stay positive and speeds below 1. Along the odd directions
// the field falls to zero on an axis of symmetry.
func (w *window) interpolate(values []float64, cell [3]int, odd [3]bool) float64 {
	var taps [3]tap
	scale := 1.0
	for axis, i := range cell {
		taps[axis] = w.taps[axis][i-w.block.Start[axis]]
		if odd[axis] {
			scale *= taps[axis].oddShare
		}
	}
	x, y, z := taps[0], taps[1], taps[2]
	line := func(j, k int) float64 {
		row := values[(k*len(w.cells[1])+j)*len(w.cells[0]):]
		return x.blend(row[x.low], row[x.high])
	}
	plane := func(k int) float64 { return y.blend(line(y.low, k), line(y.high, k)) }
	return scale * z.blend(plane(z.low), plane(z.high))
}

func (t tap) blend(low, high float64) float64 {
	if low == high {
		return low
	}
	// Rounding must not take a tracer out of its range.
	return min(max((1-t.weight)*low+t.weight*high, min(low, high)), max(low, high))
}
