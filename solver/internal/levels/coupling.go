// Package levels couples the levels of a refined mesh, and changes them. docs/refinement.md has the method.
//
// The scheme sweeps each level's uncovered cells by itself. A Coupling then makes the levels agree, and gives each
// its covered cells and its ghost cells. It works on units of a few bricks, which draw on windows that plans fill:
//
//	strip    faces on a level's boundary: their fluxes
//	coast    bricks on either side of it: b and B on the coarse level
//	shell    the fine ghost cells over uncovered bricks: their faces, B and gas
//	pool     a granule: the cells that it covers
//	batch    the cells that the coupling changes
//
// What a unit gives at a place depends only on the granules, never on the shape of units or patches.
package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/generated/ct5rows"
	"rmhd/solver/internal/kernel/generated/levelrows"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
)

const reach = ct5flux.Reach

// Coupling serves the patches of one rank. All ranks must call each of its methods.
type Coupling struct {
	set    *patch.Set
	team   *team.Team
	ghosts halo.Ghosts
	rooms  []room

	// active lists the axes with more than one cell, and staggered those of the faces. carried has the other fields of U.
	active, staggered, carried []int
	// conserved has those that the coupling conserves. On a mesh that is not uniform the scheme conserves only D and e.
	conserved []int
	isUniform bool
	// geometries has, for such a mesh, each level that there has been.
	geometries []*geometry
	// Background is the uniform field that the faces of such a mesh leave out. It is part of the state.
	Background physics.Vec3
	// PoolsField lets a Refresh of all give buried cells the B of their children, which has a divergence, and not that of their faces.
	PoolsField bool
	// IsSealed reports whether an open side lets no energy pass now, at a ghost cell. Several threads call it at once.
	IsSealed func(axis, side int, ghost decomp.Site) bool
	// fields counts those of a register.
	fields int
	// scales holds the factor of each component of b̃, with which its divergence is a plain sum of differences.
	scales physics.Vec3
	// pairs lists the planes of two staggered axes, by their places among those.
	pairs [][2]int

	// memory holds the windows of the present mesh, and parting what it leaves to the next.
	memory, parting arena
	parts
	// Stage is the one at hand. Only its Result counts outside of Couple.
	stage scheme.Stage
	// added holds, for each stage, what its energy that is not conserved counts for in the step.
	added []halo.Sum
	found ledger.Ledger
}

// parts are made anew for each mesh.
type parts struct {
	lattice
	charts []*chart
	plans  []*halo.Plan

	faraday      faraday
	strips       strips
	coasts, deep *coasts
	shells       *shells
	// These have an entry for each level but the finest, and batches one for that too.
	pools, deepPools []*pools
	batches          []*batches
	marks            *marks
}

// New returns a coupling for meshes with the given sides. It has none until Lay.
func New(set *patch.Set, threads *team.Team, ghosts halo.Ghosts) *Coupling {
	c := &Coupling{set: set, team: threads, ghosts: ghosts, staggered: set.Staggered(), fields: cellFields + set.Tracers}
	c.found = ledger.New(ledger.SumSupply)
	for axis, over := range set.OverSpacing {
		if c.scales[axis] = over / slices.Max(set.OverSpacing[:]); over > 0 {
			c.active = append(c.active, axis)
		}
	}
	for field := range len(physics.State{}) {
		if !slices.Contains(c.staggered, field-physics.Field) {
			c.carried = append(c.carried, field)
		}
	}
	if c.isUniform, c.conserved = set.Mesh.IsUniform(), c.carried; !c.isUniform {
		c.conserved = []int{physics.Mass, physics.Energy}
	}
	for b := range c.staggered {
		for a := range b {
			c.pairs = append(c.pairs, [2]int{a, b})
		}
	}
	for _, on := range threads.Threads {
		c.rooms = append(c.rooms, newRoom(levelrows.Path(on.Kernels), ct5rows.Path(on.Kernels)))
	}
	return c
}

// Lay prepares for the set's present patches.
func (c *Coupling) Lay() {
	c.Close()
	c.memory.reset()
	c.parts = parts{lattice: lattice{c.set.Levels, c.ghosts.Periods()}}
	c.charts = c.chartsOf(c.lattice)
	c.measure()
	c.eachOwn(wholes(c.charts), func(_ *room, u unit) { u.chart.ruler = c.newRuler(u.chart.Level, u.Widened(c.Mesh.Along(reach))) })
	c.faraday, c.strips = c.newFaraday(), c.newStrips()
	c.coasts = c.newCoasts(c.bricksWhere(c.charts, (*chart).isOnCoast), nil)
	c.deep = c.newCoasts(c.bricksWhere(c.charts, (*chart).isInland), nil)
	c.shells = c.newShells()
	for level := range c.Finest() + 1 {
		if c.batches = append(c.batches, c.newBatches(level, c.changedIn)); level < c.Finest() {
			c.pools, c.deepPools = append(c.pools, c.newPools(level, true)), append(c.deepPools, c.newPools(level, false))
		}
	}
}

// Close frees the messages.
func (c *Coupling) Close() {
	for _, plan := range c.plans {
		plan.Close()
	}
	c.plans = nil
}

// GranuleBytes estimates the memory of the windows for one granule in so many dimensions.
func GranuleBytes(axes int) int { return [...]int{0, 2 << 10, 24 << 10, 600 << 10}[axes] }

// BytesFor estimates the memory of this rank's windows on some levels, from the granules that lie at their edges.
func (c *Coupling) BytesFor(next *decomp.Levels, shares *decomp.Shares) (bytes int) {
	perGranule, perEdge := GranuleBytes(len(c.active)), [...]int{0, 8 << 10, 120 << 10, 2000 << 10}[len(c.active)]
	l := lattice{next, c.ghosts.Periods()}
	for level := 1; level <= next.Finest(); level++ {
		first, count := shares.Granules(level, c.set.Comm.Rank())
		for _, granule := range next.Granules(level)[first:][:count] {
			parent := l.chart(decomp.Patch{Block: next.Box(granule, decomp.Brick), Level: level - 1}, nil)
			if bytes += perGranule; parent.touches(granule, uncovered) {
				bytes += perEdge
			}
		}
	}
	return bytes
}

// chartsOf charts the set's patches on some lattice.
func (c *Coupling) chartsOf(l lattice) (charts []*chart) {
	own := c.set.Own
	for _, box := range c.set.All {
		var p *patch.Patch
		if box.Rank == c.set.Comm.Rank() {
			p, own = own[0], own[1:]
		}
		charts = append(charts, l.chart(box, p))
	}
	return charts
}

// onLevel returns the charts of one level.
func onLevel(charts []*chart, level int) []*chart {
	from, _ := slices.BinarySearchFunc(charts, level, func(ch *chart, level int) int { return ch.Level - level })
	to, _ := slices.BinarySearchFunc(charts, level+1, func(ch *chart, level int) int { return ch.Level - level })
	return charts[from:to]
}

// largest bounds a unit, so that its windows stay in cache.
func (c *Coupling) largest() [3]int { return c.Mesh.Cube([...]int{0, 128, 32, 16}[len(c.active)]) }

func (c *Coupling) brick(brick [3]int) decomp.Block { return c.Box(brick, decomp.Brick) }

// bricksWhere returns units of whole bricks.
func (c *Coupling) bricksWhere(charts []*chart, isWanted func(*chart, [3]int) bool) []unit {
	return collect(charts, c.largest(), func(ch *chart, brick [3]int) decomp.Block {
		if isWanted(ch, brick) {
			return c.brick(brick)
		}
		return decomp.Block{}
	})
}

// wholes returns a unit for each patch.
func wholes(charts []*chart) (units []unit) {
	for _, ch := range charts {
		units = append(units, unit{Block: ch.Block, chart: ch})
	}
	return numbered(units)
}

// cellsOf offers the cells of some units in their patches, and facesOf each component of their b̃.
func cellsOf(units []unit) (pieces []halo.Piece) {
	for _, u := range units {
		pieces = append(pieces, u.inPatch(u.Block, 0, 0))
	}
	return pieces
}

func (c *Coupling) facesOf(units []unit) (pieces []halo.Piece) {
	for _, u := range units {
		for j, axis := range c.staggered {
			pieces = append(pieces, u.inPatch(onFaces(u.Block, axis), j, j))
		}
	}
	return pieces
}

// copies returns a plan that lasts as long as the mesh.
func (c *Coupling) copies(sources, targets []halo.Piece, fields int) *halo.Plan {
	return c.keep(halo.NewCopies(c.set.Comm, sources, targets, fields, c.periods))
}

// faceCopies is copies for the components of b̃ or Tb.
func (c *Coupling) faceCopies(sources, targets []halo.Piece) *halo.Plan {
	return c.keep(c.ghosts.PlanFaces(c.set.Comm, sources, targets))
}

func (c *Coupling) keep(plan *halo.Plan) *halo.Plan {
	c.plans = append(c.plans, plan)
	return plan
}

// room returns a thread's, with its scratch free.
func (c *Coupling) room(on *team.Thread) *room {
	r := &c.rooms[on.Number]
	r.reset()
	return r
}

// Couple completes the stage that has just been swept. It adds the cells that fail to the ledger and the threads.
func (c *Coupling) Couple(stage *scheme.Stage, swept ledger.Ledger) {
	c.stage = *stage
	c.faraday.advance()
	c.findField(false)
	c.Redo(swept)
}

// Undo takes the cells back to what the sweep made of them, so that the limiter can sweep some again.
func (c *Coupling) Undo() {
	for _, b := range c.batches {
		b.undo()
	}
}

// Redo is the part of Couple that depends on the gas's fluxes.
func (c *Coupling) Redo(swept ledger.Ledger) {
	c.strips.findFluxes()
	c.found.Clear()
	c.descend(false, func(level int) { c.batches[level].settle(inStage) })
	c.added = append(c.added[:c.stage.Ordinal], *c.found.Sum(ledger.SumEnergyAdded))
	if swept != nil {
		*swept.Count(ledger.CountFailed) += *c.found.Count(ledger.CountFailed)
	}
}

// Spread follows a change of the gas in the uncovered cells of the stage's result. It renews the covered and the ghost cells.
func (c *Coupling) Spread() { c.descend(false, nil) }

// Refresh gives the current state its covered cells near uncovered ones, or all, and the ghost cells between its levels.
func (c *Coupling) Refresh(all bool) {
	c.stage = scheme.Stage{Result: patch.State}
	c.findField(all)
	c.descend(all, nil)
}

// RefreshTracers is Refresh for a state in which only they have changed.
func (c *Coupling) RefreshTracers() {
	c.stage = scheme.Stage{Result: patch.State}
	c.Spread()
}

// findField gives B wherever the coupling has a say in it.
func (c *Coupling) findField(all bool) {
	if len(c.staggered) == 0 {
		return
	}
	if c.coasts.run(); all {
		c.deep.run()
	}
	c.shells.findField(c.coasts.means)
}

// descend goes from the finest level to the base, and lets each settle, unless that is nil, before the one below takes its means.
func (c *Coupling) descend(all bool, settle func(level int)) {
	for level := c.Finest(); level >= 0; level-- {
		if level < c.Finest() {
			if c.pools[level].run(all && c.PoolsField); all {
				c.deepPools[level].run(c.PoolsField)
			}
			c.strips.fetchBeyond(level)
		}
		if settle != nil {
			settle(level)
		}
	}
	c.shells.findGas()
}

// Accept follows the last stage of a step.
func (c *Coupling) Accept() { c.copyExcess(patch.State, c.stage.Result) }

// Rewind follows the uncovered cells back to the start of the step.
func (c *Coupling) Rewind() {
	c.copyExcess(patch.State, patch.Start)
	for _, p := range c.set.Own {
		if len(c.staggered) > 0 {
			copy(p.Faces[patch.State].From([3]int{}, 0), p.Faces[patch.Start].From([3]int{}, 0))
		}
	}
	c.Refresh(false)
}

// AddEnergy adds to a sum the energy that the coupling has made in all stages of the step.
func (c *Coupling) AddEnergy(sum *halo.Sum) {
	for i := range c.added {
		sum.Merge(&c.added[i])
	}
}

// relay runs a plan, and works on each of its targets as soon as that is whole.
type relay struct {
	team             *team.Team
	plan             *halo.Plan
	sources, targets []*halo.Grid
	// then may be nil.
	then, task func(on *team.Thread, target int)
}

func (c *Coupling) newRelay(plan *halo.Plan, then func(on *team.Thread, target int)) *relay {
	r := &relay{team: c.team, plan: plan, then: then}
	r.task = func(on *team.Thread, target int) {
		if r.plan.Copy(r.sources, r.targets, target); r.then != nil {
			r.then(on, target)
		}
	}
	return r
}

func (r *relay) run(sources, targets []*halo.Grid) {
	r.sources, r.targets = sources, targets
	r.plan.Send(sources)
	r.plan.Receive(targets)
	r.team.For(len(targets), r.task, nil)
}
