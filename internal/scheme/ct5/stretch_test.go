package ct5

import (
	"math"
	"slices"
	"testing"

	"rmhd/internal/kernel/row"
)

func TestStretchesAreWholeVectorsThatAreNotZero(t *testing.T) {
	const n = 43
	left, right := row.New[float64](), row.New[float64]()
	for i := range n {
		left.Set(i, math.Copysign(0, -1))
	}
	left.Set(9, 1e-300)
	right.Set(23, 1)
	right.Set(42, 0.5)
	if got, want := findStretches(nil, n, left, right), []stretch{{8, 16}, {40, 3}}; !slices.Equal(got, want) {
		t.Errorf("found %v, want %v", got, want)
	}
}
