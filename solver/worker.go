package solver

import (
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/kernel/generated/stagerows"
	"rmhd/solver/internal/scheme"
)

// worker is one thread at work on a block.
type worker struct {
	scheme.Setting
	room scheme.Room
	path stagerows.Path
	// plan belongs to the solver, which changes it only between tasks.
	plan         *scheme.Plan
	start        *halo.Grid
	ratesPerCell bool

	// dominance is the largest |B|²/ξ that the last survey has seen.
	dominance float64

	held    tracerWatch
	mending *tracerMending
	cells   *describer
	// These are nil unless the problem needs them.
	sources   *sourcer
	integrand *integrand

	densities row.Row[stage.Densities]
	excess    row.Row[stage.Excess]
	scalar    row.Row[float64]
}

func (s *Solver) newWorker(f family, tally *scheme.Tally) *worker {
	p := &s.problem
	setting := scheme.Setting{
		Block: s.block, Tally: tally, Path: s.path, Gas: s.gas,
		Tracers: len(p.Tracers), Sourced: p.Sources.any(), Cooled: p.Sources.Heating != nil,
	}
	w := &worker{
		Setting: setting, room: f.NewRoom(setting), path: stagerows.Path(s.path), plan: &s.plan, start: s.kept[0], mending: &s.mending,
		ratesPerCell: s.traits.RatesPerCell, sources: newSourcer(p.Sources), integrand: newIntegrand(p), cells: newDescriber(len(p.Tracers)),
	}
	row.Allocate(&w.densities)
	row.Allocate(&w.excess)
	row.Allocate(&w.scalar)
	return w
}

func (w *worker) sweep(t block.Tile) { w.room.Rates(t, w.plan, w) }

// Take adds the sources to a row, advances it by the Runge-Kutta stage, and recovers its ξ.
func (w *worker) Take(first [3]int, n int, change row.Row[physics.State], production row.Row[float64]) {
	p := w.plan
	if p.Observe {
		return
	}
	if w.sources != nil {
		w.addSources(first, n, change, production)
	}
	w.path.Advance(n, p.NumEarlier, p.Mix, change, block.Cells(p.In, first),
		block.Cells(p.Earlier[0], first), block.Cells(p.Earlier[1], first), block.Cells(p.Out, first))
	if p.Keep != nil {
		w.copyRow(p.Keep, p.In, first, n)
	}
	w.room.Recover(first, n, change, p)
}
