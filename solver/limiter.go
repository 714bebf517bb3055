package solver

import (
	"rmhd/halo"
)

// limiter keeps every stage admissible by changing face fluxes only.
//
// A cell that fails asks its faces for a share of the first-order
// Lax-Friedrichs flux, and for a larger one each time that it fails again. All
// cells ask in step, round by round, so the outcome does not depend on the
// blocks. Its arrays are allocated when a cell first fails.
type limiter struct {
	shares    *halo.Grid
	exchanger *halo.Exchanger
	// counts holds in how many stages each cell asked, in the accepted step and
	// in the one being tried.
	counts, trying    []uint8
	counted, isTrying bool

	patchCount [3]int
	isStale    []bool
	stale      []tile
}

// limiterBytes is what the limiter needs for each cell, beside the shares.
const limiterBytes = 2

// patchSize is the grain in which a stage is computed again.
func patchSize() [3]int { return [3]int{16, 8, 8} }

// firstShare is what a cell asks for at first; it doubles with each failure.
const firstShare = 0.25

func sharesShape(state halo.Shape) halo.Shape {
	shape := halo.Shape{Size: state.Size, Fields: 1}
	for axis, depth := range state.Ghost {
		shape.Ghost[axis] = min(depth, 1)
	}
	return shape
}

func (s *Solver) allocateLimiter() {
	l := &s.limiter
	if l.shares != nil {
		return
	}
	l.shares = halo.NewGrid(sharesShape(s.registers[0].Shape))
	l.exchanger = halo.NewExchanger(s.comm, s.layout, s.problem.Boundaries, l.shares.Shape, [3][]int{})
	l.counts, l.trying = make([]uint8, s.block.CellCount()), make([]uint8, s.block.CellCount())
	for axis, size := range patchSize() {
		l.patchCount[axis] = ceilDiv(s.block.Size[axis], size)
	}
	l.isStale = make([]bool, l.patchCount[0]*l.patchCount[1]*l.patchCount[2])
}

func (l *limiter) startStep() {
	if l.isTrying {
		clear(l.trying)
	}
	l.isTrying = false
}

func (l *limiter) acceptStep() {
	l.counts, l.trying, l.counted, l.isTrying = l.trying, l.counts, l.isTrying, l.counted
}

// limit mends the stage in s.plan, whose failed cells the workers hold. It
// reports false if a cell fails with first-order fluxes on all its faces; the
// workers then hold those cells.
func (s *Solver) limit(a *attempt) bool {
	defer s.lap(&s.timings.Limiter)
	s.allocateLimiter()
	l := &s.limiter
	l.shares.Clear()
	l.isTrying = true
	// The proof of admissibility needs the speed of light, and Σ Δt/Δx below 1 in
	// each Euler step. With a longer step we take the speed that it allows.
	s.plan.shares = l.shares
	s.plan.lowSpeed = min(1, s.integrator.ssp/(a.dt*(s.overSpacing[0]+s.overSpacing[1]+s.overSpacing[2])))
	for {
		s.totals = emptyTotals()
		l.forgetStale()
		s.raiseShares()
		halo.Reduce(s.comm, &s.totals)
		a.limited += int(s.totals.Count[countLimited])
		if s.totals.Count[countStuck] > 0 || s.totals.Count[countFailed] == 0 {
			return s.totals.Count[countStuck] == 0
		}
		l.exchanger.Start(l.shares)
		l.exchanger.Finish(l.shares)
		s.markEdges()
		s.team.forgetFailures()
		s.team.run((*worker).sweep, l.stale, &s.totals)
	}
}

// raiseShares makes each failed cell ask for more, counts in s.totals, and
// leaves with the workers the cells that have no more to ask for.
func (s *Solver) raiseShares() {
	l := &s.limiter
	for _, w := range s.team.workers {
		stuck := w.failed[:0]
		for _, cell := range w.failed {
			s.totals.Count[countFailed]++
			share := &l.shares.From(cell, 0)[0]
			switch *share {
			case 0:
				s.totals.Count[countLimited]++
				l.trying[flatten(cell, s.block.Size)]++
			case 1:
				s.totals.Count[countStuck]++
				stuck = append(stuck, cell)
			}
			*share = min(1, max(firstShare, 2**share))
			s.markStale(cell)
			for axis := range 3 {
				s.markStale(moved(cell, axis, -1))
				s.markStale(moved(cell, axis, 1))
			}
		}
		w.failed = stuck
	}
}

// markEdges marks the cells next to a ghost cell that asks for a share.
func (s *Solver) markEdges() {
	shares := s.limiter.shares
	for axis, depth := range shares.Ghost {
		for side := range 2 * depth {
			edge := s.outerLayers(axis, side, 1)
			for first := range edge.rows() {
				for i, share := range shares.From(first, 0)[:edge.size[0]] {
					if share > 0 {
						s.markStale(moved(moved(first, 0, i), axis, 1-2*side))
					}
				}
			}
		}
	}
}

// markStale queues the patch of a cell for the next sweep, if the cell is ours.
func (s *Solver) markStale(cell [3]int) {
	l := &s.limiter
	var patch [3]int
	var t tile
	for axis, size := range patchSize() {
		if cell[axis] < 0 || cell[axis] >= s.block.Size[axis] {
			return
		}
		patch[axis] = cell[axis] / size
		t.start[axis] = patch[axis] * size
		t.size[axis] = min(size, s.block.Size[axis]-t.start[axis])
	}
	if index := flatten(patch, l.patchCount); !l.isStale[index] {
		l.isStale[index], l.stale = true, append(l.stale, t)
	}
}

func (l *limiter) forgetStale() {
	clear(l.isStale)
	l.stale = l.stale[:0]
}
