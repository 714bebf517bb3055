package plot

import (
	"fmt"
	"iter"
	"math"
)

// Grid is a rectangle of cells with one value each, or with Polar a sector.
type Grid struct {
	Cells [2]int
	// Lower and Upper are the corners of the rectangle, not the centres of cells.
	Lower, Upper [2]float64
	// Values holds the rows from the bottom up, x fastest.
	Values []float64
	// ReadRow, if set, stands in for Values, so that a large grid need not be in
	// memory. It is asked for rows 0, 1, 2, ... in that order.
	ReadRow func(row int, dst []float64) error
	// Parts, if set, stand in for both. They tile the rectangle, and Cells are those of the finest.
	Parts iter.Seq[Part]

	// Faces, if set for an axis, lists the edges of its uneven cells, from Lower to Upper.
	Faces [2][]float64
	// Polar says that the axes are a radius r and an angle θ from 0 to π. A point
	// is drawn at (r sin θ, r cos θ).
	Polar bool
	// Mirror adds the image of the grid in the line x = 0, which it must not cross.
	Mirror bool
}

func (g Grid) validate() error {
	for axis, n := range g.Cells {
		if width := g.width(axis); n < 1 || !finite(width) || width <= 0 {
			return fmt.Errorf("a grid with %d cells from %g to %g cannot be drawn", n, g.Lower[axis], g.Upper[axis])
		}
		if faces := g.Faces[axis]; faces != nil && (len(faces) != n+1 || faces[0] != g.Lower[axis] || faces[n] != g.Upper[axis] || !rises(faces)) {
			return fmt.Errorf("%d cells need %d faces that rise from %g to %g", n, n+1, g.Lower[axis], g.Upper[axis])
		}
	}
	if (g.Polar || g.Mirror) && g.Lower[0] < 0 {
		return fmt.Errorf("a polar or mirrored grid cannot start at %g, below 0", g.Lower[0])
	}
	if g.Polar && (g.Lower[1] < 0 || g.Upper[1] > math.Pi) {
		return fmt.Errorf("the angle of a polar grid runs from %g to %g: it must lie between 0 and pi", g.Lower[1], g.Upper[1])
	}
	if g.ReadRow == nil && g.Parts == nil && len(g.Values) != g.Cells[0]*g.Cells[1] {
		return fmt.Errorf("a grid of %d x %d cells has %d values", g.Cells[0], g.Cells[1], len(g.Values))
	}
	return nil
}

func rises(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) {
			return false
		}
	}
	return true
}

func (g *Grid) width(axis int) float64 { return g.Upper[axis] - g.Lower[axis] }

func (g *Grid) center(axis, i int) float64 { return (g.face(axis, i) + g.face(axis, i+1)) / 2 }

func (g Grid) read(row int, dst []float64) error {
	if g.ReadRow != nil {
		return g.ReadRow(row, dst)
	}
	copy(dst, g.Values[row*len(dst):])
	return nil
}

// gradient returns the grid of |∇ value|, by central differences, one-sided at the edges.
func (g Grid) gradient() Grid {
	if parts := g.Parts; parts != nil {
		g.Parts = func(yield func(Part) bool) {
			for part := range parts {
				if part.Grid = part.gradient(); !yield(part) {
					return
				}
			}
		}
		return g
	}
	nx, ny := g.Cells[0], g.Cells[1]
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
			dx, dy := g.center(0, right)-g.center(0, left), g.center(1, up)-g.center(1, down)
			if g.Polar {
				dy *= g.center(0, i)
			}
			dst[i] = math.Hypot(slope(here[left], here[right], dx), slope(below[i], above[i], dy))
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
