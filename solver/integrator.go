package solver

import (
	"math/cmplx"
	"slices"
)

// rkStage is one line of a Runge-Kutta method in the form of Shu and Osher,
// out = in + Σ pull (earlier - in) + dt Δt L(in). The earlier states are the
// start of the step and, for the last stage only, the method's middle state.
type rkStage struct {
	pulls []float64
	dt    float64
	// isMiddle says that in is the middle state.
	isMiddle bool
}

type integrator struct {
	stages []rkStage
	// ssp is the ratio of Δt to the longest forward Euler step that the stages amount to.
	ssp float64
}

func integratorNamed(name string) integrator {
	if name == "ssprk3" {
		return integrator{ssp: 1, stages: []rkStage{
			{dt: 1},
			{pulls: []float64{3.0 / 4}, dt: 1.0 / 4},
			{pulls: []float64{1.0 / 3}, dt: 2.0 / 3},
		}}
	}
	// Spiteri and Ruuth (2002). Their last stage repeats the Euler step of the fourth;
	// writing that through its result and the start spares keeping a third state.
	const pull4, dt4 = 0.178079954393132, 0.544974750228521
	return integrator{ssp: (1 - pull4) / dt4, stages: []rkStage{
		{dt: 0.391752226571890},
		{pulls: []float64{0.444370493651235}, dt: 0.368410593050371},
		{pulls: []float64{0.620101851488403}, dt: 0.251891774271694, isMiddle: true},
		{pulls: []float64{pull4}, dt: dt4},
		{pulls: []float64{-0.063692468666290 / dt4 * pull4, 0.517231671970585}, dt: 0.226007483236906},
	}}
}

func (m integrator) hasMiddle() bool {
	return slices.ContainsFunc(m.stages, func(s rkStage) bool { return s.isMiddle })
}

// course follows a single number through the stages of a step.
type course[T float64 | complex128] struct {
	now     T
	earlier [2]T
}

// advance takes a stage, given Δt L(now).
func (c *course[T]) advance(s rkStage, change T, scale func(float64, T) T) T {
	if s.isMiddle {
		c.earlier[1] = c.now
	}
	step := scale(s.dt, change)
	for k, pull := range s.pulls {
		step += scale(pull, c.earlier[k]-c.now)
	}
	c.now += step
	return c.now
}

// integral follows a quantity that starts a step at zero, such as the time.
type integral course[float64]

func (q *integral) advance(s rkStage, change float64) float64 {
	return (*course[float64])(q).advance(s, change, func(a, x float64) float64 { return a * x })
}

// weight returns the part of Δt for which the rates of a stage count in the step.
func (m integrator) weight(stage int) (weight float64) {
	var sum integral
	for i, s := range m.stages {
		change := 0.0
		if i == stage {
			change = 1
		}
		weight = sum.advance(s, change)
	}
	return weight
}

// stableReach returns how far the stability region extends from 0 in a direction.
func (m integrator) stableReach(direction complex128) float64 {
	const resolution = 0.005
	for reach := resolution; ; reach += resolution {
		y := course[complex128]{now: 1, earlier: [2]complex128{1}}
		for _, s := range m.stages {
			y.advance(s, complex(reach, 0)*direction*y.now, func(a float64, x complex128) complex128 { return complex(a, 0) * x })
		}
		if cmplx.Abs(y.now) > 1+1e-12 {
			return reach - resolution
		}
	}
}
