package plot

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Part is a rectangle of a map that has cells of its own size.
type Part struct {
	Grid
	// Margins counts the cells at both ends of each axis that are not drawn, and only serve a gradient.
	Margins [2][2]int
}

// drawn returns the part without its margins, and without what its outer cells have beyond the whole grid.
func (p Part) drawn(whole *Grid) Grid {
	g := Grid{Polar: whole.Polar}
	for axis, margins := range p.Margins {
		g.Cells[axis] = p.Cells[axis] - margins[0] - margins[1]
		for i := range g.Cells[axis] + 1 {
			g.Faces[axis] = append(g.Faces[axis], min(max(p.face(axis, margins[0]+i), whole.Lower[axis]), whole.Upper[axis]))
		}
		g.Lower[axis], g.Upper[axis] = g.Faces[axis][0], g.Faces[axis][g.Cells[axis]]
	}
	wide, next := make([]float64, p.Cells[0]), 0
	g.ReadRow = func(row int, dst []float64) error {
		for ; next <= row+p.Margins[1][0]; next++ {
			if err := p.read(next, wide); err != nil {
				return err
			}
		}
		copy(dst, wide[p.Margins[0][0]:])
		return nil
	}
	return g
}

// Edge is a line along one axis of a grid, between two points in its coordinates.
type Edge [2][2]float64

// drawOutlines gives each a colour of its own, on a dark edge that shows on any map.
func (d *mapDrawing) drawOutlines(c draw.Canvas, area vg.Rectangle) {
	colors := [...]uint32{0xffffff, 0x4de1ff, 0x7dff6b, 0xff7de9}
	for i, edges := range d.Outlines {
		var paths [][]vg.Point
		for _, edge := range edges {
			paths = append(paths, d.Grid.along(edge, area)...)
		}
		c.StrokeLines(draw.LineStyle{Color: rgb(0x202020), Width: 0.8}, paths...)
		c.StrokeLines(draw.LineStyle{Color: rgb(colors[i%len(colors)]), Width: 0.45}, paths...)
	}
}

// along returns the path of an edge on the page, and that of its mirror image.
func (g *Grid) along(e Edge, area vg.Rectangle) (paths [][]vg.Point) {
	const degree = math.Pi / 180
	w, pieces := g.whole(), 1
	if g.Polar {
		pieces += int(math.Abs(e[1][1]-e[0][1]) / degree)
	}
	for _, sign := range []float64{1, -1} {
		var path []vg.Point
		for i := range pieces + 1 {
			share := float64(i) / float64(pieces)
			x, y := g.inPlane(e[0][0]+share*(e[1][0]-e[0][0]), e[0][1]+share*(e[1][1]-e[0][1]))
			path = append(path, w.onPage(sign*x, y, area.Size()).Add(area.Min))
		}
		if paths = append(paths, path); !g.Mirror {
			break
		}
	}
	return paths
}
