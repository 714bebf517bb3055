package cases_test

import (
	"math"
	"testing"
	"time"

	"rmhd/solver"
)

// Its heat is a ten-thousandth of its energy, so an error of the coupling would show as a stripe. The flow is smooth, and keeps its entropy.
func TestAColdWindKeepsItsEntropyAlongALevel(t *testing.T) {
	t.Parallel()
	forEach(t, "cold-wind", []string{""}, func(e ended) {
		worst := 0.0
		for _, s := range e.cells(func(s solver.Site) bool { return s.X > 3 && s.X < 7.5 && s.Y > 0.7 && s.Y < 1.3 }) {
			worst = max(worst, math.Abs(s.of["p"]/math.Pow(s.of["rho"], 4.0/3)/0.01-1))
		}
		if e.Logf("p/ρ^Γ is off by %.2g", worst); !(worst < 0.25) { // the base alone is off by 0.18
			e.Fail()
		}
	})
}

// BenchmarkRefined gives the time of a refined case over that of its uniform twin. The two take their steps in turn.
func BenchmarkRefined(b *testing.B) {
	for name, twin := range map[string][]string{
		"jet-refined":  {"jet-axisymmetric"},
		"sheared-tube": {"sheared-tube", "refine.levels=0", "mesh.cells=12800"},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				refined, uniform := load(b, name), load(b, twin[0], twin[1:]...)
				solvers := [2]*solver.Solver{begin(b, refined), begin(b, uniform)}
				var spent [2]time.Duration
				for solvers[0].Diagnostics().Time < refined.End || solvers[1].Diagnostics().Time < refined.End {
					for i, s := range solvers {
						// In runs of steps, or each would push the other out of the cache.
						began := time.Now()
						for n := 0; n < 50 && s.Diagnostics().Time < refined.End; n++ {
							if err := s.Step(refined.End); err != nil {
								b.Fatal(err)
							}
						}
						spent[i] += time.Since(began)
					}
				}
				b.ReportMetric(spent[0].Seconds()/spent[1].Seconds(), "x-time")
			}
		})
	}
}
