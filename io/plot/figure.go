// Package plot draws figures from plain arrays: colour maps and schlieren images
// of 2D grids, and curves. It writes PNG, SVG, PDF and animated GIF.
//
// Labels are plain Unicode text. Superscript and subscript digits are typeset as
// such (ᐟ and ˙ are a raised / and point), and ⸜ lowers the character after it.
// A letter that stands alone is set in italics, as a variable.
package plot

import (
	"errors"
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is one picture: panels in rows, under a title. Maps with the same Label
// share one range of colours, and curves with the same Label one colour.
type Figure struct {
	Title  string
	Panels []Panel
	// Columns is the number of panels in a row; 0 chooses it.
	Columns int
	// DPI is the resolution of PNG and GIF files, and of the maps in other
	// files; 0 means 144.
	DPI int
}

// Panel is a Map or a Graph.
type Panel interface {
	// prepare checks the panel and reduces its data to what is drawn.
	prepare(s *sheet, index int) (drawing, error)
}

// drawing is a prepared panel. It is measured and drawn only when all panels
// are prepared, because they share ranges.
type drawing interface {
	// measure returns the size of the data area, and the room needed around it.
	measure() (vg.Point, margins)
	draw(c draw.Canvas, area vg.Rectangle)
}

type margins struct{ left, right, top, bottom vg.Length }

const (
	defaultDPI     = 144
	minDPI, maxDPI = 36, 1200
	maxPixels      = 1 << 28
	padding        = vg.Length(6)
	gutter         = vg.Length(12)
	titleSize      = vg.Length(14)
	labelSize      = vg.Length(13)
	tickSize       = vg.Length(11)
)

// sheet is a figure on its way to the page.
type sheet struct {
	title    string
	columns  int
	dpi      int
	scale    vg.Length // of each panel, against a panel on its own
	spans    spans
	pens     map[string]int // the colour of each curve label
	drawings []drawing
	legend   legend // serves all graphs, where they have the same entries
}

func (f Figure) prepare(shared spans) (*sheet, error) {
	s := &sheet{title: f.Title, columns: f.Columns, dpi: f.DPI, scale: 1, spans: shared, pens: map[string]int{}}
	if s.dpi == 0 {
		s.dpi = defaultDPI
	}
	switch {
	case len(f.Panels) == 0:
		return nil, errors.New("the figure has no panels")
	case s.dpi < minDPI || s.dpi > maxDPI:
		return nil, fmt.Errorf("a resolution of %d dpi: it must be from %d to %d", s.dpi, minDPI, maxDPI)
	case s.columns < 0:
		return nil, fmt.Errorf("%d columns: it needs at least 1", s.columns)
	case s.columns == 0:
		s.columns = defaultColumns(f.Panels)
	}
	s.columns = min(s.columns, len(f.Panels))
	if len(f.Panels) > 1 {
		s.scale = max(0.6, 1.0-0.12*vg.Length(s.columns))
	}
	if err := s.requireMemory(len(f.Panels)); err != nil {
		return nil, err
	}
	for index, panel := range f.Panels {
		prepared, err := panel.prepare(s, index)
		if err != nil {
			return nil, err
		}
		s.drawings = append(s.drawings, prepared)
	}
	s.legend = hoistLegend(s.drawings)
	return s, nil
}

// defaultColumns stacks wide maps, lines up tall ones, and makes a square of the rest.
func defaultColumns(panels []Panel) int {
	const elongated, longest = 2, 5
	aspect := 1.0
	if m, ok := panels[0].(Map); ok {
		aspect = m.Grid.aspect()
	}
	switch n := len(panels); {
	case aspect >= elongated:
		return (n + longest - 1) / longest
	case n <= 3 || aspect <= 1.0/elongated && n <= longest:
		return n
	default:
		return int(math.Ceil(math.Sqrt(float64(n))))
	}
}

// track is a row or a column of panels.
type track struct{ before, size, after vg.Length }

// widen keeps to whole points, so that the pixels of a map fall on those of the page.
func (t *track) widen(before, size, after vg.Length) {
	t.before, t.size, t.after = max(t.before, ceil(before)+padding), max(t.size, size), max(t.after, ceil(after)+padding)
}

func ceil(l vg.Length) vg.Length { return vg.Length(math.Ceil(float64(l))) }

func length(tracks []track) (sum vg.Length) {
	for _, t := range tracks {
		sum += t.before + t.size + t.after
	}
	return sum
}

// layout places the data areas so that they line up in rows and columns.
func (s *sheet) layout() (page vg.Point, areas []vg.Rectangle) {
	columns := make([]track, s.columns)
	rows := make([]track, (len(s.drawings)+s.columns-1)/s.columns)
	sizes := make([]vg.Point, len(s.drawings))
	for i, d := range s.drawings {
		var room margins
		sizes[i], room = d.measure()
		if i%s.columns > 0 {
			room.left += gutter
		}
		columns[i%s.columns].widen(room.left, sizes[i].X, room.right)
		rows[i/s.columns].widen(room.top, sizes[i].Y, room.bottom)
	}
	page.X = max(length(columns), ceil(textWidth(s.title, titleSize))+2*padding)
	page.Y = length(rows) + s.titleHeight() + s.legend.height(page.X-2*padding)
	left := ceil((page.X - length(columns)) / 2)
	for i, size := range sizes {
		column, row := i%s.columns, i/s.columns
		corner := vg.Point{
			X: left + length(columns[:column]) + columns[column].before,
			Y: length(rows[row:]) - rows[row].before - size.Y,
		}
		areas = append(areas, vg.Rectangle{Min: corner, Max: corner.Add(size)})
	}
	return page, areas
}

func (s *sheet) titleHeight() vg.Length {
	if s.title == "" {
		return 0
	}
	return titleSize + padding + 2
}

func (s *sheet) draw(c draw.Canvas, areas []vg.Rectangle) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	for i, d := range s.drawings {
		d.draw(c, areas[i])
	}
	// Headings look centred over the data, which the margins push to one side.
	middle := (areas[0].Min.X + areas[s.columns-1].Max.X) / 2
	within := func(width vg.Length) vg.Length { return min(max(middle, width/2+padding), c.Max.X-width/2-padding) }
	top := c.Max.Y - s.titleHeight()
	drawText(c, s.title, titleSize, vg.Point{X: within(textWidth(s.title, titleSize)), Y: top + 3}, alignCenter)
	room := c.Max.X - 2*padding
	s.legend.draw(c, vg.Point{X: within(s.legend.width(room)), Y: top - padding/2}, room)
}
