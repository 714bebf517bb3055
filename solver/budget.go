package solver

import (
	"rmhd/halo"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
)

// EntropyRates is the semi-discrete entropy budget of a state, per unit time:
// Change + Production + Outflow is zero, up to round-off in Scale.
type EntropyRates struct {
	// Change is Σ W·dU/dt ΔV, and Scale is Σ |W·dU/dt| ΔV.
	Change, Scale float64
	// Production is what the dissipation removes, and Outflow what leaves the domain.
	Production, Outflow float64
}

// EntropyRates returns the entropy budget of the current state, without the
// limiter. All ranks must call it.
func (f *Flow) EntropyRates() EntropyRates {
	f.observe()
	halo.Reduce(f.comm, &f.totals[0])
	return EntropyRates{
		Change: f.integral(ledger.SumChange), Scale: f.integral(ledger.SumChangeScale),
		Production: f.integral(ledger.SumProduction), Outflow: f.integral(ledger.SumOutflow),
	}
}

// observe sweeps the current state without advancing it, and leaves this rank's sums in f.totals.
func (f *Flow) observe() {
	f.sweepStage(scheme.Stage{Moment: f.moment(patch.State, f.now.Time), Result: patch.Spare, Observes: true}, f.totals)
}

// entropyProduced returns what a step has produced, given its progress, while f.now is still its start. The stages' rates
// cannot tell: at a jump the first is as large as the cold cell's β, and holds only until that cell has warmed.
func (f *Flow) entropyProduced(end *Progress) float64 {
	lost := f.now.Entropy - f.integral(ledger.SumEntropy)
	return lost - (end.EntropyOutflow - f.now.EntropyOutflow) + (end.SourceEntropy - f.now.SourceEntropy)
}
