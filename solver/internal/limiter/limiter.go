// Package limiter keeps every stage admissible by changing face fluxes only.
//
// A cell that fails gives its faces the first-order Lax-Friedrichs flux, and the
// cells around it take a share of that flux which fades with distance: a sharp
// edge would seed the next failure. The stage is computed again there, until no
// cell fails. All ranks go round by round, so the outcome does not depend on the patches.
package limiter

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/survey"
	"rmhd/solver/internal/team"
)

// Limiter serves the patches of one rank. It allocates its arrays when a cell first fails.
type Limiter struct {
	set     *patch.Set
	team    *team.Team
	sweeper *scheme.Sweeper
	fade    int
	// Levels is nil unless the mesh is refined.
	Levels Levels

	ghosts halo.Ghosts
	plan   *halo.Plan
	shares []*halo.Grid
	Counts
	stale stale

	limited       int64        // our cells with a share in this stage
	front, raised []patch.Cell // the cells that took the last share, and the present one
	totals        halo.Totals
}

// Levels complete each sweep of a refined mesh, and may fail cells too.
type Levels interface {
	Undo()
	Redo(swept ledger.Ledger)
	PassShares(shares []*halo.Grid)
}

// The counts of a round's reduction.
const (
	countFailed = iota
	countStuck
	countLimited
)

// New returns a limiter whose share falls to 0 over fade cells.
func New(set *patch.Set, threads *team.Team, sweeper *scheme.Sweeper, boundaries [3][2]halo.Boundary, fade int) *Limiter {
	ghosts := halo.Ghosts{Cells: set.Mesh.Cells, Boundaries: boundaries, Depth: sharesShape(set.Domain, decomp.Block{}).Ghost}
	ghosts.Centre = set.CrossesCentre()
	return &Limiter{set: set, team: threads, sweeper: sweeper, fade: fade, ghosts: ghosts, Counts: Counts{set: set}}
}

func sharesShape(d *patch.Domain, box decomp.Block) halo.Shape {
	return halo.Shape{Size: box.Size, Ghost: [3]int{min(d.Ghost[0], 1), min(d.Ghost[1], 1), min(d.Ghost[2], 1)}, Fields: 1}
}

// Bytes returns what a limiter may allocate for a box.
func Bytes(d *patch.Domain, box decomp.Block) int {
	return 8*row.AlignedWords(sharesShape(d, box).Len()) + 2*box.CellCount()
}

func (l *Limiter) allocate() {
	if l.plan != nil {
		return
	}
	l.plan = l.ghosts.Plan(l.set.Comm, l.set.All, 1)
	for _, p := range l.set.Own {
		p.Shares = halo.NewGrid(sharesShape(p.Domain, p.Block))
		l.shares = append(l.shares, p.Shares)
	}
	l.stale = newStale(l.set)
}

// Close frees the messages.
func (l *Limiter) Close() {
	if l.plan != nil {
		l.plan.Close()
	}
}

// Mend computes the last sweep again round its failed cells, which the threads hold, and returns
// the number of cells in the mesh that took a share. It reports false if a cell fails with
// first-order fluxes on all its faces; the threads then hold those cells. It takes the
// waves at the start of the step, and 1 over its longest Euler step. All ranks must call it.
func (l *Limiter) Mend(waves survey.Waves, eulerRate float64) (limited int, ok bool) {
	l.allocate()
	for _, shares := range l.shares {
		shares.Clear()
	}
	l.beginCounting()
	l.limited, l.sweeper.Stage.Limited, l.sweeper.Stage.LowSpeeds = 0, true, l.firstOrderSpeeds(waves, eulerRate)
	for round := 0; ; round++ {
		l.stale.clear()
		l.takeFailures(round > 0)
		halo.Reduce(l.set.Comm, &l.totals)
		if count := &l.totals.Count; count[countStuck] > 0 || count[countFailed] == 0 {
			return int(count[countLimited]), count[countStuck] == 0
		}
		for distance := 1; distance <= l.fade; distance++ {
			l.spread(float64(l.fade-distance) / float64(l.fade))
		}
		for _, on := range l.team.Threads {
			on.Topups = slices.DeleteFunc(on.Topups, func(t team.Topup) bool { return l.stale.holds(t.Cell) })
		}
		l.sweepAgain()
	}
}

func (l *Limiter) sweepAgain() {
	if l.Levels != nil {
		l.Levels.Undo()
		defer l.Levels.Redo(nil)
	}
	l.team.RunOn(l.stale.tiles, l.sweeper, nil)
}

// firstOrderSpeeds returns the signal speeds of the Lax-Friedrichs flux. The
// proof of admissibility needs the speed of light, and Σ speed Δt/Δx below 1 in
// each Euler step. With a longer step we exceed the wave speeds as far as it allows.
func (l *Limiter) firstOrderSpeeds(waves survey.Waves, eulerRate float64) (speeds [3]float64) {
	over := l.set.OverSpacing
	slack := max(0, eulerRate-waves.Rates.Sum) / (over[0] + over[1] + over[2])
	for axis := range l.set.Axes() {
		speeds[axis] = min(1, waves.Speeds[axis]+slack)
	}
	return speeds
}

// takeFailures gives each failed cell the whole share, and counts in l.totals.
// It leaves with the threads the cells that have failed with it.
func (l *Limiter) takeFailures(again bool) {
	l.raised, l.front, l.totals = l.raised[:0], l.front[:0], halo.Totals{}
	for _, on := range l.team.Threads {
		l.totals.Count[countFailed] += int64(len(on.Failed))
		l.front = append(l.front, on.Failed...)
		on.Failed = slices.DeleteFunc(on.Failed, func(cell patch.Cell) bool { return !again || cell.Shares.From(cell.At, 0)[0] < 1 })
		l.totals.Count[countStuck] += int64(len(on.Failed))
	}
	// The sweep and the levels may both have failed a cell, so none is raised before all are judged.
	for _, cell := range l.front {
		l.raise(cell.Patch, cell.At, 1)
	}
	l.totals.Count[countLimited] = l.limited
}

// spread gives a share to the neighbours of the cells that have just taken a
// larger one, in their own patch or another.
func (l *Limiter) spread(share float64) {
	if l.plan.Run(l.shares, l.shares); l.Levels != nil {
		l.Levels.PassShares(l.shares)
	}
	l.front, l.raised = l.raised, l.front[:0]
	for _, cell := range l.front {
		for axis := range 3 {
			l.raise(cell.Patch, decomp.Moved(cell.At, axis, -1), share)
			l.raise(cell.Patch, decomp.Moved(cell.At, axis, 1), share)
		}
	}
	for _, p := range l.set.Own {
		for axis, depth := range p.Shares.Ghost {
			for side := range 2 * depth {
				l.spreadInwards(p, axis, side, share)
			}
		}
	}
}

func (l *Limiter) spreadInwards(p *patch.Patch, axis, side int, share float64) {
	ghosts := p.Own()
	ghosts.Start[axis], ghosts.Size[axis] = side*(p.Size[axis]+1)-1, 1
	for ghost := range ghosts.Cells() {
		if p.Shares.From(ghost, 0)[0] > share {
			l.raise(p, decomp.Moved(ghost, axis, 1-2*side), share)
		}
	}
}

// raise gives a cell, if it is the patch's own and uncovered, at least the share. One of its faces has changed.
func (l *Limiter) raise(p *patch.Patch, at [3]int, share float64) {
	if !p.Own().Contains(at) || p.IsCovered(at) {
		return
	}
	cell, own := patch.Cell{Patch: p, At: at}, &p.Shares.From(at, 0)[0]
	if l.stale.mark(cell); *own >= share {
		return
	}
	if *own == 0 {
		l.limited++
		l.count(cell)
	}
	*own, l.raised = share, append(l.raised, cell)
}
