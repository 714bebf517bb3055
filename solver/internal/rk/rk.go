// Package rk holds the strong-stability-preserving Runge-Kutta methods.
package rk

import (
	"math/cmplx"
	"slices"
)

// Stage is one line of a Runge-Kutta method in the form of Shu and Osher,
// out = in + Σ pull (earlier - in) + Dt Δt L(in). The earlier states are the
// start of the step and, for the last stage only, the method's middle state.
type Stage struct {
	Pulls []float64
	Dt    float64
	// IsMiddle says that in is the middle state.
	IsMiddle bool
	// Reuses is the part of in that stands for the last stage's Euler step. The pulls are convex only together with it.
	Reuses float64
}

// Method is an integrator.
type Method struct {
	Stages []Stage
	// SSP is the ratio of Δt to the longest forward Euler step that the stages amount to.
	SSP float64
}

// Names lists the methods, the default first.
func Names() []string { return []string{"ssprk54", "ssprk3"} }

// Euler is a single Euler step.
func Euler() Method { return Method{SSP: 1, Stages: []Stage{{Dt: 1}}} }

// Named returns one of them.
func Named(name string) Method {
	if name == "ssprk3" {
		return Method{SSP: 1, Stages: []Stage{
			{Dt: 1},
			{Pulls: []float64{3.0 / 4}, Dt: 1.0 / 4},
			{Pulls: []float64{1.0 / 3}, Dt: 2.0 / 3},
		}}
	}
	// Spiteri and Ruuth (2002). Their last stage repeats the Euler step of the fourth;
	// writing that through its result and the start spares keeping a third state.
	const pull4, dt4 = 0.178079954393132, 0.544974750228521
	const reuses = 0.063692468666290 / dt4
	return Method{SSP: (1 - pull4) / dt4, Stages: []Stage{
		{Dt: 0.391752226571890},
		{Pulls: []float64{0.444370493651235}, Dt: 0.368410593050371},
		{Pulls: []float64{0.620101851488403}, Dt: 0.251891774271694, IsMiddle: true},
		{Pulls: []float64{pull4}, Dt: dt4},
		{Pulls: []float64{-reuses * pull4, 0.517231671970585}, Dt: 0.226007483236906, Reuses: reuses},
	}}
}

// HasMiddle reports whether the method has a middle state.
func (m Method) HasMiddle() bool {
	return slices.ContainsFunc(m.Stages, func(s Stage) bool { return s.IsMiddle })
}

// Integral follows a number through the stages of a step. Its zero value starts at zero, as the elapsed time does.
type Integral struct {
	now     float64
	earlier [2]float64
}

// Value returns the number after the stages so far.
func (q *Integral) Value() float64 { return q.now }

// Advance takes a stage, given Δt times the rate.
func (q *Integral) Advance(s Stage, change float64) float64 {
	if s.IsMiddle {
		q.earlier[1] = q.now
	}
	step := float64(s.Dt * change)
	for k, pull := range s.Pulls {
		step += float64(pull * (q.earlier[k] - q.now))
	}
	q.now += step
	return q.now
}

// Weight returns the part of Δt for which the rates of a stage count in the step.
func (m Method) Weight(stage int) (weight float64) {
	var sum Integral
	for i, s := range m.Stages {
		change := 0.0
		if i == stage {
			change = 1
		}
		weight = sum.Advance(s, change)
	}
	return weight
}

// Backward says how a stage takes a backward Euler step after its own.
type Backward struct {
	// Dt is its part of Δt, and Share the part of its change that reaches the result of the whole step.
	Dt, Share float64
	// ToMiddle times the change must be added to the middle state, lest the next stage reuse it.
	ToMiddle float64
}

// Backward returns that of a stage. It keeps a steady state, and each stage a convex sum.
func (m Method) Backward(stage int) Backward {
	own := m.Stages[stage]
	b := Backward{Dt: own.Dt, Share: m.Weight(stage) / own.Dt}
	if stage > 0 {
		b.Dt += float64(own.Reuses * m.Stages[stage-1].Dt)
	}
	if stage+1 < len(m.Stages) && m.Stages[stage+1].Reuses > 0 {
		next := m.Stages[stage+1]
		b.Share, b.ToMiddle = b.Share-next.Reuses, -next.Reuses/next.Pulls[1]
	}
	return b
}

// StableReach returns how far the stability region extends from 0 in a direction.
func (m Method) StableReach(direction complex128) float64 {
	const resolution = 0.005
	for reach := resolution; ; reach += resolution {
		y, re, im := complex(1, 0), Integral{now: 1, earlier: [2]float64{1}}, Integral{}
		for _, s := range m.Stages {
			change := complex(reach, 0) * direction * y
			y = complex(re.Advance(s, real(change)), im.Advance(s, imag(change)))
		}
		if cmplx.Abs(y) > 1+1e-12 {
			return reach - resolution
		}
	}
}
