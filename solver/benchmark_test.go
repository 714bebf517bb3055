package solver

import (
	"math"
	"testing"
	"time"
)

// BenchmarkOrszagTang takes steps on 256 x 256 cells, in turn with the default
// and with an alternative, and reports the cost of that relative to the default.
func BenchmarkOrszagTang(b *testing.B) {
	for _, c := range []struct {
		name     string
		scheme   Scheme
		portable bool
	}{
		{"portable", Scheme{}, true},
		{"eigen", Scheme{Basis: "eigen"}, false},
		{"roe", Scheme{Dissipation: "roe"}, false},
		{"EC6", Scheme{Name: "EC6"}, false},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := orszagTang(256, 256)
			standard := start(b, p, Options{})
			p.Scheme = c.scheme
			var spent [2]time.Duration
			solvers := [2]*Solver{standard, start(b, p, Options{Portable: c.portable})}
			for b.Loop() {
				for i, s := range solvers {
					began := time.Now()
					if err := s.Step(math.Inf(1)); err != nil {
						b.Fatal(err)
					}
					spent[i] += time.Since(began)
				}
			}
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "x-default")
			b.ReportMetric(float64(spent[0])/float64(standard.now.Stages*p.Mesh.CellCount()), "default-ns/cell-stage")
		})
	}
}
