package solver

import (
	"slices"

	"rmhd/halo"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/scheme"
)

// limiter keeps every stage admissible by changing face fluxes only.
//
// A cell that fails gives its faces the first-order Lax-Friedrichs flux, and the
// cells around it take a share of that flux which fades with distance: a sharp
// edge would seed the next failure. The stage is computed again there, until no
// cell fails. All ranks go round by round, so the outcome does not depend on the
// blocks. The arrays are allocated when a cell first fails.
type limiter struct {
	shares    *halo.Grid
	exchanger *halo.Exchanger
	// counts holds in how many stages each cell took a share, in the accepted step and
	// in the one being tried.
	counts, trying    []uint8
	counted, isTrying bool

	limited       int64    // our cells with a share in this stage
	front, raised [][3]int // the cells that took the last share, and the present one

	patchCount [3]int
	isStale    []bool
	stale      []block.Tile
}

// limiterBytes is what the limiter needs for each cell, beside the shares.
const limiterBytes = 2

// patchSize is the grain in which a stage is computed again.
func patchSize() [3]int { return [3]int{16, 8, 8} }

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
	l.shares = halo.NewGrid(sharesShape(s.block.State.Shape))
	l.exchanger = halo.NewExchanger(s.comm, s.layout, s.problem.Boundaries, l.shares.Shape, [3][]int{})
	l.counts, l.trying = make([]uint8, s.block.CellCount()), make([]uint8, s.block.CellCount())
	for axis, size := range patchSize() {
		l.patchCount[axis] = block.CeilDiv(s.block.Size[axis], size)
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
	l.isTrying, l.limited = true, 0
	s.plan.Shares, s.plan.LowSpeeds = l.shares, s.firstOrderSpeeds(a.dt)
	for round := 0; ; round++ {
		l.forgetStale()
		s.totals.Clear()
		s.takeFailures(round > 0)
		halo.Reduce(s.comm, &s.totals[0])
		if *s.totals.Count(scheme.CountStuck) > 0 || *s.totals.Count(scheme.CountFailed) == 0 {
			a.limited += int(*s.totals.Count(scheme.CountLimited))
			return *s.totals.Count(scheme.CountStuck) == 0
		}
		for distance, fade := 1, s.traits.Fade; distance <= fade; distance++ {
			s.spread(float64(fade-distance) / float64(fade))
		}
		s.forgetTopups()
		s.team.run((*worker).sweep, l.stale, nil)
	}
}

// firstOrderSpeeds returns the signal speeds of the Lax-Friedrichs flux. The
// proof of admissibility needs the speed of light, and Σ speed Δt/Δx below 1 in
// each Euler step. With a longer step we exceed the wave speeds as far as it allows.
func (s *Solver) firstOrderSpeeds(dt float64) (speeds [3]float64) {
	slack := max(0, s.integrator.ssp/dt-s.rates.Sum) / (s.block.OverSpacing[0] + s.block.OverSpacing[1] + s.block.OverSpacing[2])
	for axis := range s.block.Axes() {
		speeds[axis] = min(1, s.speeds[axis]+slack)
	}
	return speeds
}

// takeFailures gives each failed cell the whole share, and counts in s.totals.
// It leaves with the workers the cells that have failed with it.
func (s *Solver) takeFailures(again bool) {
	l := &s.limiter
	l.raised = l.raised[:0]
	for _, w := range s.team.workers {
		*s.totals.Count(scheme.CountFailed) += int64(len(w.Failed))
		stuck := w.Failed[:0]
		for _, cell := range w.Failed {
			if again && l.shares.From(cell, 0)[0] == 1 {
				stuck = append(stuck, cell)
			}
			s.raiseShare(cell, 1)
		}
		w.Failed = stuck
		*s.totals.Count(scheme.CountStuck) += int64(len(stuck))
	}
	*s.totals.Count(scheme.CountLimited) = l.limited
}

// spread gives a share to the neighbours of the cells that have just taken a
// larger one, on this rank or another.
func (s *Solver) spread(share float64) {
	l := &s.limiter
	l.exchanger.Start(l.shares)
	l.exchanger.Finish(l.shares)
	l.front, l.raised = l.raised, l.front[:0]
	for _, cell := range l.front {
		for axis := range 3 {
			s.raiseShare(block.Moved(cell, axis, -1), share)
			s.raiseShare(block.Moved(cell, axis, 1), share)
		}
	}
	for axis, depth := range l.shares.Ghost {
		for side := range 2 * depth {
			ghosts := block.Tile{Size: s.block.Size}
			ghosts.Start[axis], ghosts.Size[axis] = side*(s.block.Size[axis]+1)-1, 1
			for first := range ghosts.Rows() {
				for i, theirs := range l.shares.From(first, 0)[:ghosts.Size[0]] {
					if theirs > share {
						s.raiseShare(block.Moved(block.Moved(first, 0, i), axis, 1-2*side), share)
					}
				}
			}
		}
	}
}

// raiseShare gives a cell, if it is ours, at least the share. One of its faces has changed.
func (s *Solver) raiseShare(cell [3]int, share float64) {
	if !s.block.Contains(cell) {
		return
	}
	l := &s.limiter
	s.markStale(cell)
	own := &l.shares.From(cell, 0)[0]
	if *own >= share {
		return
	}
	if *own == 0 {
		l.limited++
		l.trying[block.Flatten(cell, s.block.Size)]++
	}
	*own, l.raised = share, append(l.raised, cell)
}

// patchOf returns the number and the cells of the patch that holds a cell.
func (s *Solver) patchOf(cell [3]int) (index int, t block.Tile) {
	var patch [3]int
	for axis, size := range patchSize() {
		patch[axis] = cell[axis] / size
		t.Start[axis] = patch[axis] * size
		t.Size[axis] = min(size, s.block.Size[axis]-t.Start[axis])
	}
	return block.Flatten(patch, s.limiter.patchCount), t
}

// markStale queues the patch of a cell for the next sweep.
func (s *Solver) markStale(cell [3]int) {
	l := &s.limiter
	if index, t := s.patchOf(cell); !l.isStale[index] {
		l.isStale[index], l.stale = true, append(l.stale, t)
	}
}

func (l *limiter) forgetStale() {
	clear(l.isStale)
	l.stale = l.stale[:0]
}

// forgetTopups drops those in the patches that are about to be computed again.
func (s *Solver) forgetTopups() {
	for _, w := range s.team.workers {
		w.Topups = slices.DeleteFunc(w.Topups, func(t scheme.Topup) bool {
			index, _ := s.patchOf(t.Cell)
			return s.limiter.isStale[index]
		})
	}
}
