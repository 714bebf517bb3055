package plot

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Graph is a panel of curves, drawn in order. Those with a Label are in its legend.
type Graph struct {
	Title  string
	X, Y   Axis
	Curves []Curve
}

// Axis is one axis of a Graph.
type Axis struct {
	Label string
	Log   bool
	Range Range
	// RoundOff is a spread of values that is only noise. A linear axis does not
	// zoom in on it, so such a curve is flat.
	RoundOff float64
}

// Curve is a series of points. It has a gap at a point that is not finite, or
// not positive on a logarithmic axis.
type Curve struct {
	Label string
	X, Y  []float64
	Style Style
}

// Style says how a Curve is drawn.
type Style int

// The styles. The first three take a colour and a shape of marker from the label.
const (
	Line        Style = iota
	Markers           // for cell values
	LineMarkers       // for a few measurements
	Reference         // a thin black line, for an exact solution
	Guide             // a dashed grey line, for a slope or a limit
)

type graphDrawing struct {
	Graph  // with logarithms in place of the values on a logarithmic axis
	size   vg.Point
	x, y   *span
	pens   []pen
	legend legend
}

func (g Graph) prepare(s *sheet, index int) (drawing, error) {
	const width, height = 420, 290
	if err := cmp.Or(g.X.validate(), g.Y.validate()); err != nil {
		return nil, err
	}
	d := &graphDrawing{
		Graph: Graph{Title: g.Title, X: g.X, Y: g.Y},
		size:  vg.Point{X: ceil(width * s.scale), Y: ceil(height * s.scale)},
		x:     s.spans.named(fmt.Sprint("x of ", index)),
		y:     s.spans.named(fmt.Sprint("y of ", index)),
	}
	for position, curve := range g.Curves {
		if len(curve.X) != len(curve.Y) {
			return nil, fmt.Errorf("curve %q has %d x values and %d y values", curve.Label, len(curve.X), len(curve.Y))
		}
		d.pens = append(d.pens, s.penFor(curve, position))
		d.legend.add(curve.Label, d.pens[position])
		d.add(curve)
	}
	return d, nil
}

func (d *graphDrawing) add(curve Curve) {
	curve.X, curve.Y = d.X.transform(curve.X...), d.Y.transform(curve.Y...)
	window := d.X.fixed().apply(span{-math.MaxFloat64, math.MaxFloat64})
	for i, x := range curve.X {
		if finite(curve.Y[i]) {
			d.x.include(x)
		}
		if x >= window.low && x <= window.high {
			d.y.include(curve.Y[i])
		}
	}
	d.Curves = append(d.Curves, curve)
}

func (a Axis) validate() error {
	if a.Log && a.Range != (Range{}) && (a.Range.Min <= 0 || a.Range.Max <= 0) {
		return fmt.Errorf("a range from %g to %g: on a logarithmic axis its ends must be positive", a.Range.Min, a.Range.Max)
	}
	return a.Range.validate()
}

func (a Axis) transform(values ...float64) []float64 {
	if !a.Log {
		return values
	}
	logarithms := make([]float64, len(values))
	for i, v := range values {
		logarithms[i] = math.Log10(v)
	}
	return logarithms
}

// fixed returns the axis's range, transformed like its values.
func (a Axis) fixed() Range {
	if a.Range == (Range{}) {
		return a.Range
	}
	ends := a.transform(a.Range.Min, a.Range.Max)
	return Range{ends[0], ends[1]}
}

// scale covers the data, with the share margin of their width to spare at each end.
func (a Axis) scale(data span, margin, count float64) scale {
	s := data.opened(a.RoundOff)
	if a.Log {
		s = data.opened(0)
	}
	spare := margin*s.high - margin*s.low
	s = a.fixed().apply(span{s.low - spare, s.high + spare})
	if a.Log {
		return logScale(s, a.Label, count)
	}
	return linearScale(s, a.Label, count)
}

func (d *graphDrawing) frame() frame {
	const margin = 0.05
	sideMargin := 0.0
	for _, curve := range d.Curves {
		if curve.Style == LineMarkers || len(curve.X) == 1 {
			sideMargin = margin
		}
	}
	return frame{d.Title, d.X.scale(*d.x, sideMargin, tickCount(d.size.X, tickPitchX)), d.Y.scale(*d.y, margin, tickCount(d.size.Y, tickPitchY))}
}

func (d *graphDrawing) measure() (vg.Point, margins) {
	m := d.frame().margins(d.size)
	m.bottom += d.legend.height(d.size.X)
	return d.size, m
}

func (d *graphDrawing) draw(c draw.Canvas, area vg.Rectangle) {
	f := d.frame()
	for i, curve := range d.Curves {
		d.pens[i].draw(draw.Canvas{Canvas: c.Canvas, Rectangle: area}, f.pieces(curve, area), len(curve.X))
	}
	if d.y.empty() {
		note := "no finite values"
		if d.X.Log || d.Y.Log {
			note = "no positive values"
		}
		drawText(c, note, labelSize, area.Min.Add(area.Max).Scale(0.5), alignCenter)
	}
	f.draw(c, area)
	d.legend.draw(c, vg.Point{X: (area.Min.X + area.Max.X) / 2, Y: area.Min.Y - f.margins(d.size).bottom - gap}, d.size.X)
}

// pieces places a curve on the page, cut at its gaps. It leaves out points too
// close to the one before to be seen, which keeps a long history's file small.
func (f frame) pieces(curve Curve, area vg.Rectangle) (pieces [][]vg.Point) {
	const visible = 0.1
	unbroken := false
	for i, x := range curve.X {
		p := vg.Point{X: f.x.position(x, area.Min.X, area.Max.X), Y: f.y.position(curve.Y[i], area.Min.Y, area.Max.Y)}
		switch {
		case !finite(float64(p.X + p.Y)):
			unbroken = false
		case !unbroken:
			pieces, unbroken = append(pieces, []vg.Point{p}), true
		default:
			piece := &pieces[len(pieces)-1]
			if step := p.Sub((*piece)[len(*piece)-1]); step.Dot(step) > visible*visible {
				*piece = append(*piece, p)
			}
		}
	}
	return pieces
}
