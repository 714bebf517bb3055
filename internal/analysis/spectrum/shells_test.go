package spectrum

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func of(t *testing.T, cells [3]int, sides [3]float64, values []float64, bytes int) *shells {
	t.Helper()
	s, err := newShells(cells, sides)
	if err == nil {
		err = s.add(func() func([]float64) error {
			rest := values
			return func(row []float64) error {
				rest = rest[copy(row, rest):]
				return nil
			}
		}, bytes)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestParsevalHoldsInAnyBoxAndAnyMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var cells [3]int
		var sides [3]float64
		for axis := range 3 {
			cells[axis], sides[axis] = max(1, random.IntN(16)-2), 0.1+random.Float64()
		}
		values := make([]float64, cells[0]*cells[1]*cells[2])
		for i := range values {
			values[i] = 1 + random.NormFloat64()
		}
		s, want := of(t, cells, sides, values, 1<<20), floats.Dot(values, values)/float64(2*len(values))
		if got := floats.Sum(s.power); !(math.Abs(got/want-1) < 1e-13) {
			t.Fatalf("%v cells: the power adds up to %v, want %v", cells, got, want)
		}
		if !slices.Equal(s.power, of(t, cells, sides, values, random.IntN(3000)).power) {
			t.Fatalf("%v cells: less memory gives other bits", cells)
		}
	}
}

func TestAModeFillsOneShell(t *testing.T) {
	for _, c := range []struct {
		cells, mode [3]int
		sides       [3]float64
		shell       int
	}{
		{[3]int{16, 16, 16}, [3]int{2, -3, 6}, [3]float64{1, 1, 1}, 7},
		{[3]int{16, 16, 16}, [3]int{1, 1, 1}, [3]float64{1, 1, 1}, 2},
		{[3]int{16, 16, 16}, [3]int{0, 1, -1}, [3]float64{1, 1, 1}, 1},
		{[3]int{9, 15, 1}, [3]int{2, 3, 0}, [3]float64{0.1, 0.2, 1}, 5}, // the absent side is not the longest
		{[3]int{1, 1, 7}, [3]int{0, 0, 3}, [3]float64{9, 9, 2}, 3},
		{[3]int{8, 8, 1}, [3]int{0, 1, 0}, [3]float64{0.3, 0.2, 1}, 2},
	} {
		values := make([]float64, c.cells[0]*c.cells[1]*c.cells[2])
		for n := range values {
			turns := 0.1
			for axis, i := range [3]int{n % c.cells[0], n / c.cells[0] % c.cells[1], n / c.cells[0] / c.cells[1]} {
				turns += float64(c.mode[axis]*i) / float64(c.cells[axis])
			}
			values[n] = 4 + 2*math.Sin(2*math.Pi*turns)
		}
		for k, got := range of(t, c.cells, c.sides, values, 1<<20).power {
			if want := map[int]float64{0: 8, c.shell: 1}[k]; !(math.Abs(got-want) <= 1e-14*want+1e-27) {
				t.Errorf("%+v: shell %d has %g, want %g", c, k, got, want)
			}
		}
	}
}
