package solver

import (
	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/scheme"
)

// surveySpeeds lets the waves of a row count in the ledger.
func (w *worker) surveySpeeds(first, next [3]int, n int) {
	cells, ahead := block.Cells(w.plan.Out, first), block.Cells(w.plan.Out, next)
	if w.ratesPerCell {
		each, all := w.Paces(first)
		rates := w.path.CrossingRates(n, w.Gas, w.Axes(), &each, all, cells, ahead)
		w.Raise(scheme.MaxRateSum, rates.Sum)
		w.Raise(scheme.MaxRateLargest, rates.Largest)
		w.Raise(scheme.MaxRateDiagonal, rates.Diagonal)
		return
	}
	for axis, speed := range w.path.Speeds(n, w.Gas, w.Axes(), cells, ahead) {
		w.Raise(scheme.MaxSpeed+axis, speed)
	}
}

// raiseSpeeds does the same for one cell, in a copy of the ledger's speeds.
func (s *Solver) raiseSpeeds(speeds *[3]float64, p physics.Primitive, cell [3]int) {
	var own physics.Vec3
	for axis := range own {
		own[axis] = s.gas.SpeedBound(p, axis)
	}
	if s.traits.RatesPerCell {
		rates := stage.WaveRates(s.gas, len(own), s.block.Pace(cell), p)
		own = physics.Vec3{scheme.MaxRateSum: rates.Sum, scheme.MaxRateLargest: rates.Largest, scheme.MaxRateDiagonal: rates.Diagonal}
	}
	for i, speed := range own {
		speeds[i] = max(speeds[i], speed)
	}
}

// crossingRates returns those of the last reduction.
func (s *Solver) crossingRates() metric.Rates {
	maxima := physics.Vec3(s.totals[0].Max[scheme.MaxSpeed:])
	for i := range maxima {
		maxima[i] = max(maxima[i], 0)
	}
	if s.traits.RatesPerCell {
		return metric.Rates{Sum: maxima[scheme.MaxRateSum], Largest: maxima[scheme.MaxRateLargest], Diagonal: maxima[scheme.MaxRateDiagonal]}
	}
	return metric.RatesOf(maxima.Each(s.block.OverSpacing).Rounded())
}
