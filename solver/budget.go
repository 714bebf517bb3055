package solver

import (
	"math"

	"rmhd/halo"
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/row"
	"rmhd/physics"
)

// tallyProduction adds up the entropy that the faces in w.rate remove.
func (w *worker) tallyProduction(first [3]int, n int) {
	if w.stencil == nil {
		return
	}
	w.path.Accumulate(n, row.Part[float64](w.rate, kernel.RateProduction), &w.totals.Sum[sumProduction])
	if w.plan.productionMap != nil {
		target := w.plan.productionMap[flatten(first, w.block.Size):]
		for i, production := range w.rate.Values(kernel.RateProduction, n) {
			target[i] += production
		}
	}
}

// tallyOutflow adds up the numerical entropy flux, eq. (ES2kQ), through those
// faces of a row that lie on a boundary of the domain.
func (w *worker) tallyOutflow(c *crossing) {
	for side, open := range w.onBoundary[c.axis] {
		// How far the boundary lies beyond the first face.
		lane, n := side*w.block.Size[c.axis]-1-c.left[c.axis], c.n
		if c.axis == 0 {
			n = 1
		}
		if !open || lane < 0 || lane > c.n-n {
			continue
		}
		weight, flux := float64(2*side-1)*w.overSpacing[c.axis], w.scalars[0]
		cell := func(offset int) row.Row[physics.Point] { return c.cells[w.depth-1+offset].Shift(lane) }
		w.path.DissipatedEntropy(n, weight, cell(0), cell(1), w.loss.Shift(lane), flux)
		for r, i := 1, 0; r <= w.reach; r++ {
			for left := 1 - r; left <= 0; left, i = left+1, i+1 {
				w.path.AddPairEntropy(n, c.axis, weight*w.alpha[r-1], cell(left), cell(left+r), c.pairs[i].Shift(lane), flux)
			}
		}
		w.path.Accumulate(n, flux, &w.totals.Sum[sumOutflow])
	}
}

// observe sweeps the current state without advancing it, and returns this rank's totals.
func (s *Solver) observe(productionMap []float64) halo.Totals {
	in := s.registers[0]
	s.plan = sweepPlan{in: in, out: s.registers[1], earlier: [2]*halo.Grid{in, in}, finish: (*worker).tallyEntropyChange, productionMap: productionMap}
	totals := emptyTotals()
	s.team.run((*worker).sweep, s.tiles, &totals)
	return totals
}

func (w *worker) tallyEntropyChange(_ [3]int, n int, points row.Row[physics.Point]) {
	change := w.scalars[0]
	w.path.EntropyChange(n, points, w.rate, change)
	w.path.Accumulate(n, change, &w.totals.Sum[sumEntropy])
	values := change.Values(0, n)
	for i := range values {
		values[i] = math.Abs(values[i])
	}
	w.path.Accumulate(n, change, &w.totals.Sum[sumChangeScale])
}

// EntropyRates returns the entropy budget of the current state, without the
// limiter. All ranks must call it.
func (s *Solver) EntropyRates() EntropyRates {
	totals := s.observe(nil)
	halo.Reduce(s.comm, &totals)
	return EntropyRates{
		Change: s.integral(&totals, sumEntropy), Scale: s.integral(&totals, sumChangeScale),
		Production: s.integral(&totals, sumProduction), Outflow: s.integral(&totals, sumOutflow),
	}
}
