package decomp

import (
	"math"
	"testing"
)

func TestCentresAreExactMirrorImages(t *testing.T) {
	for _, c := range [][3]float64{{-1, 0, 1}, {0, 0.5, 1}, {0.1, 0.4, 0.7}, {-0.9, 0.1, 1.1}, {-7, -4.1, -1.2}, {0, math.Pi / 2, math.Pi}} {
		for cells := 20; cells < 60; cells++ {
			even, err := NewMesh([]int{cells}, c[:1], c[2:])
			if err != nil {
				t.Fatal(err)
			}
			uneven, err := even.Stretched(0, func(s float64) float64 { return s + 0.05*math.Sin(2*math.Pi*s) })
			if err != nil {
				t.Fatal(err)
			}
			for _, m := range []Mesh{even, even.Refined(2), uneven, uneven.Refined(2)} {
				for i := -5; i < m.Cells[0]; i++ {
					if a, b := m.Center(0, i)-c[1], m.Center(0, m.Cells[0]-1-i)-c[1]; a != -b {
						t.Fatalf("%v, %d %s cells: cell %d lies %v from the middle, and its image %v", c, m.Cells[0], m.Stretch[0], i, a, b)
					}
				}
			}
		}
	}
}
