package plot

import (
	"errors"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func sampled(nx, ny int, width, height float64, f func(x, y float64) float64) Grid {
	g := Grid{Cells: [2]int{nx, ny}, Upper: [2]float64{width, height}}
	for j := range ny {
		for i := range nx {
			g.Values = append(g.Values, f((float64(i)+0.5)*width/float64(nx), (float64(j)+0.5)*height/float64(ny)))
		}
	}
	return g
}

func uniform(v float64) Grid { return sampled(4, 4, 1, 1, func(_, _ float64) float64 { return v }) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func picture(t *testing.T, panels ...Panel) image.Image {
	t.Helper()
	path := filepath.Join(t.TempDir(), "figure.png")
	if err := (Figure{Panels: panels, DPI: 72}).Save(path); err != nil {
		t.Fatal(err)
	}
	return must(png.Decode(strings.NewReader(string(must(os.ReadFile(path))))))
}

// patch returns the box around the pixels of one colour, left of column limit.
func patch(img image.Image, want color.RGBA, limit int) (box image.Rectangle) {
	for y := range img.Bounds().Dy() {
		for x := range min(limit, img.Bounds().Dx()) {
			if color.RGBAModel.Convert(img.At(x, y)) == want {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func heat() *ramp { return must(newRamp("heat", func(f float64) float64 { return f })) }

func TestMapHasTrueAspectAndOrientation(t *testing.T) {
	// The cells are not square. A square of NaN lies at the upper left of a 3 x 1 domain.
	img := picture(t, Map{Grid: sampled(12, 20, 3, 1, func(x, y float64) float64 {
		if x > 0.25 && x < 0.75 && y > 0.4 && y < 0.9 {
			return math.NaN()
		}
		return 1
	}), Range: Range{1, 2}})
	square, domain := patch(img, notANumber(), 670), patch(img, heat()[0], 670)
	unit := float64(domain.Dy())
	for name, got := range map[string][2]float64{
		"domain width":  {float64(domain.Dx()), 3},
		"square width":  {float64(square.Dx()), 0.5},
		"square height": {float64(square.Dy()), 0.5},
		"left margin":   {float64(square.Min.X - domain.Min.X), 0.25},
		"top margin":    {float64(square.Min.Y - domain.Min.Y), 0.1},
	} {
		if !(math.Abs(got[0]/unit-got[1]) <= 0.03) {
			t.Errorf("%s is %.3f, want %g", name, got[0]/unit, got[1])
		}
	}
}

func TestSequentialColorsRiseEvenlyInLightness(t *testing.T) {
	lightness := func(c color.RGBA) float64 { // CIELAB L* of an sRGB colour
		linear := func(v uint8) float64 {
			if v <= 10 {
				return float64(v) / 255 / 12.92
			}
			return math.Pow((float64(v)/255+0.055)/1.055, 2.4)
		}
		y := 0.2126*linear(c.R) + 0.7152*linear(c.G) + 0.0722*linear(c.B)
		if y < 0.008856 {
			return 903.3 * y
		}
		return 116*math.Cbrt(y) - 16
	}
	for _, name := range ColorNames() {
		if name == "diverging" {
			continue
		}
		r := must(newRamp(name, func(f float64) float64 { return f }))
		first, last := lightness(r[0]), lightness(r[shades-1])
		for i, c := range r {
			if want := first + (last-first)*float64(i)/(shades-1); !(math.Abs(lightness(c)-want) <= 1) || last-first < 80 {
				t.Fatalf("%s: shade %d has lightness %.1f, want %.1f on the way from %.0f to %.0f", name, i, lightness(c), want, first, last)
			}
		}
	}
}

func TestResamplingKeepsTheMeanAndTheExtremes(t *testing.T) {
	g := sampled(61, 47, 2, 1, func(x, y float64) float64 { return math.Sin(40*x*y) + x })
	mean := func(values []float64) (sum float64) {
		for _, v := range values {
			sum += v / float64(len(values))
		}
		return sum
	}
	cells := emptySpan()
	cells.include(g.Values...)
	for _, size := range [][2]int{{7, 5}, {61, 47}, {200, 13}} {
		r := must(g.resample(size[0], size[1]))
		if !(math.Abs(mean(r.values)-mean(g.Values)) <= 1e-13) || r.cells != cells {
			t.Errorf("%v pixels: mean %g over %v, want %g over %v", size, mean(r.values), r.cells, mean(g.Values), cells)
		}
	}
}

func TestOneCellSurvivesAmongLogarithmsOfZero(t *testing.T) {
	g := uniform(math.Inf(-1))
	g.Values[0] = 3
	if got := must(g.resample(2, 1)).values; got[0] != 3 || !math.IsInf(got[1], -1) {
		t.Errorf("got %v", got)
	}
}

func TestGradientOfAPlane(t *testing.T) {
	r := must(sampled(9, 5, 2, 7, func(x, y float64) float64 { return 3*x - 4*y }).gradient().resample(9, 5))
	if !(math.Abs(r.cells.low-5) <= 1e-13) || !(math.Abs(r.cells.high-5) <= 1e-13) {
		t.Errorf("|∇(3x - 4y)| covers %v, want 5", r.cells)
	}
}

func TestColorRanges(t *testing.T) {
	ramp := sampled(2, 1, 2, 1, func(x, _ float64) float64 { return 30*x - 25 }) // -10 and 20
	null := sampled(20, 20, 1, 1, func(x, _ float64) float64 { return 1 + math.Round(x) })
	null.Values[45] = -4
	nan := math.NaN()
	for name, c := range map[string]struct {
		panels []Panel
		want   span
	}{
		"data":      {[]Panel{Map{Grid: ramp}}, span{-10, 20}},
		"diverging": {[]Panel{Map{Grid: ramp, Colors: "diverging"}}, span{-20, 20}},
		"depth":     {[]Panel{Map{Grid: ramp, Depth: 6}}, span{14, 20}},
		"one null":  {[]Panel{Map{Grid: null, Depth: 6}}, span{1, 2}},
		"one end":   {[]Panel{Map{Grid: ramp, Range: Range{0, nan}}}, span{0, 20}},
		"far end":   {[]Panel{Map{Grid: ramp, Range: Range{nan, -50}}}, span{-80, -50}},
		"shared":    {[]Panel{Map{Grid: ramp, Label: "p"}, Map{Grid: uniform(50), Label: "p"}}, span{-10, 50}},
		"unshared":  {[]Panel{Map{Grid: ramp, Label: "p"}, Map{Grid: uniform(50), Label: "ρ"}}, span{-10, 20}},
		"constant":  {[]Panel{Map{Grid: uniform(10)}}, span{9, 11}},
		"zero":      {[]Panel{Map{Grid: uniform(0)}}, span{-1, 1}},
		"no values": {[]Panel{Map{Grid: uniform(math.Inf(-1))}}, span{0, 1}},
	} {
		s := must(Figure{Panels: c.panels, DPI: minDPI}.prepare(spans{}))
		if got := s.drawings[0].(*mapDrawing).colorScale().span; got != c.want {
			t.Errorf("%s: colours cover %v, want %v", name, got, c.want)
		}
	}
}

func TestExtremeAspectIsStretchedAndSaysSo(t *testing.T) {
	s := must(Figure{Panels: []Panel{Map{YLabel: "y", Grid: sampled(1000, 2, 500, 1, math.Max)}}}.prepare(spans{}))
	if d := s.drawings[0].(*mapDrawing); d.size.X != maxAspect*d.size.Y || d.YLabel != "y (stretched)" {
		t.Errorf("size %v with label %q", d.size, d.YLabel)
	}
}

func TestAnimationKeepsOneColorRange(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.gif")
	err := SaveGIF(path, 3, 250*time.Millisecond, func(i int) (Figure, error) {
		return Figure{Panels: []Panel{Map{Grid: uniform(float64(i))}}, DPI: 72}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	film := must(gif.DecodeAll(strings.NewReader(string(must(os.ReadFile(path))))))
	for i, want := range []color.RGBA{heat()[0], heat()[shades/2], heat()[shades-1]} {
		if got := film.Image[i].At(200, 200); got != want || film.Delay[i] != 25 {
			t.Errorf("frame %d is %v for %d ticks, want %v for 25", i, got, film.Delay[i], want)
		}
		for _, shade := range heat() {
			if film.Image[i].Palette.Convert(shade) != shade {
				t.Fatalf("frame %d lacks the shade %v", i, shade)
			}
		}
	}
}

func TestBadFiguresAreRefusedAndTheFileIsKept(t *testing.T) {
	unreadable := uniform(1)
	unreadable.ReadRow = func(int, []float64) error { return errors.New("disk on fire") }
	path := filepath.Join(t.TempDir(), "old.png")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, panel := range map[string]Panel{
		"cannot be drawn":    Map{},
		"has 0 values":       Map{Grid: Grid{Cells: [2]int{2, 2}, Upper: [2]float64{1, 1}}},
		"choose from heat":   Map{Grid: uniform(1), Colors: "jet"},
		"first below":        Map{Grid: uniform(1), Range: Range{2, 1}},
		"disk on fire":       Map{Grid: unreadable, Schlieren: true},
		"1 x values and 0 y": Graph{Curves: []Curve{{X: []float64{1}}}},
		"must be positive":   Graph{Y: Axis{Log: true, Range: Range{0, 1}}},
	} {
		if err := (Figure{Panels: []Panel{panel}}).Save(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if got := string(must(os.ReadFile(path))); got != "old" {
		t.Errorf("the file now holds %d bytes", len(got))
	}
}

func TestHeightKeepsTheLowestValues(t *testing.T) {
	m := Map{Grid: sampled(10, 10, 1, 1, func(x, _ float64) float64 { return 200 * x }), Height: 6}
	s := must(Figure{Panels: []Panel{m}}.prepare(spans{}))
	if got := s.drawings[0].(*mapDrawing).colorScale().span; got != (span{10, 16}) {
		t.Errorf("the colours span %v", got)
	}
}
