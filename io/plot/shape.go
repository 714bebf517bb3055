package plot

import (
	"math"
	"sort"

	"gonum.org/v1/plot/vg"
)

// face returns the coordinate of the face below cell i.
func (g *Grid) face(axis, i int) float64 {
	if faces := g.Faces[axis]; faces != nil {
		return faces[i]
	}
	return g.Lower[axis] + float64(i)*g.width(axis)/float64(g.Cells[axis])
}

// coordinate returns the place that has a share of an axis's cells below it.
func (g *Grid) coordinate(axis int, share float64) float64 {
	position := share * float64(g.Cells[axis])
	i := min(max(int(position), 0), g.Cells[axis]-1)
	return g.face(axis, i) + (position-float64(i))*(g.face(axis, i+1)-g.face(axis, i))
}

// share is the inverse of coordinate.
func (g *Grid) share(axis int, coordinate float64) float64 {
	faces := g.Faces[axis]
	if faces == nil {
		return (coordinate - g.Lower[axis]) / g.width(axis)
	}
	i := min(max(sort.SearchFloat64s(faces, coordinate), 1), g.Cells[axis]) - 1
	return (float64(i) + (coordinate-faces[i])/(faces[i+1]-faces[i])) / float64(g.Cells[axis])
}

// inPlane returns where the point with the grid's coordinates a and b is drawn.
func (g *Grid) inPlane(a, b float64) (x, y float64) {
	if !g.Polar {
		return a, b
	}
	sin, cos := math.Sincos(b)
	return a * sin, a * cos
}

// window is a rectangle of the plane.
type window [2]span

// half returns the window around the grid without its mirror image. With one, it starts at the mirror.
func (g *Grid) half() window {
	w := window{{g.Lower[0], g.Upper[0]}, {g.Lower[1], g.Upper[1]}}
	if g.Polar {
		w = window{emptySpan(), emptySpan()}
		for _, angle := range []float64{g.Lower[1], g.Upper[1], min(max(math.Pi/2, g.Lower[1]), g.Upper[1])} {
			for _, radius := range []float64{g.Lower[0], g.Upper[0]} {
				x, y := g.inPlane(radius, angle)
				w[0].include(snapToZero(x, radius))
				w[1].include(snapToZero(y, radius))
			}
		}
	}
	if g.Mirror {
		w[0].low = 0
	}
	return w
}

// snapToZero keeps the tick at 0 on an axis that ends at the cosine of a right angle.
func snapToZero(v, size float64) float64 {
	if math.Abs(v) < 1e-5*size {
		return 0
	}
	return v
}

// whole returns the window around all that is drawn.
func (g *Grid) whole() window {
	w := g.half()
	if g.Mirror {
		w[0].low = -w[0].high
	}
	return w
}

func (s span) width() float64 { return s.high - s.low }

func (g *Grid) aspect() float64 {
	w := g.whole()
	return w[0].width() / w[1].width()
}

// onPage places a point of the plane in a data area that shows the window.
func (w window) onPage(x, y float64, size vg.Point) vg.Point {
	return vg.Point{X: size.X * vg.Length(w[0].fraction(x)), Y: size.Y * vg.Length(w[1].fraction(y))}
}

// rim returns the edges of a polar grid, but for those along which it meets its mirror image.
func (g *Grid) rim(size vg.Point) (lines [][]vg.Point) {
	const corners = 180
	w := g.whole()
	for _, sign := range []float64{1, -1} {
		place := func(radius, angle float64) vg.Point {
			x, y := g.inPlane(radius, angle)
			return w.onPage(sign*x, y, size)
		}
		for _, corner := range [][2]float64{g.Lower, g.Upper} {
			var arc []vg.Point
			for i := range corners + 1 {
				arc = append(arc, place(corner[0], g.Lower[1]+g.width(1)*float64(i)/corners))
			}
			if lines = append(lines, arc); snapToZero(math.Sin(corner[1]), 1) != 0 {
				lines = append(lines, []vg.Point{place(g.Lower[0], corner[1]), place(g.Upper[0], corner[1])})
			}
		}
		if !g.Mirror {
			break
		}
	}
	return lines
}
