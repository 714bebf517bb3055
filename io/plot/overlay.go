package plot

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawLines gives each line a core and a contrasting edge, which shows on any colour.
func (d *mapDrawing) drawLines(c draw.Canvas, area vg.Rectangle) {
	var paths [][]vg.Point
	for _, line := range d.lines {
		paths = append(paths, thinned(line, area.Min), arrowhead(line, area.Min))
	}
	if len(paths) == 0 {
		return
	}
	styles := []draw.LineStyle{{Color: color.NRGBA{A: 170}, Width: 1.35}, {Color: color.White, Width: 0.6}}
	if isLight(d.ramp.at(0.5), 200) {
		styles = []draw.LineStyle{{Color: color.NRGBA{R: 255, G: 255, B: 255, A: 90}, Width: 1.3}, {Color: color.Black, Width: 0.55}}
	}
	for _, style := range styles {
		c.StrokeLines(style, paths...)
	}
}

// drawRim outlines a sector, whose edge the pixels leave ragged.
func (d *mapDrawing) drawRim(c draw.Canvas, area vg.Rectangle) {
	if !d.Grid.Polar {
		return
	}
	for _, line := range d.Grid.rim(d.size) {
		c.StrokeLines(rule(), thinned(line, area.Min))
	}
}

func (d *mapDrawing) drawStrokes(c draw.Canvas, area vg.Rectangle) {
	f, colors := d.frame(), d.colorScale()
	for _, stroke := range d.Strokes {
		var across, up float64
		path := make([]vg.Point, len(stroke))
		for i, p := range stroke {
			path[i] = vg.Point{X: f.x.position(p[0], area.Min.X, area.Max.X), Y: f.y.position(p[1], area.Min.Y, area.Max.Y)}
			across, up = across+f.x.fraction(p[0])/float64(len(stroke)), up+f.y.fraction(p[1])/float64(len(stroke))
		}
		if !finite(across + up) {
			continue
		}
		style := draw.LineStyle{Color: color.White, Width: 1}
		if r := d.raster; isLight(d.ramp.at(colors.fraction(r.values[pixelAt(up, r.height)*r.width+pixelAt(across, r.width)])), 128) {
			style.Color = color.Black
		}
		c.StrokeLines(style, path)
	}
}

func pixelAt(share float64, pixels int) int {
	return int(min(max(share*float64(pixels), 0), float64(pixels-1)))
}

func isLight(c color.Color, grey uint8) bool {
	level, _, _, _ := color.GrayModel.Convert(c).RGBA()
	return uint8(level>>8) > grey
}

// thinned moves a line to the corner, and keeps as many points as the eye needs.
func thinned(line []vg.Point, corner vg.Point) (path []vg.Point) {
	const stride = 2
	for i := 0; i < len(line)-1; i += stride {
		path = append(path, line[i].Add(corner))
	}
	return append(path, line[len(line)-1].Add(corner))
}

// arrowhead marks the middle of a line with its sense.
func arrowhead(line []vg.Point, corner vg.Point) []vg.Point {
	const length = 3.5
	tip := line[len(line)/2]
	back := line[max(len(line)/2-3, 0)].Sub(tip)
	back = back.Scale(vg.Length(length / distance(back)))
	side, tip := vg.Point{X: -back.Y, Y: back.X}.Scale(0.5), tip.Add(corner)
	return []vg.Point{tip.Add(back).Add(side), tip, tip.Add(back).Sub(side)}
}
