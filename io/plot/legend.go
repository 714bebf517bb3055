package plot

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend is set in centred rows outside the data area, where it hides nothing. gonum's is one column over the curves.
type legend []legendEntry

type legendEntry struct {
	label string
	pen   pen
}

const (
	sampleWidth, entryGap = vg.Length(22), vg.Length(14)
	legendSize            = vg.Length(12)
	legendPitch           = legendSize + 4
)

func (l *legend) add(label string, p pen) {
	if entry := (legendEntry{label, p}); label != "" && !slices.Contains(*l, entry) {
		*l = append(*l, entry)
	}
}

// hoistLegend takes the legend out of the graphs if they all have the same one.
func hoistLegend(drawings []drawing) legend {
	var graphs []*graphDrawing
	for _, d := range drawings {
		if graph, ok := d.(*graphDrawing); ok {
			graphs = append(graphs, graph)
		}
	}
	if len(graphs) == 0 || slices.ContainsFunc(graphs, func(g *graphDrawing) bool { return !slices.Equal(g.legend, graphs[0].legend) }) {
		return nil
	}
	common := graphs[0].legend
	for _, graph := range graphs {
		graph.legend = nil
	}
	return common
}

func (e legendEntry) width() vg.Length { return sampleWidth + gap + textWidth(e.label, legendSize) }

// rowWidth is the width of the entries in one row.
func (l legend) rowWidth() vg.Length {
	width := -entryGap
	for _, entry := range l {
		width += entryGap + entry.width()
	}
	return width
}

func (l legend) rows(room vg.Length) (rows []legend) {
	for len(l) > 0 {
		count := 1
		for count < len(l) && l[:count+1].rowWidth() <= room {
			count++
		}
		rows, l = append(rows, l[:count]), l[count:]
	}
	return rows
}

func (l legend) height(room vg.Length) vg.Length { return vg.Length(len(l.rows(room))) * legendPitch }

func (l legend) width(room vg.Length) (widest vg.Length) {
	for _, row := range l.rows(room) {
		widest = max(widest, row.rowWidth())
	}
	return widest
}

// draw hangs the legend from the middle of its top edge.
func (l legend) draw(c draw.Canvas, top vg.Point, room vg.Length) {
	y := top.Y - legendPitch/2
	for _, row := range l.rows(room) {
		x := top.X - row.rowWidth()/2
		for _, entry := range row {
			style := entry.pen.style
			if style != Markers {
				c.StrokeLine2(entry.pen.line(), x, y, x+sampleWidth, y)
			}
			if style == Markers || style == LineMarkers {
				entry.pen.mark(c, vg.Point{X: x + sampleWidth/2, Y: y}, 3)
			}
			drawText(c, entry.label, legendSize, vg.Point{X: x + sampleWidth + gap, Y: y - capHeight*legendSize/2}, alignLeft)
			x += entry.width() + entryGap
		}
		y -= legendPitch
	}
}
