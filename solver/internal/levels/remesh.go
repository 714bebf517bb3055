package levels

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
)

// A new mesh keeps the point values, and gives Ũ and b̃ the new χ. Meanwhile patch.Start holds Ũ - U.

// legacy is what the old mesh leaves to the new.
type legacy struct {
	lattice
	cells, faces, excess offer
	// removed has the mean of U in the granules that go.
	removed offer
}

// Remesh takes the current state, which must be refreshed whole, to other levels. It calls lay to give the set their
// patches. It returns the energy that our cells have gained. A granule may go only if no finer one was nested in it.
func (c *Coupling) Remesh(next *decomp.Levels, lay func()) *halo.Sum {
	old := c.leave(next)
	lay()
	c.stage = scheme.Stage{Result: patch.State}
	defer c.forAWhile()()
	m := c.newMove(old.lattice)
	m.inherit(old)
	for level := range c.Finest() + 1 {
		m.renewFaces(level)
	}
	c.restrictFaces()
	if len(c.staggered) > 0 {
		isLeftOut := func(ch *chart, brick [3]int) bool { return m.isTouched(ch, brick) && !ch.isOnCoast(brick) }
		c.newCoasts(c.bricksWhere(c.charts, isLeftOut), nil).run()
	}
	c.findField(false)
	for level := range c.Finest() + 1 {
		m.renewGas(level)
	}
	c.settleOnce(onNewMesh, func(ch *chart, brick [3]int, visit func([3]int, uint8)) {
		if m.isTouched(ch, brick) {
			c.allIn(ch, brick, visit)
		} else {
			c.changedIn(ch, brick, visit)
		}
	})
	return c.found.Sum(ledger.SumEnergyAdded)
}

// forAWhile returns what frees the plans and windows that are made from now on.
func (c *Coupling) forAWhile() func() {
	plans, slab, used := len(c.plans), c.memory.slab, c.memory.used
	return func() {
		for _, plan := range c.plans[plans:] {
			plan.Close()
		}
		c.plans, c.memory.slab, c.memory.used = c.plans[:plans], slab, used
	}
}

func (c *Coupling) allIn(_ *chart, brick [3]int, visit func([3]int, uint8)) {
	for cell := range c.brick(brick).Cells() {
		visit(cell, allComponents)
	}
}

// settleOnce settles some cells, which include the shores, outside of a stage.
func (c *Coupling) settleOnce(m mode, members func(*chart, [3]int, func([3]int, uint8))) {
	var all []*batches
	for level := range c.Finest() + 1 {
		all = append(all, c.newBatches(level, members))
	}
	c.found.Clear()
	c.descend(false, func(level int) { all[level].settle(m) })
	// Both sets of batches list the shores in one order.
	var found [][]float64
	c.eachShore(all, func(_ patch.Cell, s *shore) { found = append(found, s.excess[patch.State]) })
	c.eachShore(c.batches, func(_ patch.Cell, s *shore) {
		copy(s.excess[patch.State], found[0])
		found = found[1:]
	})
}

func (c *Coupling) leave(next *decomp.Levels) (old legacy) {
	all := wholes(c.charts)
	old.lattice = c.lattice
	old.cells, old.faces = offer{cellsOf(all), c.set.Grids(patch.State)}, offer{c.facesOf(all), c.set.FaceGrids(patch.State)}
	shores := c.bricksWhere(c.charts, func(ch *chart, brick [3]int) bool {
		return ch.of(brick) == uncovered && (ch.touches(brick, covered) || !c.isUniform)
	})
	old.excess = offer{cellsOf(shores), c.set.Grids(patch.Middle)}
	c.clearIn(shores, patch.Middle)
	c.eachShore(c.batches, func(cell patch.Cell, s *shore) {
		for field, excess := range s.excess[patch.State] {
			if field != patch.FieldXi {
				*inMiddle(cell.Patch, cell.At, field) = excess
			}
		}
	})
	c.parting.reset()
	for _, ch := range c.charts {
		for granule := range c.coarser(ch.InBricks()).Cells() {
			if ch.Level == 0 || next.Covers(ch.Level-1, granule) {
				continue
			}
			piece := unit{chart: ch, number: len(old.removed.grids)}.piece(c.brick(granule), 0, 0, c.brick(granule))
			piece.Level--
			if old.removed.pieces = append(old.removed.pieces, piece); ch.own != nil {
				w := c.parting.window(piece.Block, c.fields)
				c.sumUp(w, ch.own)
				old.removed.grids = append(old.removed.grids, w.grid)
			}
		}
	}
	return old
}

// sumUp fills a brick with the Ũ that the cells of a fine patch have there. On a uniform mesh a granule that goes has no excess.
func (c *Coupling) sumUp(w *window, fine *patch.Patch) {
	level, granule := fine.Mesh.Level, c.finer(w.Block)
	for field := 0; field < c.fields && c.isUniform; field++ {
		coarsen(w, field, w.Block, fine.Registers[patch.State], fine.Start, field, c.Mesh.Along(1))
	}
	if c.isUniform {
		return
	}
	held := c.parting.window(granule, c.fields)
	for cell := range granule.Cells() {
		own, _ := c.geometries[level].volume(cell)
		parent, _ := c.geometries[level-1].volume(decomp.Halved(cell))
		at, share := decomp.Minus(cell, fine.Start), float64(int(1)<<len(c.active))*own/parent
		for field := range c.fields {
			if field != patch.FieldXi {
				held.field(field)[held.index(cell)] = share * (fine.Registers[patch.State].From(at, field)[0] + *inMiddle(fine, at, field))
			}
		}
	}
	for field := range c.fields {
		coarsen(w, field, w.Block, held.grid, granule.Start, field, c.Mesh.Along(1))
	}
}

// inMiddle finds a field of a cell in the register that lacks ξ.
func inMiddle(p *patch.Patch, cell [3]int, field int) *float64 {
	return &p.Registers[patch.Middle].From(cell, field-min(field/cellFields, 1))[0]
}

// eachOwn visits our units on all threads.
func (c *Coupling) eachOwn(units []unit, visit func(r *room, u unit)) {
	c.team.For(len(units), func(on *team.Thread, task int) {
		if units[task].chart.own != nil {
			visit(c.room(on), units[task])
		}
	}, nil)
}

// own returns a unit's cells in its patch.
func (u unit) own() decomp.Block {
	return decomp.Block{Start: decomp.Minus(u.Start, u.chart.Start), Size: u.Size}
}

func (c *Coupling) clearIn(units []unit, r patch.Register) {
	c.eachOwn(units, func(_ *room, u unit) {
		for first := range u.own().Rows() {
			for field := range u.chart.own.Registers[r].Fields {
				clear(u.chart.own.Registers[r].From(first, field)[:u.Size[0]])
			}
		}
	})
}

// take copies what is on offer to some pieces.
func (c *Coupling) take(from offer, pieces []halo.Piece, grids []*halo.Grid, fields int) {
	c.newRelay(c.copies(from.pieces, pieces, fields), nil).run(from.grids, grids)
}

// move is the way to a new mesh.
type move struct {
	*Coupling
	// was has each patch's chart on the old mesh.
	was map[*chart]*chart
	// newborn has the shells of the new granules, by the level that they cover.
	newborn []*shells
}

func (c *Coupling) newMove(from lattice) *move {
	m := &move{Coupling: c, was: map[*chart]*chart{}}
	for i, ch := range c.chartsOf(from) {
		m.was[c.charts[i]] = ch
	}
	return m
}

func (m *move) isTouched(ch *chart, brick [3]int) bool {
	return m.isNear(ch, brick, func(was, is status) bool { return was != is })
}

// hasNewChi reports whether χ changes on a face, an edge or a corner of a brick.
func (m *move) hasNewChi(ch *chart, brick [3]int) bool {
	return m.isNear(ch, brick, func(was, is status) bool { return (was == covered) != (is == covered) })
}

func (m *move) isNear(ch *chart, brick [3]int, isChange func(was, is status) bool) bool {
	old := m.was[ch]
	for first := range ch.around.Shifted(brick).Rows() {
		index := ch.bricks.Index(first)
		for i := index; i < index+ch.around.Size[0]; i++ {
			if isChange(old.bricks.Values[i], ch.bricks.Values[i]) {
				return true
			}
		}
	}
	return false
}

func (m *move) inherit(old legacy) {
	all, start := wholes(m.charts), m.set.Grids(patch.Start)
	m.take(old.cells, cellsOf(all), m.set.Grids(patch.State), m.fields)
	m.take(old.faces, m.facesOf(all), m.set.FaceGrids(patch.State), 1)
	m.clearIn(m.bricksWhere(m.charts, func(ch *chart, brick [3]int) bool {
		return !m.isUniform || ch.isOnCoast(brick) || ch.touches(brick, absent) || m.isTouched(ch, brick)
	}), patch.Start)
	m.take(old.excess, cellsOf(all), start, len(physics.State{}))
	if m.set.Tracers > 0 {
		m.take(offer{fromField(old.excess.pieces, patch.FieldXi), old.excess.grids}, fromField(cellsOf(all), cellFields), start, m.set.Tracers)
	}
	m.take(old.removed, cellsOf(all), start, m.fields)
	bared := m.bricksWhere(m.charts, func(ch *chart, brick [3]int) bool { return m.was[ch].of(brick) == covered && ch.of(brick) != covered })
	m.eachOwn(bared, func(_ *room, u unit) {
		for first := range u.own().Rows() {
			for field := range m.fields {
				excess := u.chart.own.Registers[patch.Start].From(first, field)
				for i, point := range u.chart.own.Registers[patch.State].From(first, field)[:u.Size[0]] {
					excess[i] -= point
				}
			}
		}
	})
}

// fromField makes some pieces start at a field.
func fromField(pieces []halo.Piece, field int) []halo.Piece {
	for i := range pieces {
		pieces[i].Field = field
	}
	return pieces
}

// renewFaces gives a level's b̃ its new χ, and the next level's new granules their faces.
func (m *move) renewFaces(level int) {
	charts := onLevel(m.charts, level)
	means := m.shiftFaces(charts)
	born := m.bricksWhere(charts, func(ch *chart, brick [3]int) bool { return m.was[ch].of(brick) != covered && ch.of(brick) == covered })
	staying := m.bricksWhere(onLevel(m.charts, level+1), func(ch *chart, brick [3]int) bool { return m.was[ch].of(brick) != absent })
	shells := m.shellsOn(born, means.pieces, staying, func(ch *chart, cell [3]int) bool {
		return ch.at(cell) == covered && m.was[ch].at(cell) == covered
	})
	if m.newborn = append(m.newborn, shells); len(m.staggered) == 0 {
		return
	}
	shells.findFaces(means.grids)
	m.take(shells.facesOffer(), m.facesOf(wholes(onLevel(m.charts, level+1))), m.set.FaceGrids(patch.State), 1)
}

// shiftFaces adds the curl of (new χ - old χ) ψ to the b̃ of some patches. It returns Tb where χ changes.
func (m *move) shiftFaces(charts []*chart) offer {
	coasts := m.newCoasts(m.bricksWhere(charts, m.hasNewChi), m.was)
	coasts.run()
	m.team.For(len(coasts.own), func(_ *team.Thread, task int) {
		own := &coasts.own[task]
		m.putFaces(own.unit, own.faces, own.faces.rows(0, len(m.staggered)))
	}, nil)
	return coasts.means
}

// putFaces copies a unit's faces to its patch. The upper ones are the next unit's, unless the patch ends.
func (c *Coupling) putFaces(u unit, w *window, faces faceRows) {
	for j, axis := range c.staggered {
		box := u.Block
		if box.Start[axis]+box.Size[axis] == u.chart.Start[axis]+u.chart.Size[axis] {
			box = onFaces(box, axis)
		}
		w.copyOut(faces[j], box, u.chart.own.Faces[patch.State], u.chart.Start, j)
	}
}

func (s *shells) facesOffer() offer {
	faces := offer{grids: s.faces}
	for _, u := range s.units {
		for j, axis := range s.staggered {
			faces.pieces = append(faces.pieces, s.finePiece(u, onFaces(s.finer(u.Block), axis), j, j, s.facesBox(u)))
		}
	}
	return faces
}

// restrictFaces gives each covered face the mean of its children.
func (c *Coupling) restrictFaces() {
	var spreads [][3]int
	for _, axis := range c.staggered {
		spreads = append(spreads, decomp.Moved(c.Mesh.Along(1), axis, -1))
	}
	c.restrict(spreads, c.set.FaceGrids(patch.State))
}

func (c *Coupling) restrict(spreads [][3]int, grids []*halo.Grid) {
	defer c.forAWhile()()
	for level := c.Finest() - 1; level >= 0 && len(spreads) > 0; level-- {
		c.newMothers(level, spreads).run(grids)
	}
}

// Average gives each covered cell the mean of its children, in the first field of a register.
func (c *Coupling) Average(r patch.Register) { c.restrict([][3]int{c.Mesh.Along(1)}, c.set.Grids(r)) }

// renewGas gives a level's Ũ its new χ, and the next level's new granules their cells.
func (m *move) renewGas(level int) {
	charts, state := onLevel(m.charts, level), m.set.Grids(patch.State)
	beside, pieces := m.ghosts, cellsOf(wholes(charts))
	beside.Depth, beside.Corners = m.Mesh.Along(1), false
	m.newRelay(m.keep(beside.PlanPieces(m.set.Comm, pieces, pieces, m.fields)), nil).run(state, state)
	m.eachOwn(m.bricksWhere(charts, m.hasNewChi), m.shiftExcess)

	shells := m.newborn[level]
	shells.findingGas.run(state, shells.coarse)
	var wanted []halo.Piece
	var parents, children []*window
	var parentGrids, childGrids []*halo.Grid
	for _, u := range shells.units {
		if wanted = append(wanted, u.piece(u.Block, 0, 0, u.Block)); u.chart.own != nil {
			parent, child := m.memory.window(u.Block, m.fields), m.memory.window(m.finer(u.Block), m.fields)
			parents, children = append(parents, parent), append(children, child)
			parentGrids, childGrids = append(parentGrids, parent.grid), append(childGrids, child.grid)
		}
	}
	m.newRelay(m.copies(pieces, wanted, m.fields), func(_ *team.Thread, task int) {
		for cell := range shells.own[task].Cells() {
			f := m.newFamily(&shells.own[task], cell, parents[task], children[task])
			m.bequeath(&f)
		}
	}).run(m.set.Grids(patch.Start), parentGrids)
	fine := cellsOf(wholes(onLevel(m.charts, level+1)))
	m.take(offer{shells.cellPieces(), shells.cells}, fine, state, m.fields)
	m.take(offer{shells.cellPieces(), childGrids}, fine, m.set.Grids(patch.Start), m.fields)
}
