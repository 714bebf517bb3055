package plot

import (
	"math"
	"testing"

	"gonum.org/v1/plot/vg"
)

func vectors(width float64, solenoidal bool, f func(x, y float64) (float64, float64)) *Vectors {
	return &Vectors{
		X:          sampled(64, 48, width, 1, func(x, y float64) float64 { v, _ := f(x, y); return v }),
		Y:          sampled(64, 48, width, 1, func(x, y float64) float64 { _, v := f(x, y); return v }),
		Solenoidal: solenoidal, RoundOff: 1e-13,
	}
}

func TestLinesOfALoopAreClosedCircles(t *testing.T) {
	loop := func(x, y float64) (float64, float64) {
		r := math.Hypot(x-0.6, y-0.5)
		strength := 1e-3 * (1 - math.Tanh((r-0.35)/0.02))
		return -strength * (y - 0.5) / r, strength * (x - 0.6) / r
	}
	for _, solenoidal := range []bool{false, true} {
		lines := must(vectors(1.5, solenoidal, loop).trace(vg.Point{X: 450, Y: 300}))
		if len(lines) < 6 {
			t.Errorf("solenoidal %v: %d lines", solenoidal, len(lines))
		}
		for _, line := range lines {
			center, radii, area := vg.Point{X: 180, Y: 150}, emptySpan(), vg.Length(0)
			for i, p := range line[1:] {
				a, b := line[i].Sub(center), p.Sub(center)
				radii.include(distance(b))
				area += (a.X*b.Y - a.Y*b.X) / 2
			}
			// A cell is 7 points wide. The area is positive if the line runs anticlockwise.
			if line[0] != line[len(line)-1] || !(radii.high-radii.low < 1) || !(math.Abs(math.Sqrt(float64(area)/math.Pi)-radii.low) < 1) {
				t.Errorf("solenoidal %v: a line from %v to %v has radii %v and area %g", solenoidal, line[0], line[len(line)-1], radii, area)
			}
		}
	}
}

func TestLinesKeepTheirSlopeOnAStretchedMap(t *testing.T) {
	for _, solenoidal := range []bool{false, true} {
		lines := must(vectors(40, solenoidal, func(_, _ float64) (float64, float64) { return -8, 1 }).trace(vg.Point{X: 640, Y: 64}))
		if len(lines) == 0 {
			t.Error("no lines")
		}
		for _, line := range lines {
			run := line[len(line)-1].Sub(line[0])
			if slope := float64(run.Y/64) / float64(run.X/640*40); !(math.Abs(slope+0.125) < 1e-9) || run.X > 0 {
				t.Errorf("solenoidal %v: a line runs by %v, with slope %g", solenoidal, run, slope)
			}
		}
	}
}

func TestFluxLinesCrowdWhereTheFieldIsStrong(t *testing.T) {
	lines := must(vectors(1, true, func(_, y float64) (float64, float64) { return 2 * y, 0 }).trace(vg.Point{X: 400, Y: 400}))
	for i, line := range lines {
		y := float64(line[0].Y / 400)
		if want := (float64(i) + 0.5) / float64(len(lines)); !(math.Abs(y*y-want) < 1e-3) || line[len(line)-1].X-line[0].X < 399 {
			t.Errorf("line %d has the flux %g below it, want %g", i, y*y, want)
		}
	}
	if len(lines) < 12 {
		t.Errorf("%d lines", len(lines))
	}
}

func TestStreamlinesEndAtASinkAndNoiseHasNone(t *testing.T) {
	size := vg.Point{X: 200, Y: 200}
	lines := must(vectors(1, false, func(x, y float64) (float64, float64) { return 0.5 - x, 0.5 - y }).trace(size))
	if end := lines[0][len(lines[0])-1]; !(distance(end.Sub(size.Scale(0.5))) < 1) {
		t.Errorf("the first line ends at %v", end)
	}
	for _, value := range []float64{0, 1e-20, math.NaN(), math.Inf(1)} {
		for _, solenoidal := range []bool{false, true} {
			if lines := must(vectors(1, solenoidal, func(_, _ float64) (float64, float64) { return value, 0 }).trace(size)); len(lines) > 0 {
				t.Errorf("a field of %g has %d lines", value, len(lines))
			}
		}
	}
}
