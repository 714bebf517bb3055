package plot

import (
	"math"
	"testing"

	"gonum.org/v1/plot/vg"
)

// logarithmic returns a grid whose first axis has cells in proportion to their coordinate.
func logarithmic(lower, upper [2]float64, polar bool, f func(a, b float64) float64) Grid {
	g := Grid{Cells: [2]int{90, 60}, Lower: lower, Upper: upper, Polar: polar}
	for i := range g.Cells[0] {
		g.Faces[0] = append(g.Faces[0], lower[0]*math.Pow(upper[0]/lower[0], float64(i)/float64(g.Cells[0])))
	}
	g.Faces[0] = append(g.Faces[0], upper[0])
	for n := range g.Cells[0] * g.Cells[1] {
		g.Values = append(g.Values, f(g.center(0, n%g.Cells[0]), g.center(1, n/g.Cells[0])))
	}
	return g
}

func TestUnevenCellsLieAtTheirPlaces(t *testing.T) {
	g := logarithmic([2]float64{0.01, 0}, [2]float64{10, 1}, false, func(x, _ float64) float64 { return 1 / x })
	r, sum, want := must(g.resample(999, 1)), 0.0, 0.0
	for i := range g.Cells[0] {
		want += g.Values[i] * (g.Faces[0][i+1] - g.Faces[0][i])
	}
	for i, v := range r.values {
		if sum += v * 0.01; i > 20 && !(math.Abs(v*(0.015+0.01*float64(i))-1) < 0.04) {
			t.Fatalf("pixel %d is %g", i, v)
		}
	}
	if !(math.Abs(sum/want-1) < 1e-12) {
		t.Errorf("the pixels hold %v, and the cells %v", sum, want)
	}
	g.Faces[0][5] = 0
	if g.validate() == nil {
		t.Error("faces that fall were taken")
	}
}

func TestASectorIsDrawnInItsShape(t *testing.T) {
	g := logarithmic([2]float64{1, 0.3}, [2]float64{4, math.Pi / 2}, true, func(r, theta float64) float64 { return r * math.Cos(theta) })
	g.Mirror = true
	r, top := must(g.resample(160, 80)), 4*math.Cos(0.3)
	for n, v := range r.values {
		x, y := 8*(float64(n%160)+0.5)/160-4, top*(float64(n/160)+0.5)/80
		radius := math.Hypot(x, y)
		depth := min(radius-1, 4-radius, radius*(math.Atan2(math.Abs(x), y)-0.3))
		if depth > 0 && !(math.Abs(v-y) < 0.06) || depth < -0.04 && r.covered[n] {
			t.Fatalf("the pixel at (%g, %g) is %g", x, y, v)
		}
	}
	slope := must(g.gradient().resample(160, 80)).cells
	if !(slope.low > 0.98 && slope.high < 1.02) {
		t.Errorf("the gradient of the height runs over %v", slope)
	}
}

// The lines of a dipole are those of constant sin²θ/r.
func TestLinesOfADipole(t *testing.T) {
	component := func(polar bool, f func(r, theta float64) float64) Grid {
		if polar {
			return logarithmic([2]float64{1, 0}, [2]float64{4, math.Pi}, true, f)
		}
		return logarithmic([2]float64{1, -2}, [2]float64{4, 2}, false, func(x, z float64) float64 { return f(math.Hypot(x, z), math.Atan2(x, z)) })
	}
	for _, kind := range [][2]bool{{true, true}, {true, false}, {false, true}} {
		polar := kind[0]
		v := Vectors{Solenoidal: kind[1], Axisymmetric: true}
		v.X = component(polar, func(r, theta float64) float64 {
			return map[bool]float64{true: 2, false: 3 * math.Sin(theta)}[polar] * math.Cos(theta) / (r * r * r)
		})
		v.Y = component(polar, func(r, theta float64) float64 {
			return map[bool]float64{true: math.Sin(theta), false: 3*math.Pow(math.Cos(theta), 2) - 1}[polar] / (r * r * r)
		})
		v.X.Mirror = true
		height := v.X.whole()[1].width()
		lines := must(v.trace(vg.Point{X: 400, Y: vg.Length(50 * height)}))
		for _, line := range lines {
			flux := emptySpan()
			for _, p := range line {
				x, z := float64(p.X)/50-4, float64(p.Y)/50-height/2
				flux.include(x * x / math.Pow(x*x+z*z, 1.5))
			}
			if !(flux.width() < 0.01*flux.high+1e-3) {
				t.Errorf("polar and solenoidal %v: the flux on a line runs over %v", kind, flux)
			}
		}
		if len(lines) < 16 {
			t.Errorf("polar and solenoidal %v: %d lines", kind, len(lines))
		}
	}
}
