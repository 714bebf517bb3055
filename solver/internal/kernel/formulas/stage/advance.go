// Package stage holds the formulas that every scheme shares: the Runge-Kutta
// stage, and the survey of a state.
package stage

import "rmhd/physics"

// Mix is one Runge-Kutta stage: out = in + Σ Pull (earlier - in) + Dt dU/dt.
// In this form a constant state stays constant, whatever the coefficients.
type Mix struct {
	Pull [2]float64
	Dt   float64
}

// Advance takes a stage that draws on the given number of earlier states.
//
//kernel:rows earlier=0..2
func Advance(earlier int, mix Mix, change *physics.State, in, first, second, out *physics.Cell) {
	for k, dU := range change {
		out.U[k] = mix.Apply(earlier, in.U[k], first.U[k], second.U[k], dU)
	}
}

// Apply takes the stage for one number.
func (mix Mix) Apply(earlier int, in, first, second, rate float64) float64 {
	step := mix.Dt * rate
	if earlier > 0 {
		step += mix.Pull[0] * (first - in)
	}
	if earlier > 1 {
		step += mix.Pull[1] * (second - in)
	}
	return in + step
}
