package solver

import (
	"math"
	"testing"
	"time"

	"rmhd/decomp"
	"rmhd/physics"
)

// BenchmarkGrids reports the cost of a step on 256 x 256 cells, relative to a uniform Cartesian mesh.
func BenchmarkGrids(b *testing.B) {
	const n = 256
	flow := func(s Site) physics.Primitive {
		wave := 0.2 * math.Sin(9*float64(s.Cell[0]+2*s.Cell[1]+2*s.Cell[2])/n)
		return state(1+wave, wave, wave, wave, 0, 0, 1, 1+wave)
	}
	lower, upper := [3]float64{1, 1, 1}, [3]float64{2, 2, 2}
	for name, p := range map[string]Problem{
		"stretched":   gridded(b, decomp.Cartesian, [3]int{n, n, 1}, lower, upper, flow, sinhMap, sinhMap),
		"cylindrical": gridded(b, decomp.Cylindrical, [3]int{n, 1, n}, lower, upper, flow, sinhMap),
		"spherical":   gridded(b, decomp.Spherical, [3]int{n, n, 1}, lower, upper, flow, math.Exp),
	} {
		b.Run(name, func(b *testing.B) {
			uniform := gridded(b, decomp.Cartesian, [3]int{n, n, 1}, lower, upper, flow)
			b.ReportMetric(relativeCost(b, start(b, uniform, Options{Threads: 1}), start(b, p, Options{Threads: 1})), "x-uniform")
		})
	}
}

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
	b.ReportMetric(float64(spent[0])/float64(standard.now.Stages*standard.block.CellCount()), "default-ns/cell-stage")
	return float64(spent[1]) / float64(spent[0])
}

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
			b.ReportMetric(relativeCost(b, standard, start(b, p, Options{Portable: c.portable})), "x-default")
		})
	}
}
