package solver

import (
	"math"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

func pushed(p Problem, profile func(Site) float64) Problem {
	p.Scheme.Name = CT5
	p.Sources.Force = perCell(func(at Site, _ physics.Primitive) physics.Vec3 { return physics.Vec3{0, 0, 1e-4 * profile(at)} })
	return p
}

func pulse(from, to float64) func(Site) float64 {
	return func(at Site) float64 {
		if from < at.T && at.T < to {
			return 1
		}
		return 0
	}
}

func TestSamplingFindsWhatFunctionsDoInTime(t *testing.T) {
	for integral, profile := range map[float64]func(Site) float64{
		0.03: pulse(0.6, 0.63), 0.1: pulse(0, 0.1),
		(1 - math.Cos(60)) / 60: func(at Site) float64 { return math.Sin(60 * at.T) },
		0.01 * math.SqrtPi:      func(at Site) float64 { return math.Exp(-1e4 * (at.T - 0.4) * (at.T - 0.4)) },
	} {
		d := runTo(t, pushed(uniformGas(state(1, 0, 0, 0, 0, 0, 0, 1e-4)), profile), 1).now
		if got := d.Momentum[2] / 1e-4; !(math.Abs(got/integral-1) < 0.002) || d.Step > 300 {
			t.Errorf("%d steps give %g, want %g", d.Step, got, integral)
		}
	}
}

func TestStepsThatFollowTimeAreTheSameOnAnyPatchesAndAllocateNothing(t *testing.T) {
	p := box(0, 1, halo.Outflow, 5.0/3, func(Site) physics.Primitive { return state(1, 0, 0, 0, 0, 0, 0, 1e-4) }, 14, 11)
	p = pushed(p, func(at Site) float64 { return math.Sin(90 * at.T * at.X * at.Y) })
	p.Inlets[1][1] = Inlet{
		State: func(Site) physics.Primitive { return state(1, 0, -0.5, 0, 0, 0, 0, 1e-4) },
		Where: func(at Site) bool { return at.X > 0.5 && pulse(0.01, 0.015)(at) > 0 },
	}
	history := requireSameOnAnyPatches(t, "a pulse", p, 6).history
	if math.Abs(history[1].Time-0.01) > 1e-15 || math.Abs(history[2].Time-0.015) > 1e-15 {
		t.Errorf("the first steps end at %v and %v", history[1].Time, history[2].Time)
	}
	s := start(t, p, Options{})
	takeSteps(t, s, 4)
	if n := testing.AllocsPerRun(3, func() { takeSteps(t, s, 1) }); n != 0 {
		t.Errorf("%v allocations in a step", n)
	}
}
