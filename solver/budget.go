package solver

import (
	"rmhd/halo"
	"rmhd/solver/internal/scheme"
)

// observe sweeps the current state without advancing it, and leaves this rank's sums in s.swept.
func (s *Solver) observe(productionMap []float64) {
	in := s.block.State
	s.plan = scheme.Plan{In: in, Out: s.block.Spare, Earlier: [2]*halo.Grid{in, in}, TracerRange: s.now.TracerRange[:], Observe: true, ProductionMap: productionMap}
	s.anchorInlets(s.now.Time)
	s.swept.Clear()
	s.team.run((*worker).sweep, s.tiles, s.swept)
}

// EntropyRates returns the entropy budget of the current state, without the
// limiter. All ranks must call it.
func (s *Solver) EntropyRates() EntropyRates {
	s.observe(nil)
	halo.Reduce(s.comm, &s.swept[0])
	return EntropyRates{
		Change: s.integral(s.swept, scheme.SumEntropy), Scale: s.integral(s.swept, scheme.SumChangeScale),
		Production: s.integral(s.swept, scheme.SumProduction), Outflow: s.integral(s.swept, scheme.SumOutflow),
	}
}
