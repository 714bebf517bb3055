package plot

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	tickLength = vg.Length(4)
	gap        = vg.Length(3)
	// The least distance between numbered ticks, along x and along y.
	tickPitchX, tickPitchY = 42, 30
)

// frame is the box around a panel's data, with its ticks and labels. gonum's axes stand apart
// from such a box, and none lies on the right, where a colour bar needs it.
type frame struct {
	title string
	x, y  scale
}

func tickCount(l vg.Length, pitch float64) float64 { return min(8, max(2.5, float64(l)/pitch)) }

func rule() draw.LineStyle { return draw.LineStyle{Color: color.Black, Width: 0.7} }

func (f frame) margins(size vg.Point) margins {
	m := margins{
		left:   f.y.thickness(),
		right:  f.x.numberWidth() / 2,
		top:    tickSize / 2,
		bottom: tickLength + gap + tickSize,
	}
	if f.x.label != "" {
		m.bottom += gap + labelSize
	}
	if f.title != "" {
		m.top = labelSize + 2*gap
	}
	overhang := (max(textWidth(f.title, labelSize), textWidth(f.x.label, labelSize)) - size.X) / 2
	m.left, m.right = max(m.left, overhang), max(m.right, overhang)
	return f.y.clearLabel(m, size.Y)
}

// clearLabel makes room for the label of an upright scale that is shorter than it.
func (s scale) clearLabel(m margins, height vg.Length) margins {
	overhang := (textWidth(s.label, labelSize) - height) / 2
	m.top, m.bottom = max(m.top, overhang), max(m.bottom, overhang)
	return m
}

func (s scale) numberWidth() (widest vg.Length) {
	for _, t := range s.ticks {
		widest = max(widest, textWidth(t.text, tickSize))
	}
	return widest
}

// thickness is the room that an upright scale takes beside its line.
func (s scale) thickness() vg.Length {
	width := tickLength + gap + s.numberWidth()
	if s.label != "" {
		width += 2*gap + labelSize
	}
	return width
}

func (s scale) position(v float64, from, to vg.Length) vg.Length {
	return from + vg.Length(s.fraction(v))*(to-from)
}

func (t tick) length() vg.Length {
	if t.text == "" {
		return tickLength / 2
	}
	return tickLength
}

func (f frame) draw(c draw.Canvas, area vg.Rectangle) {
	strokeBox(c, area)
	middle := (area.Min.X + area.Max.X) / 2
	baseline := area.Min.Y - tickLength - gap - capHeight*tickSize - 1
	for _, t := range f.x.ticks {
		x := f.x.position(t.at, area.Min.X, area.Max.X)
		c.StrokeLine2(rule(), x, area.Min.Y, x, area.Min.Y-t.length())
		drawText(c, t.text, tickSize, vg.Point{X: x, Y: baseline}, alignCenter)
	}
	drawText(c, f.x.label, labelSize, vg.Point{X: middle, Y: baseline - gap - labelSize}, alignCenter)
	drawText(c, f.title, labelSize, vg.Point{X: middle, Y: area.Max.Y + 2*gap}, alignCenter)
	f.y.drawUpright(c, area, false)
}

// drawUpright draws the scale on the left or the right side of the area.
func (s scale) drawUpright(c draw.Canvas, area vg.Rectangle, right bool) {
	x, outward, align := area.Min.X, vg.Length(-1), float64(alignRight)
	if right {
		x, outward, align = area.Max.X, 1, alignLeft
	}
	for _, t := range s.ticks {
		y := s.position(t.at, area.Min.Y, area.Max.Y)
		c.StrokeLine2(rule(), x, y, x+outward*t.length(), y)
		drawText(c, t.text, tickSize, vg.Point{X: x + outward*(tickLength+gap), Y: y - capHeight*tickSize/2}, align)
	}
	middle := vg.Point{X: x + outward*(s.thickness()-labelSize/2), Y: (area.Min.Y + area.Max.Y) / 2}
	drawTurnedText(c, s.label, labelSize, middle.Add(vg.Point{X: labelSize / 4}), alignCenter, math.Pi/2)
}

func strokeBox(c draw.Canvas, area vg.Rectangle) {
	c.SetLineStyle(rule())
	c.Stroke(area.Path())
}
