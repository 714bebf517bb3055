package seed

import (
	"math"
	"testing"
)

func TestOnlySmoothValuesGoOn(t *testing.T) {
	nodes := []float64{0, 1, 2, 3, 4, 5, 6, 7}
	past := newStencil(nodes, -3, longStencil)
	if got := past.apply(func(i int) float64 { return math.Exp(-0.1 * nodes[i]) }); !(math.Abs(got-math.Exp(0.3)) < 1e-6) {
		t.Errorf("an exponential goes on to %v, want %v", got, math.Exp(0.3))
	}
	for _, values := range [][]float64{
		{1, 2, 2, 2, 2, 2, 2, 2}, {1, 1, 2, 2, 2, 2, 2, 2}, {1, 1, 1, 1, 1, 9, 9, 9}, {1, 2, 1, 2, 1, 2, 1, 2},
	} {
		if got := past.apply(func(i int) float64 { return values[i] }); got != 1 {
			t.Errorf("%v go on to %v", values, got)
		}
	}
}
