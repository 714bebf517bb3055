package tracers

import (
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// swapper brings a tied tracer back to its range. The cells that have strayed swap some gas with those where the tracer is mixed.
// That is linear in all the tied tracers, so it keeps their relations and totals, and takes none of them out of its range.
type swapper struct {
	*crew

	tracer int
	tied   [Most]bool
	within [2]float64
	// pooled is the field of the Offers that is being summed.
	pooled int
	// The strays take in the mixed cells' gas, and these the strays' gas. A mixed cell swaps the part even + rate × its offer.
	mixed, stray [Most]float64
	even, rate   float64
}

// swap takes minus the least value that the tracer has, and the greatest. It does nothing,
// and reports false, if no gas lies far enough inside the range.
func (s *swapper) swap(tracer int, tied [Most]bool, within, held [2]float64) bool {
	// So faint a tracer has only its rounding to mend, and would have whole cells swapped for that.
	const faint = 1e-11
	isInside := func(y float64) bool { return min(y-within[0], within[1]-y) > faint*size(within) }
	below, above := max(0, held[0]+within[0]), max(0, held[1]-within[1])

	s.tracer, s.tied, s.within, s.pooled, s.even = tracer, tied, within, stage.OfferMixed, 0
	var offered, needed float64
	if s.mixed, offered = s.mixture((*pooling)(s)); isInside(s.mixed[tracer]) {
		s.pooled = stage.OfferStray
		if s.stray, needed = s.mixture((*pooling)(s)); needed == 0 {
			return true
		}
		// The strays' gas must not take a mixed cell out of the range.
		deepest := min((within[1]-within[0])/2, held[1]-within[0], within[1]+held[0])
		if s.rate = needed / offered; s.rate*(deepest+max(below, above)) <= 1 {
			s.team.Run((*swapping)(s), nil)
			return true
		}
	}
	// The mixed cells have too little, so every cell takes the same part of the mean.
	mean := s.means()
	if !isInside(mean[tracer]) {
		return false
	}
	s.mixed, s.stray, s.rate = mean, mean, 0
	s.within = [2]float64{-largest, largest} // so that no cell counts as a stray besides
	s.even = max(below/(mean[tracer]-within[0]+below), above/(within[1]-mean[tracer]+above))
	s.team.Run((*swapping)(s), nil)
	return true
}

// The swapper's two jobs.
type (
	pooling  swapper
	swapping swapper
)

func (s *pooling) Do(on *team.Thread, tile patch.Tile) {
	r := &s.rooms[on.Number]
	for line := range tile.Lines() {
		on.Kernels.Offer(line.N, s.within, s.mixed[s.tracer], massOf(line), carried(line, s.tracer), r.offers)
		for i := range line.Tracers + 1 {
			if i == line.Tracers || s.tied[i] {
				on.Kernels.Weigh(line.N, row.Part[float64](r.offers, s.pooled), 1, carried(line, i), r.product)
				on.Integrate(r.Sum(i), line, r.product)
			}
		}
	}
}

func (s *swapping) Do(on *team.Thread, tile patch.Tile) {
	r := &s.rooms[on.Number]
	for line := range tile.Lines() {
		on.Kernels.Offer(line.N, s.within, s.mixed[s.tracer], massOf(line), carried(line, s.tracer), r.offers)
		for i := range line.Tracers {
			if s.tied[i] {
				deal := stage.Deal{Mixed: s.mixed[i], Stray: s.stray[i], Even: s.even, Rate: s.rate}
				on.Kernels.Swap(line.N, deal, r.offers, massOf(line), carried(line, i))
			}
		}
	}
}
