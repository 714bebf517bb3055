package metric

import (
	"math"
	"math/rand/v2"
	"testing"

	"rmhd/decomp"
)

func TestVolumesAtAPoleStayNearThePlainOnesOnAnyMap(t *testing.T) {
	r, fitted := rand.New(rand.NewPCG(1, 2)), 0
	for range 2000 {
		cells, growth, wave, ripple := 10+r.IntN(20), 0.44*(r.Float64()-0.5), 0.1+3*r.Float64(), 0.2*r.Float64()
		mesh, err := decomp.Mesh{Cells: [3]int{8, cells, 1}, Lower: [3]float64{1}, Upper: [3]float64{2, math.Pi, 1}}.WithGeometry(decomp.Spherical)
		if err != nil {
			t.Fatal(err)
		}
		mesh, err = mesh.Stretched(1, func(s float64) float64 {
			x := s * float64(cells)
			return math.Exp(growth*x)/growth + ripple*math.Sin(wave*x+1)/wave
		})
		m := Metric{Mesh: mesh}
		if err != nil || !m.isFitted(1) {
			continue
		}
		fitted++
		for i := range cells {
			if volume, _ := m.closure(1, i); !(volume > 0.8 && volume < 1.1) {
				t.Fatalf("cell %d of %d has %.3g of its volume, with growth %g, wave %g and ripple %g", i, cells, volume, growth, wave, ripple)
			}
		}
	}
	if fitted < 100 {
		t.Errorf("only %d maps take the fit", fitted)
	}
}
