package preflight

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"rmhd/io/casefile"
)

// refinedCost is how many cells of a uniform mesh take as long as one of a refined mesh. Ragged levels were measured at
// 2.7 to 6, and the most where they are smallest. No mesh took more than 3 times as long as its finest level would everywhere.
const refinedCost = 4

// The waves that set the step of the built-in cases have 0.6 to 1 times the speed of light.
const typicalSpeed = 0.9

// NsPerCellStage is the cost that estimates assume on a uniform mesh, that of CT5 or ES5 on a
// modest AVX2 core. Run go generate ./jobs after changing it.
func NsPerCellStage(c *casefile.Case) float64 {
	if slices.Contains(c.Problem.Mesh.Cells[:], 1) {
		return 200
	}
	return 500
}

// EstimateTime returns the cost of a run that is not refined.
func EstimateTime(c *casefile.Case) (steps, coreHours float64) {
	return estimate(c, 0, c.Problem.Mesh.CellCount(), typicalSpeed)
}

// estimate takes so many uncovered cells, of which the finest are on some level and have waves of some speed.
func estimate(c *casefile.Case, level, cells int, speed float64) (steps, coreHours float64) {
	dt := cmp.Or(c.Problem.Stepping.FixedStep, math.Ldexp(c.Problem.LightStep(), -level)/speed)
	steps = min(math.Ceil(c.Duration()/dt), float64(c.MaxSteps))
	coreHours = steps * float64(c.Problem.Stepping.Stages()) * float64(cells) * NsPerCellStage(c) / 3600e9
	if level > 0 {
		coreHours *= refinedCost
	}
	return steps, coreHours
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
