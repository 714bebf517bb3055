package survey

import (
	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
)

// Waves are the fastest of some cells.
type Waves struct {
	// Speeds holds max λ along each axis, and Rates the largest that any one cell has.
	Speeds physics.Vec3
	Rates  metric.Rates
}

// See takes in a state, in a cell with the given paces.
func (w *Waves) See(gas physics.Gas, state physics.Primitive, paces physics.Vec3) {
	for axis, speed := range w.Speeds {
		w.Speeds[axis] = max(speed, gas.SpeedBound(state, axis))
	}
	w.Rates = w.Rates.Max(stage.WaveRates(gas, len(paces), paces, state))
}

// For returns the rates that a scheme's step follows. One that takes none per cell has a uniform mesh, with the given paces.
func (w *Waves) For(needs scheme.Needs, paces physics.Vec3) metric.Rates {
	if needs.RatesPerCell {
		return w.Rates
	}
	return metric.RatesOf(w.Speeds.Each(paces).Rounded())
}

// Enter lets the waves count in a ledger.
func (w *Waves) Enter(l ledger.Ledger) {
	for axis, speed := range w.Speeds {
		l.Raise(ledger.MaxSpeed+axis, speed)
	}
	l.Raise(ledger.MaxRateSum, w.Rates.Sum)
	l.Raise(ledger.MaxRateLargest, w.Rates.Largest)
	l.Raise(ledger.MaxRateDiagonal, w.Rates.Diagonal)
}

// Waves returns those of a ledger. Their Rates are the ones that the scheme's step follows.
func (s *Survey) Waves(l ledger.Ledger) (w Waves) {
	at := func(slot int) float64 { return max(l.Max(slot), 0) }
	for axis := range w.Speeds {
		w.Speeds[axis] = at(ledger.MaxSpeed + axis)
	}
	w.Rates = metric.Rates{Sum: at(ledger.MaxRateSum), Largest: at(ledger.MaxRateLargest), Diagonal: at(ledger.MaxRateDiagonal)}
	w.Rates = w.For(s.needs, s.set.OverSpacing)
	return w
}

// seeWaves finds only what the scheme's step follows.
func (s *Survey) seeWaves(on *team.Thread, line, next patch.Line) {
	var w Waves
	if here, ahead := line.States(s.Register), next.States(s.Register); s.needs.RatesPerCell {
		each, all := line.Paces(line.First)
		w.Rates = on.Kernels.CrossingRates(line.N, line.Gas, line.Axes(), &each, all, here, ahead)
	} else {
		w.Speeds = on.Kernels.Speeds(line.N, line.Gas, line.Axes(), here, ahead)
	}
	w.Enter(on.Ledger)
}
