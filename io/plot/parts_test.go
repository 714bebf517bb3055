package plot

import (
	"math"
	"slices"
	"testing"
)

// rampPart has the value 3 a at the centre of each cell, with a margin all round.
func rampPart(cells int, lower, upper [2]float64, isPolar bool) Part {
	p := Part{Grid{Cells: [2]int{cells + 2, cells + 2}, Polar: isPolar}, [2][2]int{{1, 1}, {1, 1}}}
	for axis := range lower {
		width := (upper[axis] - lower[axis]) / float64(cells)
		p.Lower[axis], p.Upper[axis] = lower[axis]-width, upper[axis]+width
	}
	for n := range p.Cells[0] * p.Cells[1] {
		p.Values = append(p.Values, 3*p.center(0, n%p.Cells[0]))
	}
	return p
}

func TestPartsLeaveNoSeamsAndNoHoles(t *testing.T) {
	for _, isPolar := range []bool{false, true} {
		whole := Grid{Cells: [2]int{9, 9}, Lower: [2]float64{1.1, 1}, Upper: [2]float64{2.999, 2}, Polar: isPolar, Mirror: isPolar}
		whole.Values = make([]float64, 81)
		plain, err := whole.resample(61, 47)
		if err != nil {
			t.Fatal(err)
		}
		whole.Parts = slices.Values([]Part{
			rampPart(4, [2]float64{1, 1}, [2]float64{2, 2}, isPolar), rampPart(200, [2]float64{2, 1}, [2]float64{3, 2}, isPolar),
		})
		values, _ := whole.resample(61, 47)
		slopes, _ := whole.gradient().resample(61, 47)
		if math.Abs(values.cells.low-3*1.125) > 1e-12 || math.Abs(values.cells.high-3*2.9975) > 1e-12 {
			t.Errorf("the values run from %v to %v", values.cells.low, values.cells.high)
		}
		strays := 0
		for i, slope := range slopes.values {
			if slopes.covered[i] != plain.covered[i] {
				strays++
			} else if slopes.covered[i] && !(math.Abs(slope-3) < 1e-9) {
				t.Fatalf("pixel %d has the slope %v", i, slope)
			}
		}
		if strays > map[bool]int{true: len(slopes.values) / 50}[isPolar] { // the rim of a sector is ragged
			t.Errorf("%d pixels are covered otherwise than by a plain grid", strays)
		}
	}
}
