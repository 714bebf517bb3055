package plot

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

func numbers(s scale) string {
	var texts []string
	for _, t := range s.ticks {
		if t.text != "" {
			texts = append(texts, t.text)
		}
	}
	return s.label + ": " + strings.Join(texts, " ")
}

func TestTickLabels(t *testing.T) {
	for want, s := range map[string]scale{
		"x: −0.4 −0.2 0.0 0.2 0.4":                  linearScale(span{-0.5, 0.5}, "x", 6),
		"(log ρ) / 10⁻⁵: 1 2 3":                     linearScale(span{1e-5, 3e-5}, "log ρ", 3),
		"ρ / 10⁻²⁴: 1 2 3":                          linearScale(span{1e-24, 3e-24}, "ρ", 3),
		"(mass − 39.5) / 10⁻¹²: 0.0 0.5 1.0":        linearScale(span{39.5, 39.5 + 1.1e-12}, "mass", 3),
		"(E + 2 × 10⁻²⁰) / 10⁻³⁰: 0 2 4":            linearScale(span{-2e-20, -2e-20 + 5e-30}, "E", 3),
		"error: 10⁻¹² 10⁻⁹ 10⁻⁶ 10⁻³":               logScale(span{-12.5, -1}, "error", 3),
		"N: 10 20 50 100":                           logScale(span{0.9, 2.1}, "N", 6),
		"narrow, so like a linear one: 2.0 2.5 3.0": logScale(span{0.29, 0.48}, "narrow, so like a linear one", 3),
	} {
		if got := numbers(s); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnyRangeGetsAFewTicksInsideIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		low := random.NormFloat64() * math.Pow10(random.IntN(400)-200)
		s := span{low, low + math.Abs(low)*math.Pow(10, 20*random.Float64()-17)}.opened(0)
		ticks := linearScale(s, "", 6).ticks
		outside := slices.ContainsFunc(ticks, func(k tick) bool { return !(math.Abs(s.fraction(k.at)-0.5) < 0.56) })
		if count := len(strings.Fields(numbers(scale{ticks: ticks}))) - 1; count < 2 || count > 7 || outside {
			t.Fatalf("%v has ticks %v", s, ticks)
		}
	}
}

func TestCurveIsPlacedAndBrokenAtBadPoints(t *testing.T) {
	graph := Graph{
		X:      Axis{Range: Range{0, 10}},
		Y:      Axis{Log: true, Range: Range{1, 100}},
		Curves: []Curve{{X: []float64{0, 1, 2, 3, 4, 5, 10}, Y: []float64{1, 10, 0, 100, math.NaN(), -1, 10}}},
	}
	d := must(Figure{Panels: []Panel{graph}}.prepare(spans{})).drawings[0].(*graphDrawing)
	got := d.frame().pieces(d.Curves[0], vg.Rectangle{Max: vg.Point{X: 100, Y: 100}})
	want := [][]vg.Point{{{X: 0, Y: 0}, {X: 10, Y: 50}}, {{X: 30, Y: 100}}, {{X: 100, Y: 50}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestVectorFormats(t *testing.T) {
	figure := Figure{Title: `<&> "ρ"`, DPI: minDPI, Panels: []Panel{
		Graph{Curves: []Curve{{Label: "a<b", X: []float64{0, 1}, Y: []float64{1, 1}, Style: LineMarkers}}},
		Graph{Y: Axis{Log: true}},
		Map{Grid: uniform(1), Schlieren: true},
	}}
	saved := func(name string) []byte {
		path := filepath.Join(t.TempDir(), name)
		if err := figure.Save(path); err != nil {
			t.Fatal(err)
		}
		return must(os.ReadFile(path))
	}
	var svg struct{ XMLName xml.Name }
	text := saved("figure.svg")
	if err := xml.Unmarshal(text, &svg); err != nil || svg.XMLName.Local != "svg" || bytes.Contains(text, []byte(",NaN")) {
		t.Errorf("not a sound SVG: root %q, error %v", svg.XMLName.Local, err)
	}
	if images := bytes.Count(text, []byte("data:image/png;base64,iVBOR")); images != 2 {
		t.Errorf("%d images are declared as the PNG that they are, want the map and its colour bar", images)
	}
	if pdf := saved("figure.PDF"); !bytes.HasPrefix(pdf, []byte("%PDF-")) || !bytes.Contains(pdf, []byte("%%EOF")) {
		t.Error("not a PDF")
	}
}

func TestFontHasTheSymbolsOfTheLabels(t *testing.T) {
	const symbols = superDigits + subDigits + "∇·ργΓΔ×−|∫…"
	glyphs, _ := typeset(symbols)
	for i, g := range glyphs {
		if g.index == 0 {
			t.Errorf("no glyph for %c", []rune(symbols)[i])
		}
	}
}

// TestReadersOfPDFShowAMapTheRightWayUp needs a real viewer: Poppler's.
func TestReadersOfPDFShowAMapTheRightWayUp(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("pdftoppm is not installed")
	}
	path := filepath.Join(t.TempDir(), "map.pdf")
	grid := Grid{Cells: [2]int{2, 2}, Upper: [2]float64{1, 1}, Values: []float64{0, 0, math.NaN(), 1}}
	if err := (Figure{Panels: []Panel{Map{Grid: grid}}}).Save(path); err != nil {
		t.Fatal(err)
	}
	page := must(png.Decode(bytes.NewReader(must(exec.Command("pdftoppm", "-r", "72", "-png", path).Output()))))
	if box := patch(page, notANumber(), 1000); box.Empty() || box.Max.X > 270 || box.Max.Y > 230 {
		t.Errorf("the upper left cell is at %v of %v", box, page.Bounds())
	}
}

func TestANoisyCurveCostsNoMoreThanThePanelIsWideAndKeepsItsSpike(t *testing.T) {
	const rows = 100_000
	curve := Curve{X: make([]float64, rows), Y: make([]float64, rows)}
	for i := range rows {
		curve.X[i], curve.Y[i] = float64(i), float64(i%2)
	}
	curve.Y[rows/3] = 5
	area := vg.Rectangle{Max: vg.Point{X: 400, Y: 500}}
	f := frame{x: linearScale(span{0, rows}, "", 5), y: linearScale(span{0, 5}, "", 5)}
	var canvas recorder.Canvas
	pen{}.draw(draw.Canvas{Canvas: &canvas, Rectangle: area}, f.pieces(curve, area), rows)
	points, longest, top := 0, 0, vg.Length(0)
	for _, action := range canvas.Actions {
		if stroke, ok := action.(*recorder.Stroke); ok {
			points, longest = points+len(stroke.Path), max(longest, len(stroke.Path))
			for _, step := range stroke.Path {
				top = max(top, step.Pos.Y)
			}
		}
	}
	if points > 4000 || longest > 100 || top != area.Max.Y {
		t.Errorf("%d points were drawn, up to %d in one path, and up to a height of %v", points, longest, top)
	}
}
