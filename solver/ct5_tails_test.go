package solver

import (
	"math"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

// A field, a shear and a dye in one corner of a stream spread tails, which must end long before their products are subnormal.
func TestCT5EndsTheTailsOfAFieldAMomentumAndATracer(t *testing.T) {
	inside := func(s Site) float64 { return math.Floor(1.1 - s.X) }
	p := withTracers(withCT5(box(0, 1, halo.Periodic, 5.0/3, func(s Site) physics.Primitive {
		return state(1, 0.5, 0.1*inside(s), 0, 0, 0, 0.5*inside(s), 1)
	}, 2000)), inside)
	s := runTo(t, p, 0.06)
	for name, shortest := range map[string]float64{"B3": 1e-46, "v2": 1e-46, p.Tracers[0].Name: 1e-150} {
		least := math.Inf(1)
		for _, x := range field(t, s, name) {
			if x != 0 {
				least = min(least, math.Abs(x))
			}
		}
		if !(least > shortest && least < 1e-30) {
			t.Errorf("the tail of %s ends at %g", name, least)
		}
	}
}

func TestCT5KeepsAVeryWeakField(t *testing.T) {
	const weak = 1e-38
	s := runTo(t, withCT5(box(0, 1, halo.Periodic, 5.0/3, func(Site) physics.Primitive { return state(1, 0, weak, 0, 0, 0, weak, 1) }, 8)), 1)
	for _, name := range []string{"B3", "v2"} {
		if got := field(t, s, name)[0]; !(math.Abs(got/weak-1) < 1e-14) {
			t.Errorf("%s has gone from %g to %g", name, weak, got)
		}
	}
}
