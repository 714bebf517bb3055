package preflight

import (
	"fmt"
	"strings"
	"testing"

	"rmhd/io/casefile"
)

func TestTheLastRowBoundsTheDearestRefinedRunMeasured(t *testing.T) {
	const measuredCost = 3.3
	parse := func(overrides ...string) *casefile.Case {
		text, err := casefile.Read("blast")
		if err != nil {
			t.Fatal(err)
		}
		c, err := casefile.Parse(text, "blast", append(overrides, "scheme=auto", "time.cfl=auto", "time.end=4000"))
		if err != nil {
			t.Fatal(err)
		}
		return c
	}
	report, err := Check(parse("mesh.cells=[32,32]", "refine.levels=2"), 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	var level, cells int
	var steps, coreHours float64
	_, row, _ := strings.Cut(strings.Join(report.Bounds.Lines(), "\n"), "refined everywhere")
	if _, err := fmt.Sscan(row, &level, &cells, &steps, &coreHours); err != nil {
		t.Fatal(err)
	}
	finest := parse("mesh.cells=[128,128]")
	lightSteps := 4000 / finest.Problem.LightStep()
	if dearest := measuredCost * lightSteps * 5 * 128 * 128 * NsPerCellStage(finest) / 3600e9; steps < lightSteps || coreHours < dearest {
		t.Errorf("the bounds are %g steps and %g core-hours, but a run can take %g and %g", steps, coreHours, lightSteps, dearest)
	}
}
