package plot

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Grid is a rectangle of cells with one value each.
type Grid struct {
	Cells [2]int
	// Lower and Upper are the corners of the rectangle, not the centres of cells.
	Lower, Upper [2]float64
	// Values holds the rows from the bottom up, x fastest.
	Values []float64
	// ReadRow, if set, stands in for Values, so that a large grid need not be in
	// memory. It is asked for rows 0, 1, 2, ... in that order.
	ReadRow func(row int, dst []float64) error
}

func (g Grid) validate() error {
	for axis, n := range g.Cells {
		if width := g.width(axis); n < 1 || !finite(width) || width <= 0 {
			return fmt.Errorf("a grid with %d cells from %g to %g cannot be drawn", n, g.Lower[axis], g.Upper[axis])
		}
	}
	if g.ReadRow == nil && len(g.Values) != g.Cells[0]*g.Cells[1] {
		return fmt.Errorf("a grid of %d x %d cells has %d values", g.Cells[0], g.Cells[1], len(g.Values))
	}
	return nil
}

func (g Grid) width(axis int) float64 { return g.Upper[axis] - g.Lower[axis] }

func (g Grid) aspect() float64 { return g.width(0) / g.width(1) }

func (g Grid) read(row int, dst []float64) error {
	if g.ReadRow != nil {
		return g.ReadRow(row, dst)
	}
	copy(dst, g.Values[row*len(dst):])
	return nil
}

// gradient returns the grid of |∇ value|, by central differences, one-sided at the edges.
func (g Grid) gradient() Grid {
	nx, ny := g.Cells[0], g.Cells[1]
	dx, dy := g.width(0)/float64(nx), g.width(1)/float64(ny)
	window := make([]float64, 3*nx)
	held := func(row int) []float64 { return window[row%3*nx:][:nx] }
	next := 0
	result := g
	result.ReadRow = func(row int, dst []float64) error {
		down, up := max(row-1, 0), min(row+1, ny-1)
		for ; next <= up; next++ {
			if err := g.read(next, held(next)); err != nil {
				return err
			}
		}
		below, here, above := held(down), held(row), held(up)
		for i := range dst {
			left, right := max(i-1, 0), min(i+1, nx-1)
			dst[i] = math.Hypot(slope(here[left], here[right], float64(right-left)*dx), slope(below[i], above[i], float64(up-down)*dy))
			if math.IsNaN(here[i]) {
				dst[i] = here[i]
			}
		}
		return nil
	}
	return result
}

// slope is zero between equal values, also if they are the logarithm of zero.
func slope(from, to, distance float64) float64 {
	if from == to {
		return 0
	}
	return (to - from) / distance
}

// raster is a grid averaged over the area of each pixel, rows from the bottom up.
type raster struct {
	width, height int
	values        []float64
	// cells covers the values before averaging.
	cells span
}

// resample leaves cells of -Inf out of a pixel's mean, unless it has no others:
// a thin shock must not vanish beside the logarithm of zero.
func (g Grid) resample(width, height int) (raster, error) {
	r := raster{width, height, make([]float64, width*height), emptySpan()}
	weights := make([]float64, len(r.values))
	row, rowSums, rowWeights := make([]float64, g.Cells[0]), make([]float64, width), make([]float64, width)
	for j := range g.Cells[1] {
		if err := g.read(j, row); err != nil {
			return raster{}, err
		}
		r.cells.include(row...)
		clear(rowSums)
		clear(rowWeights)
		for i, v := range row {
			if !math.IsInf(v, -1) {
				overlaps(i, len(row), width, func(pixel int, share float64) {
					rowSums[pixel] += share * v
					rowWeights[pixel] += share
				})
			}
		}
		overlaps(j, g.Cells[1], height, func(pixel int, share float64) {
			floats.AddScaled(r.values[pixel*width:][:width], share, rowSums)
			floats.AddScaled(weights[pixel*width:][:width], share, rowWeights)
		})
	}
	for i, weight := range weights {
		if r.values[i] /= weight; weight == 0 {
			r.values[i] = math.Inf(-1)
		}
	}
	return r, nil
}

// overlaps visits the pixels that a cell touches, with the share of each that it
// covers. Lengths are whole numbers in units of 1/(cells pixels) of the line.
func overlaps(cell, cells, pixels int, visit func(pixel int, share float64)) {
	from, to := cell*pixels, (cell+1)*pixels
	for pixel := from / cells; pixel*cells < to; pixel++ {
		visit(pixel, float64(min(to, (pixel+1)*cells)-max(from, pixel*cells))/float64(cells))
	}
}
