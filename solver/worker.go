package solver

import (
	"rmhd/internal/block"
	"rmhd/internal/kernel/formulas/stage"
	"rmhd/internal/kernel/generated/stagerows"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
	"rmhd/physics"
)

// worker is one thread at work on a block.
type worker struct {
	scheme.Setting
	room scheme.Room
	path stagerows.Path
	// plan belongs to the solver, which changes it only between tasks.
	plan *scheme.Plan

	// dominance is the largest |B|²/ξ that the last survey has seen.
	dominance float64

	densities row.Row[stage.Densities]
	scalar    row.Row[float64]
}

func newWorker(f family, setting scheme.Setting, plan *scheme.Plan) *worker {
	w := &worker{Setting: setting, room: f.NewRoom(setting), path: stagerows.Path(setting.Path), plan: plan}
	row.Allocate(&w.densities)
	row.Allocate(&w.scalar)
	return w
}

func (w *worker) sweep(t block.Tile) { w.room.Rates(t, w.plan, w) }

// Take advances a row by the Runge-Kutta stage, and recovers its ξ.
func (w *worker) Take(first [3]int, n int, change row.Row[physics.State]) {
	p := w.plan
	if p.Observe {
		return
	}
	w.path.Advance(n, p.NumEarlier, p.Mix, change, block.Cells(p.In, first),
		block.Cells(p.Earlier[0], first), block.Cells(p.Earlier[1], first), block.Cells(p.Out, first))
	w.room.Recover(first, n, change, p)
}
