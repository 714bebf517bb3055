// Package implicit takes backward Euler steps of stiff sources, a line of cells at a time. The formulas are in package stiff.
package implicit

import (
	"slices"
	"unsafe"

	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/kernel/formulas/stiff"
	"rmhd/solver/internal/kernel/generated/stagerows"
	"rmhd/solver/internal/kernel/generated/stiffrows"
)

// Line is the cells that take a step.
type Line struct {
	Cells row.Span[physics.Cell]
	// Now describes them, and Before the states from which the fluxes have led to them.
	Now, Before row.Row[stage.Values]
	// Pushed and Heated are positive where that source is to act. Held is 1 where a cell is to get back its temperature.
	Pushed, Heated, Held row.Row[float64]
	// Dt is the length of each cell's step.
	Dt row.Row[float64]
	// Weights are the factors of the force, which differ from 1 beside walls.
	Weights row.Row[physics.Vec3]
	// Supply takes what the sources add.
	Supply row.Row[stage.Supply]
}

// Stepper serves one thread.
type Stepper struct {
	gas            physics.Gas
	stages         stagerows.Path
	kernels        stiffrows.Path
	force, heating cells.Func
	// shown has the places and the tracers of the line, and its Fixed the trials.
	shown *cells.Describer
	dst   [3][]float64

	rate      row.Row[float64]
	heat      row.Row[stiff.Heating]
	push      row.Row[stiff.Pushing]
	residuals [4]row.Row[physics.Vec3]
	transients
}

// The places of the fields Pending.
const (
	heatPending = int(unsafe.Offsetof(stiff.Heating{}.Pending) / 8)
	pushPending = int(unsafe.Offsetof(stiff.Pushing{}.Pending) / 8)
)

// New takes a thread's sources, of which one may be nil. Before a step, the Describer must have described the line.
func New(gas physics.Gas, path stagerows.Path, force, heating cells.Func, shown *cells.Describer) *Stepper {
	s := &Stepper{gas: gas, stages: path, kernels: stiffrows.Path(path), force: force, heating: heating, shown: shown}
	row.Lay(func(a *row.Arena) {
		s.take(a)
		row.Take(a, &s.push)
		row.Take(a, &s.heat)
		row.Take(a, &s.residuals[0], &s.residuals[1], &s.residuals[2], &s.residuals[3])
		row.Take(a, &s.rate)
	})
	return s
}

// Step takes a backward Euler step that ends at a time.
func (s *Stepper) Step(line *Line, time float64) {
	n := len(s.shown.X)
	s.shown.First.T = time
	for k := range row.Fields[stage.Supply]() {
		clear(line.Supply.Values(k, n))
	}
	if s.force != nil && slices.Max(line.Pushed.Values(0, n)) > 0 {
		s.stepForce(n, line)
	}
	if s.heating != nil && slices.Max(line.Heated.Values(0, n)) > 0 {
		s.stepHeat(n, line)
	}
}

// Rates returns the heating at some values.
func (s *Stepper) Rates(values row.Row[stage.Values]) []float64 {
	s.shown.Show(values)
	s.dst[0] = s.rate.Values(0, len(s.shown.X))
	s.heating(&s.shown.Line, s.dst[:1])
	return s.dst[0]
}

func (s *Stepper) stepHeat(n int, line *Line) {
	trial := s.shown.Fixed
	s.Rates(line.Now)
	s.kernels.BeginHeat(n, s.gas, line.Dt, line.Heated, line.Held, s.rate, line.Cells, line.Before, line.Now, trial, s.heat)
	for slices.Contains(s.heat.Values(heatPending, n), 1) {
		s.Rates(trial)
		s.kernels.TakeHeat(n, line.Dt, s.rate, line.Now, trial, s.heat)
	}
	s.kernels.FinishHeat(n, s.gas, s.heat, trial, line.Now, line.Cells, line.Supply)
}

func (s *Stepper) stepForce(n int, line *Line) {
	const mostRounds = 20
	r, pending := &s.residuals, s.push.Values(pushPending, n)
	s.shown.Show(s.shown.Fixed)
	s.kernels.BeginPush(n, s.gas, line.Pushed, line.Now, s.push)
	for round := 0; round < mostRounds && slices.Contains(pending, stiff.NeedsRound); round++ {
		for k, axis := range [...]physics.Vec3{{}, {0: 1}, {1: 1}, {2: 1}} {
			s.findResidual(n, line, axis, r[k])
		}
		s.kernels.Aim(n, r[0], r[1], r[2], r[3], s.push)
		for slices.Contains(pending, stiff.Searches) {
			s.findResidual(n, line, physics.Vec3{}, r[0])
			s.kernels.TakePush(n, r[0], line.Now, s.push)
		}
	}
	s.kernels.FinishPush(n, s.gas, line.Pushed, s.push, line.Before, line.Now, line.Cells, line.Supply)
}

func (s *Stepper) findResidual(n int, line *Line, axis physics.Vec3, residual row.Row[physics.Vec3]) {
	s.kernels.TryPush(n, s.gas, axis, line.Now, s.shown.Fixed, s.push)
	s.force(&s.shown.Line, cells.Components(&s.dst, residual, n))
	s.kernels.Residual(n, line.Dt, line.Weights, s.push, residual)
}
