package plot

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// pen is the look of a curve; index selects its colour and its marker.
type pen struct {
	style Style
	index int
}

func (s *sheet) penFor(curve Curve, position int) pen {
	switch {
	case curve.Style == Reference || curve.Style == Guide:
		return pen{style: curve.Style}
	case curve.Label == "":
		return pen{curve.Style, position}
	}
	if _, known := s.pens[curve.Label]; !known {
		s.pens[curve.Label] = len(s.pens)
	}
	return pen{curve.Style, s.pens[curve.Label]}
}

func (p pen) line() draw.LineStyle {
	switch p.style {
	case Reference:
		return draw.LineStyle{Color: color.Black, Width: 0.7}
	case Guide:
		return draw.LineStyle{Color: color.Gray{Y: 110}, Width: 0.9, Dashes: []vg.Length{4, 3}}
	default:
		return draw.LineStyle{Color: curveColor(p.index), Width: 1.3}
	}
}

// draw clips the pieces of a curve to the canvas. Markers shrink as their count grows.
func (p pen) draw(c draw.Canvas, pieces [][]vg.Point, count int) {
	radius := vg.Length(min(3, max(1.3, 20/math.Sqrt(float64(count)))))
	for _, piece := range pieces {
		if p.style != Markers {
			p.stroke(c, silhouette(piece))
		}
		if p.style != Markers && p.style != LineMarkers && len(piece) > 1 {
			continue
		}
		for _, point := range piece {
			if c.Contains(point) {
				p.mark(c, point, radius)
			}
		}
	}
}

// stroke draws a solid line in short parts that share a segment. The rasteriser's
// time grows as the square of the times that one path crosses a row of pixels.
func (p pen) stroke(c draw.Canvas, points []vg.Point) {
	const part = 64
	for ; len(points) > part+2 && p.line().Dashes == nil; points = points[part:] {
		c.StrokeLines(p.line(), c.ClipLinesXY(points[:part+2])...)
	}
	c.StrokeLines(p.line(), c.ClipLinesXY(points)...)
}

// silhouette keeps, of the successive points in a strip narrower than any line, the first, the lowest, the highest
// and the last. The picture stays the same, and a noisy curve costs no more than the panel is wide.
func silhouette(points []vg.Point) (kept []vg.Point) {
	const width = 0.5
	for first := 0; first < len(points); {
		low, high, last := first, first, first
		for ; last+1 < len(points) && math.Abs(float64(points[last+1].X-points[first].X)) < width; last++ {
			if y := points[last+1].Y; y < points[low].Y {
				low = last + 1
			} else if y > points[high].Y {
				high = last + 1
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			kept = append(kept, points[i])
		}
		first = last + 1
	}
	return kept
}

// mark draws an open circle, square, triangle or diamond, so that curves differ in grey print too.
func (p pen) mark(c draw.Canvas, center vg.Point, radius vg.Length) {
	shapes := [...]struct{ corners, turn, size float64 }{{12, 0, 1}, {4, 0.5, 1.25}, {3, 0, 1.35}, {4, 0, 1.25}, {3, 0.5, 1.35}}
	shape := shapes[p.index%len(shapes)]
	var outline vg.Path
	for k := range int(shape.corners) {
		sin, cos := math.Sincos(2 * math.Pi * (float64(k) + shape.turn) / shape.corners)
		corner := center.Add(vg.Point{X: vg.Length(shape.size * sin), Y: vg.Length(shape.size * cos)}.Scale(radius))
		if k == 0 {
			outline.Move(corner)
		} else {
			outline.Line(corner)
		}
	}
	outline.Close()
	c.SetLineStyle(draw.LineStyle{Color: p.line().Color, Width: 0.25 + radius/4})
	c.Stroke(outline)
}
