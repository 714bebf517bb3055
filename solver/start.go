package solver

import (
	"fmt"
	"math"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/scheme"
)

// start evaluates and checks the initial state.
func (s *Solver) start() error {
	s.lightRate = s.traits.StepRule.Critical(s.problem.Metric().LightRates())
	for _, w := range s.team.workers {
		w.held.clear()
	}
	s.team.run(func(w *worker, t block.Tile) {
		for first := range t.Rows() {
			for i := range t.Size[0] {
				if s.initialise(w, block.Moved(first, 0, i)) != nil {
					w.Fail(block.Moved(first, 0, i))
					return
				}
			}
		}
	}, s.tiles, nil)
	err := s.blame(func(cell [3]int) error {
		return fmt.Errorf("the initial state at %s: %w", s.position(s.site(cell, 0)), s.initialise(s.team.workers[0], cell))
	})
	if err == nil {
		s.given.clear()
		err = s.resume(s.firstProgress())
	}
	if err == nil && len(s.problem.Tracers) > 0 {
		progress := s.now.Progress
		s.keepTracersInRange(&progress)
		s.adopt(progress)
	}
	if err == nil {
		err = s.project()
	}
	if step, rate := s.problem.Stepping.FixedStep, s.traits.StepRule.Critical(s.rates); err == nil && step*rate > s.lastingCFL {
		// Both are rounded away from the limit, so that the step which is offered is accepted.
		unit := math.Pow(10, math.Floor(math.Log10(s.lastingCFL/rate))-2)
		err = fmt.Errorf("a fixed step of %g is unstable: it means a CFL number of %.2f, and the limit is %.2f, or a step of %.3g",
			step, math.Ceil(100*step*rate)/100, s.lastingCFL, unit*math.Floor(s.lastingCFL/rate/unit))
	}
	return err
}

func (s *Solver) initialise(w *worker, at [3]int) error {
	site, state := s.site(at, 0), s.block.State
	cell, err := s.gas.Admit(s.problem.Initial(site))
	block.Cells(state, at).Set(0, cell)
	for i := 0; i < len(s.problem.Tracers) && err == nil; i++ {
		var y float64
		y, err = s.problem.Tracers[i].value(s.problem.Tracers[i].Initial, site)
		state.From(at, scheme.FirstTracer+i)[0] = cell.U[physics.Mass] * y
		w.held.see(i, [2]float64{-y, y})
	}
	return err
}

// firstProgress gives the tracers the range of their initial values.
func (s *Solver) firstProgress() (p Progress) {
	for i := range s.problem.Tracers {
		totals := halo.Totals{Max: [len(halo.Totals{}.Max)]float64{math.Inf(-1), math.Inf(-1)}}
		for _, w := range s.team.workers {
			totals.Max[0], totals.Max[1] = max(totals.Max[0], w.held[i][0]), max(totals.Max[1], w.held[i][1])
		}
		halo.Reduce(s.comm, &totals)
		p.TracerRange[i] = [2]float64{-totals.Max[0], totals.Max[1]}
	}
	return p
}

// resume makes the cells of the block the current state.
func (s *Solver) resume(progress Progress) error {
	s.refresh(&progress)
	s.timings = Timings{}
	s.Signal(s.signals) // they are for the next Step to report
	s.adopt(progress)
	return halo.Agree(s.comm, s.inletError)
}

// refresh fills the ghost cells of the current state, and surveys it.
func (s *Solver) refresh(progress *Progress) {
	s.ranges = progress.TracerRange
	s.plan = scheme.Plan{Out: s.block.State, Last: true, TracerRange: s.ranges[:]}
	s.swept.Clear()
	s.settle(progress.Time)
	s.collect()
	s.reduceRest()
}

// site locates a cell of the block in the mesh.
func (s *Solver) site(cell [3]int, t float64) Site { return siteOf(s.block, cell, t) }

func siteOf(b *block.Block, cell [3]int, t float64) Site {
	m, cell := &b.Mesh, b.InMesh(cell)
	return Site{Cell: cell, X: m.Center(0, cell[0]), Y: m.Center(1, cell[1]), Z: m.Center(2, cell[2]), T: t}
}
