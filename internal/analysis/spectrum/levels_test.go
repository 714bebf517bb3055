package spectrum

import (
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/analysis/fixture"
)

func TestSpectraOfLevels(t *testing.T) {
	c := fixture.Case("mesh.cells=[32,32]", "mesh.upper=[2,2]", "boundary.x=periodic", "boundary.y=periodic", "initial.B3=2*sin(3*pi*x)")
	r, warning := spectraOf(t), ""
	r.Paths = []string{fixture.RefinedRun(t, c, func(middle decomp.Site, side float64) bool {
		return middle.Level == 0 || fixture.Around(3, 1, 1)(middle, side)
	}, 0)}
	r.Warn = func(message string) { warning = message }
	_, whole := tableOf(r, "B")
	if !strings.Contains(warning, "that of level 1, the finest that has cells everywhere; --level 3") {
		t.Errorf("the warning is %q", warning)
	}
	r.Moment.Level, warning = new(3), ""
	_, finest := tableOf(r, "B")
	if len(finest[0]) < 3*len(whole[0]) || warning != "" {
		t.Errorf("%d shells and %d, with the warning %q", len(whole[0]), len(finest[0]), warning)
	}
	for _, power := range [][]float64{whole[1], finest[1]} {
		for k, got := range power {
			if k == 3 && !fixture.Near(got, 1, 1e-4) || k != 3 && !(got < 1e-9) {
				t.Errorf("of %d shells, %d has %g", len(power), k, got)
			}
		}
	}
}
