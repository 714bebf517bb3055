package riemann

import (
	"testing"

	"rmhd/internal/reference"
)

func TestReferenceProfiles(t *testing.T) {
	for name, end := range map[string]float64{"riemann-1": 0.55, "riemann-2": 0.4, "riemann-3": 1.5, "riemann-4": 1, "balsara-3": 0.4} {
		t.Run(name, func(t *testing.T) {
			rows := reference.Read(t, name)
			s := mustSolve(t, tubes()[name])
			worst := 0.0
			compare := func(x float64, want []float64) {
				worst = max(worst, relativeDifference(s.At(x/end), state(want...)))
			}
			const margin = 1e-5 // from a jump
			for i, row := range rows[1:] {
				before := rows[i]
				if row[0] == before[0] {
					compare(row[0]-margin, before[1:])
					compare(row[0]+margin, row[1:])
				} else if i+2 == len(rows) || rows[i+2][0] != row[0] {
					compare(row[0], row[1:])
				}
			}
			t.Logf("largest relative difference %.1e, jump conditions %.1e", worst, s.Residual)
			if !(worst <= 1e-4) {
				t.Errorf("differs from the reference by %g", worst)
			}
		})
	}
}
