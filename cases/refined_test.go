package cases_test

import (
	"math"
	"testing"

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
