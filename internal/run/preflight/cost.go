package preflight

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"rmhd/io/casefile"
)

// NsPerCellStage is the cost that estimates assume, that of CT5 or ES5 on a modest AVX2
// core. Run go generate ./jobs after changing it.
func NsPerCellStage(c *casefile.Case) float64 {
	const refinedCost = 2
	cost := 500.0
	if slices.Contains(c.Problem.Mesh.Cells[:], 1) {
		cost = 200
	}
	if c.Problem.Refine.Levels > 0 {
		cost *= refinedCost
	}
	return cost
}

// EstimateTime returns the cost of a run with so many uncovered cells, of which the finest are on some level.
func EstimateTime(c *casefile.Case, level, cells int) (steps, coreHours float64) {
	// The waves that set the step of the built-in cases have 0.6 to 1 times the speed of light.
	const typicalSpeed = 0.9
	dt := cmp.Or(c.Problem.Stepping.FixedStep, math.Ldexp(c.Problem.LightStep(), -level)/typicalSpeed)
	steps = min(math.Ceil(c.Duration()/dt), float64(c.MaxSteps))
	return steps, steps * float64(c.Problem.Stepping.Stages()) * float64(cells) * NsPerCellStage(c) / 3600e9
}

// Roughly keeps two digits, which is all that an estimate deserves.
func Roughly(x float64) string {
	if x < 0.01 {
		return "under 0.01"
	}
	decimals := 1 - int(math.Floor(math.Log10(x)))
	unit := math.Pow10(-decimals)
	return strconv.FormatFloat(math.Round(x/unit)*unit, 'f', max(0, decimals), 64)
}
