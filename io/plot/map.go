package plot

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Map is a panel that shows a grid in colour, at its true aspect, with a colour
// bar. Cells that are NaN are green, and -Inf takes the lowest colour. A grid more
// than 10 times as long as it is wide is stretched, and its axis says so.
type Map struct {
	Title, XLabel, YLabel string
	// Label names the values, on the colour bar.
	Label string
	Grid  Grid
	// Colors is one of ColorNames; the default is "heat".
	Colors string
	// Range fixes the colour bar, whose end is pointed where values lie beyond it.
	Range Range
	// Depth, if positive, is the widest range that is chosen from the data, which
	// then also leaves out the lowest 0.5% of the picture. It keeps nulls and
	// round-off from taking most of the colours of a logarithm.
	Depth float64
	// Height, if positive, is the widest range too, but counted up from the lowest value.
	Height float64
	// Schlieren shows the size of the gradient instead, dark where it is steep.
	Schlieren bool
	// RoundOff is a spread of values that is only noise, and gets one colour.
	RoundOff float64
	// Lines, if set, is a vector field whose lines are drawn over the map.
	Lines *Vectors
	// Strokes are short lines through points (x, y) within the map, each black or white to suit its place.
	Strokes [][][2]float64
	// Outlines holds the edges of each of some regions.
	Outlines [][]Edge
}

const (
	maxAspect        = 10
	barGap, barWidth = vg.Length(10), vg.Length(12)
	// outliers is the share of the pixels that an automatic range may leave out,
	// so that one strong shock, or one null of a field, does not bleach the rest.
	outliers = 0.005
)

type mapDrawing struct {
	Map
	size   vg.Point
	raster raster
	ramp   *ramp
	// lines are those of Lines, measured from the corner of the data area.
	lines [][]vg.Point
	// all covers the values of the maps that share the colour bar, and shown
	// those of them that deserve a colour of their own.
	all, shown *span
}

func (m Map) prepare(s *sheet, index int) (drawing, error) {
	if err := cmp.Or(m.Grid.validate(), m.Range.validate()); err != nil {
		return nil, err
	}
	warp := func(fraction float64) float64 { return fraction }
	if m.Schlieren {
		m.Grid, m.Label = m.Grid.gradient(), strings.TrimSpace("|∇ "+m.Label)+"|"
		m.RoundOff *= float64(m.Grid.Cells[0]) / m.Grid.width(0)
		if m.Colors == "" {
			m.Colors, warp = "gray", schlierenLight
		}
	}
	name := "colours of " + cmp.Or(m.Label, fmt.Sprint(index))
	d := &mapDrawing{Map: m, all: s.spans.named(name), shown: s.spans.named(name + " shown")}
	d.fit(s.scale)
	var err error
	if d.ramp, err = newRamp(cmp.Or(m.Colors, "heat"), warp); err != nil {
		return nil, err
	}
	if d.raster, err = m.Grid.resample(s.pixels(d.size.X), s.pixels(d.size.Y)); err != nil {
		return nil, err
	}
	if m.Lines != nil {
		if d.lines, err = m.Lines.trace(d.size); err != nil {
			return nil, err
		}
	}
	d.all.include(d.raster.cells.low, d.raster.cells.high)
	switch {
	case m.Schlieren:
		d.shown.include(0, quantile(d.raster.values, 0, 1-outliers))
	case m.Depth > 0:
		d.shown.include(quantile(d.raster.values, math.Inf(-1), outliers), d.raster.cells.high)
	default:
		*d.shown = *d.all
	}
	return d, nil
}

// fit sizes the data area: about the same area for any aspect, up to a longest side.
func (d *mapDrawing) fit(scale vg.Length) {
	const square, longest = 400, 640
	aspect := d.Grid.aspect()
	switch {
	case aspect > maxAspect:
		aspect, d.YLabel = maxAspect, d.YLabel+" (stretched)"
	case aspect < 1.0/maxAspect:
		aspect, d.XLabel = 1.0/maxAspect, d.XLabel+" (stretched)"
	}
	root := math.Sqrt(aspect)
	side := float64(scale) * min(square, longest/max(root, 1/root))
	d.size = vg.Point{X: vg.Length(math.Round(side * root)), Y: vg.Length(math.Round(side / root))}
}

// quantile of the finite values above the floor, from a sample of them. It is NaN if there are none.
func quantile(values []float64, floor, share float64) float64 {
	const samples = 50000
	var kept []float64
	for i := 0; i < len(values); i += len(values)/samples | 1 {
		if v := values[i]; v > floor && finite(v) {
			kept = append(kept, v)
		}
	}
	if len(kept) == 0 {
		return math.NaN()
	}
	slices.Sort(kept)
	return kept[int(share*float64(len(kept)))]
}

func (d *mapDrawing) colorScale() scale {
	s := d.shown.opened(d.RoundOff)
	if d.all.empty() && d.Range == (Range{}) {
		return scale{span: s, label: strings.TrimSpace(d.Label + " (no finite values)")}
	}
	switch {
	case d.Schlieren:
		s.low = 0
	case strings.EqualFold(d.Colors, "diverging"):
		s.high = max(-s.low, s.high)
		s.low = -s.high
	case d.Depth > 0:
		s.low = max(s.low, s.high-d.Depth)
	case d.Height > 0:
		s.high = min(s.high, s.low+d.Height)
	}
	return linearScale(d.Range.apply(s), d.Label, tickCount(d.size.Y, tickPitchY))
}

func (d *mapDrawing) frame() frame {
	axis := func(axis int, label string, side vg.Length) scale {
		// One pitch gives both axes the same step.
		return linearScale(d.Grid.whole()[axis], label, max(2, float64(side)/tickPitchX))
	}
	return frame{d.Title, axis(0, d.XLabel, d.size.X), axis(1, d.YLabel, d.size.Y)}
}

func (d *mapDrawing) measure() (vg.Point, margins) {
	m, colors := d.frame().margins(d.size), d.colorScale()
	m.right = max(m.right, barGap+barWidth+colors.thickness())
	return d.size, colors.clearLabel(m, d.size.Y)
}

func (d *mapDrawing) draw(c draw.Canvas, area vg.Rectangle) {
	colors, r := d.colorScale(), d.raster
	d.paint(c, area, r.width, r.height, func(i, j int) color.RGBA {
		if !r.covered[j*r.width+i] {
			return rgb(0xffffff)
		}
		return d.ramp.at(colors.fraction(r.values[j*r.width+i]))
	})
	d.drawRim(c, area)
	d.drawOutlines(c, area)
	d.drawLines(c, area)
	d.drawStrokes(c, area)
	d.frame().draw(c, area)

	bar := area
	bar.Min.X, bar.Max.X = area.Max.X+barGap, area.Max.X+barGap+barWidth
	below := d.all.low < colors.low || slices.Contains(r.values, math.Inf(-1))
	above := d.all.high > colors.high || slices.Contains(r.values, math.Inf(1))
	if below {
		bar.Min.Y += barWidth
	}
	if above {
		bar.Max.Y -= barWidth
	}
	pixels := func(l vg.Length) int { return int(math.Round(float64(l/d.size.Y) * float64(r.height))) }
	height := pixels(bar.Size().Y)
	d.paint(c, bar, pixels(barWidth), height, func(_, j int) color.RGBA { return d.ramp.at((float64(j) + 0.5) / float64(height)) })
	if below {
		d.drawPoint(c, bar.Min.X, bar.Min.Y, area.Min.Y, 0)
	}
	if above {
		d.drawPoint(c, bar.Min.X, bar.Max.Y, area.Max.Y, 1)
	}
	strokeBox(c, bar)
	colors.drawUpright(c, bar, true)
}

func (d *mapDrawing) paint(c draw.Canvas, area vg.Rectangle, width, height int, shade func(i, j int) color.RGBA) {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for j := range height {
		for i := range width {
			picture.SetRGBA(i, height-1-j, shade(i, j))
		}
	}
	c.DrawImage(area, picture)
}

// drawPoint draws the pointed end of the colour bar.
func (d *mapDrawing) drawPoint(c draw.Canvas, left, base, tip vg.Length, fraction float64) {
	corners := []vg.Point{{X: left, Y: base}, {X: left + barWidth/2, Y: tip}, {X: left + barWidth, Y: base}}
	c.FillPolygon(d.ramp.at(fraction), corners)
	c.StrokeLines(rule(), corners)
}
