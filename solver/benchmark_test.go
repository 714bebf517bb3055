package solver

import (
	"testing"
	"time"
)

// relativeCost takes steps with two solvers in turn.
func relativeCost(b *testing.B, standard, other *Solver) float64 {
	var spent [2]time.Duration
	for b.Loop() {
		for i, s := range [2]*Solver{standard, other} {
			began := time.Now()
			takeSteps(b, s, 1)
			spent[i] += time.Since(began)
		}
	}
	b.ReportMetric(float64(spent[0])/float64(standard.now.Stages*standard.Block().CellCount()), "ns/cell-stage")
	return float64(spent[1]) / float64(spent[0])
}

// BenchmarkOrszagTang takes steps on 256 x 256 cells, in turn with ES5 and with another
// of the paper's schemes, and reports the cost of that relative to ES5.
func BenchmarkOrszagTang(b *testing.B) {
	for _, c := range []struct {
		name   string
		scheme Scheme
		vector string
	}{
		{"portable", Scheme{Name: "ES5"}, "none"},
		{"eigen", Scheme{Basis: "eigen"}, ""},
		{"roe", Scheme{Dissipation: "roe"}, ""},
		{"EC6", Scheme{Name: "EC6"}, ""},
	} {
		b.Run(c.name, func(b *testing.B) {
			p := orszagTang(256, 256)
			standard := start(b, p, Options{})
			p.Scheme = c.scheme
			b.ReportMetric(relativeCost(b, standard, start(b, p, Options{Vector: c.vector})), "x-ES5")
		})
	}
}
