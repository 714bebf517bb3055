package solver

import (
	"math"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

// The gas is so cold that its waves move with it. One half flows along x, and the other obliquely.
func TestStepFollowsTheWavesOfOneCell(t *testing.T) {
	const cfl, n = 0.5, 16
	for _, c := range []struct {
		scheme       string
		v1, v2, want float64
	}{
		{CT5, 0.5, 0.55, 1.05}, {CT5, 0.1, 0.5, 1.6 * 0.6}, {CT5, 0, 0.7, 1.6 * 0.7}, {"ES5", 0.5, 0.55, 0.6 + 0.55},
	} {
		p := box(0, 1, halo.Periodic, 5.0/3, func(s Site) physics.Primitive {
			if s.X < 0.5 {
				return state(1, 0.6, 0, 0, 0, 0, 0, 1e-8)
			}
			return state(1, c.v1, c.v2, 0, 0, 0, 0, 1e-8)
		}, n, n)
		p.Scheme.Name, p.Stepping.CFL = c.scheme, cfl
		s, err := New(p, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := s.Step(1); err != nil {
			t.Fatal(err)
		}
		if got := cfl / n / s.Diagnostics().Dt; !(math.Abs(got-c.want) < 1e-3) {
			t.Errorf("%+v: the step follows a speed of %g", c, got)
		}
		s.Close()
	}
}
