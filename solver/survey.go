package solver

import (
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/scheme"
)

// survey looks at a tile of the stage's result. After the last stage it also
// gathers what only Diagnostics need.
func (w *worker) survey(t block.Tile) {
	n := t.Size[0]
	for first := range t.Rows() {
		next := block.Moved(first, 1, min(1, w.Size[1]-1-first[1]))
		w.surveySpeeds(first, next, n)
		if w.plan.Last {
			w.diagnose(first, n)
			w.watchTracers(first, next, n)
		}
		w.NextRow()
	}
}

func (w *worker) diagnose(first [3]int, n int) {
	state := w.plan.Out
	e := w.path.Survey(n, w.Gas, block.Cells(state, first), w.densities)
	w.dominance = max(w.dominance, e.Dominance)
	w.Raise(scheme.MaxSquaredV, e.SquaredV)
	w.Raise(scheme.MaxMinusRho, e.MinusRho)
	w.Raise(scheme.MaxMinusP, e.MinusP)
	w.Integrate(scheme.SumEntropy, first, n, row.Part[float64](w.densities, stage.DensityEntropy))
	w.Integrate(scheme.SumFieldEnergy, first, n, row.Part[float64](w.densities, stage.DensityFieldEnergy))
	w.Integrate(scheme.SumKineticEnergy, first, n, row.Part[float64](w.densities, stage.DensityKineticEnergy))
	w.Integrate(scheme.SumMass, first, n, row.Over(state.From(first, physics.Mass)))
	w.Integrate(scheme.SumEnergy, first, n, row.Over(state.From(first, physics.Energy)))
	for axis, cells := range w.Mesh.Cells {
		w.Integrate(scheme.SumMomentum+axis, first, n, row.Over(state.From(first, physics.Momentum+axis)))
		if cells == w.Mesh.CellCount() && w.Mesh.Geometry == decomp.Cartesian {
			for _, b := range state.From(first, physics.Field+axis)[:n] {
				w.Raise(scheme.MaxNormalField, -b)
				w.Raise(scheme.MaxNormalField+1, b)
			}
		}
	}
	if w.integrand != nil {
		w.integrate(first, n)
	}
}

// surveyDivB needs the ghost cells.
func (w *worker) surveyDivB(t block.Tile) {
	n := t.Size[0]
	for first := range t.Rows() {
		divergence := w.room.DivB(w.plan.Out, first, n, first[1] > t.Start[1])
		w.path.Magnitudes(n, block.Cells(w.plan.Out, first), divergence, w.scalar)
		if w.Measures != nil {
			w.timesFinestSpacing(first, n, divergence)
		}
		w.Add(scheme.SumDivB, n, divergence)
		w.Add(scheme.SumField, n, w.scalar)
	}
}

func (w *worker) timesFinestSpacing(first [3]int, n int, values row.Row[float64]) {
	each, all := w.Paces(first)
	w.path.OverFastest(n, &each, all, values)
}

// integral returns the volume integral of what a slot has summed over cells.
func (s *Solver) integral(l scheme.Ledger, slot int) float64 {
	if s.block.Measures != nil {
		return l.Sum(slot).Value()
	}
	return l.Sum(slot).Value() * s.problem.Mesh.CellVolume()
}

// reduceRest reduces the pages of the ledger that do not travel with a stage.
func (s *Solver) reduceRest() {
	for page := 1; page < len(s.totals); page++ {
		halo.Reduce(s.comm, &s.totals[page])
	}
	s.lap(&s.timings.Reduce)
}

// adopt makes the last full survey describe the current state.
func (s *Solver) adopt(progress Progress) {
	t := s.totals
	s.rates, s.speeds = s.crossingRates(), [3]float64(t[0].Max[scheme.MaxSpeed:])
	// The margin covers the rounding of the quotient, so that the block's shape cannot matter.
	s.isDominated = s.traits.Dominant > 0 && slices.ContainsFunc(s.team.workers, func(w *worker) bool { return w.dominance > 0.99*s.traits.Dominant })
	s.now = Diagnostics{
		Progress: progress,
		Mass:     s.integral(t, scheme.SumMass), Energy: s.integral(t, scheme.SumEnergy), Entropy: s.integral(t, scheme.SumEntropy),
		FieldEnergy: s.integral(t, scheme.SumFieldEnergy), KineticEnergy: s.integral(t, scheme.SumKineticEnergy),
		MaxLorentz: 1 / math.Sqrt(1-t.Max(scheme.MaxSquaredV)), MinRho: -t.Max(scheme.MaxMinusRho), MinP: -t.Max(scheme.MaxMinusP),
	}
	for i := range s.integrals {
		s.integrals[i] = s.integral(t, scheme.SumIntegrals+i)
	}
	for axis := range s.now.Momentum {
		s.now.Momentum[axis] = s.integral(t, scheme.SumMomentum+axis)
	}
	if greatest := t.Max(scheme.MaxNormalField + 1); !math.IsInf(greatest, -1) {
		s.now.NormalField = [2]float64{-t.Max(scheme.MaxNormalField), greatest}
	}
	if over, field := s.block.OverSpacing, t.Sum(scheme.SumField).Value(); field > 0 {
		s.now.DivB = t.Sum(scheme.SumDivB).Value() / field / max(over[0], over[1], over[2])
	}
}
