package solver

import (
	"rmhd/internal/block"
	"rmhd/internal/metric"
	"rmhd/internal/scheme"
	"rmhd/internal/vec"
	"rmhd/physics"
)

// surveySpeeds lets the waves of a row count in the ledger.
func (w *worker) surveySpeeds(first, next [3]int, n int) {
	cells, ahead := block.Cells(w.plan.Out, first), block.Cells(w.plan.Out, next)
	if w.lead > 0 {
		each, all := w.Paces(first)
		w.Raise(scheme.MaxRate, w.path.CrossingRate(n, w.Gas, w.Axes(), w.lead, &each, all, cells, ahead))
		return
	}
	for axis, speed := range w.path.Speeds(n, w.Gas, w.Axes(), cells, ahead) {
		w.Raise(scheme.MaxSpeed+axis, speed)
	}
}

// raiseSpeeds does the same for one cell, in a copy of the ledger's speeds.
func (s *Solver) raiseSpeeds(speeds *[3]float64, p physics.Primitive, cell [3]int) {
	var own vec.V
	for axis := range own {
		own[axis] = s.gas.SpeedBound(p, axis)
	}
	if s.traits.Lead > 0 {
		own = vec.V{scheme.MaxRate: metric.Rate(own.Each(s.block.Pace(cell)), s.traits.Lead)}
	}
	for i, speed := range own {
		speeds[i] = max(speeds[i], speed)
	}
}

// crossingRate returns the CFL number of a unit step, from the last reduction.
func (s *Solver) crossingRate() float64 {
	if s.traits.Lead > 0 {
		return max(s.totals.Max(scheme.MaxRate), 0)
	}
	rate := 0.0
	for axis, over := range s.block.OverSpacing {
		rate += max(s.totals.Max(scheme.MaxSpeed+axis), 0) * over
	}
	return rate
}
