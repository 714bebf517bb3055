package solver

import "math/cmplx"

// rkStage is one line of a Runge-Kutta method in the form of Shu and Osher,
// out = in + Σ pull (earlier - in) + dt Δt L(in), where each state is a register.
// Register 0 holds the start of the step and is never written, and no stage
// writes what it reads: so a stage, or the whole step, can be taken again.
type rkStage struct {
	in, out int
	earlier []pull
	dt      float64
}

type pull struct {
	register int
	weight   float64
}

// mostRegisters is the most states that any integrator holds at once.
const mostRegisters = 4

type integrator struct {
	stages []rkStage
	// ssp is the ratio of Δt to the longest forward Euler step that the stages amount to.
	ssp float64
}

func integratorNamed(name string) integrator {
	if name == "ssprk3" {
		return integrator{ssp: 1, stages: []rkStage{
			{0, 1, nil, 1},
			{1, 2, []pull{{0, 3.0 / 4}}, 1.0 / 4},
			{2, 1, []pull{{0, 1.0 / 3}}, 2.0 / 3},
		}}
	}
	// Spiteri and Ruuth (2002). Their last stage repeats the Euler step of the
	// fourth; writing that through registers 0 and 3 spares a fifth register.
	const pull4, dt4 = 0.178079954393132, 0.544974750228521
	return integrator{ssp: (1 - pull4) / dt4, stages: []rkStage{
		{0, 1, nil, 0.391752226571890},
		{1, 2, []pull{{0, 0.444370493651235}}, 0.368410593050371},
		{2, 1, []pull{{0, 0.620101851488403}}, 0.251891774271694},
		{1, 3, []pull{{0, pull4}}, dt4},
		{3, 1, []pull{{0, -0.063692468666290 / dt4 * pull4}, {2, 0.517231671970585}}, 0.226007483236906},
	}}
}

func (m integrator) registers() int {
	n := 0
	for _, s := range m.stages {
		n = max(n, s.out+1)
	}
	return n
}

// applyStage takes a stage for a single number, given Δt L(in).
func applyStage[T float64 | complex128](s rkStage, registers *[mostRegisters]T, change T, scale func(float64, T) T) T {
	in := registers[s.in]
	step := scale(s.dt, change)
	for _, p := range s.earlier {
		step += scale(p.weight, registers[p.register]-in)
	}
	registers[s.out] = in + step
	return registers[s.out]
}

// integral follows a quantity that starts a step at zero, such as the time.
type integral [mostRegisters]float64

func (q *integral) advance(s rkStage, change float64) float64 {
	return applyStage(s, (*[mostRegisters]float64)(q), change, func(a, x float64) float64 { return a * x })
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
		registers, last := [mostRegisters]complex128{1}, complex128(1)
		for _, s := range m.stages {
			last = applyStage(s, &registers, complex(reach, 0)*direction*registers[s.in],
				func(a float64, x complex128) complex128 { return complex(a, 0) * x })
		}
		if cmplx.Abs(last) > 1+1e-12 {
			return reach - resolution
		}
	}
}
