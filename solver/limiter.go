package solver

import (
	"rmhd/halo"
	"rmhd/internal/kernel/row"
	"rmhd/physics"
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
	stale      []tile
}

// limiterBytes is what the limiter needs for each cell, beside the shares.
const limiterBytes = 2

// patchSize is the grain in which a stage is computed again.
func patchSize() [3]int { return [3]int{16, 8, 8} }

// fade is the distance in cells at which the share has fallen from 1 to 0.
const fade = 5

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
	l.isTrying, l.limited = true, 0
	s.plan.shares, s.plan.watch, s.plan.lowSpeeds = l.shares, false, s.firstOrderSpeeds(a.dt)
	for round := 0; ; round++ {
		l.forgetStale()
		s.totals = emptyTotals()
		s.takeFailures(round > 0)
		halo.Reduce(s.comm, &s.totals)
		if s.totals.Count[countStuck] > 0 || s.totals.Count[countFailed] == 0 {
			a.limited += int(s.totals.Count[countLimited])
			return s.totals.Count[countStuck] == 0
		}
		for distance := 1; distance <= fade; distance++ {
			s.spread(float64(fade-distance) / fade)
		}
		s.team.forgetFailures()
		s.team.run((*worker).sweep, l.stale, &s.totals)
	}
}

// firstOrderSpeeds returns the signal speeds of the Lax-Friedrichs flux. The
// proof of admissibility needs the speed of light, and Σ speed Δt/Δx below 1 in
// each Euler step. With a longer step we exceed the wave speeds as far as it allows.
func (s *Solver) firstOrderSpeeds(dt float64) (speeds [3]float64) {
	slack := max(0, s.integrator.ssp/dt-s.rate) / (s.overSpacing[0] + s.overSpacing[1] + s.overSpacing[2])
	for axis := range s.axes {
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
		s.totals.Count[countFailed] += int64(len(w.failed))
		stuck := w.failed[:0]
		for _, cell := range w.failed {
			if again && l.shares.From(cell, 0)[0] == 1 {
				stuck = append(stuck, cell)
			}
			s.raiseShare(cell, 1)
		}
		w.failed = stuck
		s.totals.Count[countStuck] += int64(len(stuck))
	}
	s.totals.Count[countLimited] = l.limited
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
			s.raiseShare(moved(cell, axis, -1), share)
			s.raiseShare(moved(cell, axis, 1), share)
		}
	}
	for axis, depth := range l.shares.Ghost {
		for side := range 2 * depth {
			ghosts := s.outerLayers(axis, side, 1)
			for first := range ghosts.rows() {
				for i, theirs := range l.shares.From(first, 0)[:ghosts.size[0]] {
					if theirs > share {
						s.raiseShare(moved(moved(first, 0, i), axis, 1-2*side), share)
					}
				}
			}
		}
	}
}

// raiseShare gives a cell, if it is ours, at least the share. One of its faces has changed.
func (s *Solver) raiseShare(cell [3]int, share float64) {
	for axis, size := range s.block.Size {
		if cell[axis] < 0 || cell[axis] >= size {
			return
		}
	}
	l := &s.limiter
	s.markStale(cell)
	own := &l.shares.From(cell, 0)[0]
	if *own >= share {
		return
	}
	if *own == 0 {
		l.limited++
		l.trying[flatten(cell, s.block.Size)]++
	}
	*own, l.raised = share, append(l.raised, cell)
}

// markStale queues the patch of a cell for the next sweep.
func (s *Solver) markStale(cell [3]int) {
	l := &s.limiter
	var patch [3]int
	var t tile
	for axis, size := range patchSize() {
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

// findZigzags fails the cells of a row that zigzag along an axis, given the rows
// on each side, before the oscillation can grow enough to make them inadmissible.
func (w *worker) findZigzags(first [3]int, n int, below, points, above row.Row[physics.Point]) {
	if !w.plan.watch || w.path.Magnetised(n, w.gas, points) <= 0 || w.path.Zigzag(n, w.gas, below, points, above, w.scalars[0]) <= 0 {
		return
	}
	for i, flag := range w.scalars[0].Values(0, n) {
		if flag > 0 {
			w.fail(moved(first, 0, i))
		}
	}
}
