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

// BenchmarkRefinedBlast runs the blast to its end on 128 x 128 cells with three levels, step for step with
// the uniform mesh of the finest. It reports the ratios of their times, and of their times for a cell.
func BenchmarkRefinedBlast(b *testing.B) {
	for b.Loop() {
		solvers := [2]*Solver{start(b, withCT5(blast(0.1, 1024, 1024)), Options{}), start(b, adaptive(blast(0.1, 128, 128), 3), Options{})}
		var spent [2]float64
		for solvers[0].now.Time < 4 || solvers[1].now.Time < 4 {
			for i, s := range solvers {
				if began := time.Now(); s.now.Time < 4 {
					if err := s.Step(4); err != nil {
						b.Fatal(err)
					}
					spent[i] += time.Since(began).Seconds()
				}
			}
		}
		b.ReportMetric(spent[1]/spent[0], "x-time")
		b.ReportMetric(spent[1]/spent[0]*float64(solvers[0].now.CellUpdates)/float64(solvers[1].now.CellUpdates), "x-cell")
		b.ReportMetric(solvers[1].Timings().Remesh.Seconds()/spent[1], "remesh-share")
	}
}
