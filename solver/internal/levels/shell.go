package levels

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/team"
)

const (
	// shellDepth is how many coarse cells the fine ghost layers reach over.
	shellDepth = (reach + 1) / 2
	// gasMargin is how far the gas is interpolated from.
	gasMargin = 2
	// fringeDepth is how many fine cells have a B that draws on ghost faces.
	fringeDepth = 2
)

// shells interpolate boxes of one level to the next: the ghost cells of the finer level, or its new granules.
type shells struct {
	*Coupling
	units []unit
	own   []shell
	// These have a window of each of our shells.
	means, faces, fields, coarse, cells []*halo.Grid

	fetchingMeans, findingGas, givingGas, givingField *relay
	// fetchingFaces brings the fine faces that are there already. It is nil if none count.
	fetchingFaces *relay
}

type shell struct {
	unit
	// means has Tb, and coarse the cells. The others are on the fine level.
	means, coarse, faces, field, cells *window
	// made lists, for each component, the coarse cells whose fine faces are interpolated.
	made  [3][]made
	seams []seam
	// ruler is the fine level's. Both are nil on a uniform mesh.
	ruler *ruler
	axial *axial
}

// newShells returns those of the ghost cells.
func (c *Coupling) newShells() *shells {
	units := collect(c.charts, c.largest(), func(ch *chart, brick [3]int) (box decomp.Block) {
		for near := range ch.around.Shifted(brick).Cells() {
			if ch.of(brick) == uncovered && ch.of(near) == covered {
				part := c.brick(near).Widened(c.Mesh.Along(shellDepth)).Overlap(c.brick(brick))
				box = box.Including(part.Start).Including(decomp.Plus(part.Start, decomp.Minus(part.Size, [3]int{1, 1, 1})))
			}
		}
		return box
	})
	s := c.shellsOn(units, c.coasts.means.pieces, wholes(c.charts), func(ch *chart, cell [3]int) bool { return ch.at(cell) == covered })
	var fields, fringes []halo.Piece
	for _, u := range units {
		for j, axis := range c.staggered {
			fields = append(fields, s.finePiece(u, c.finer(u.Block).Widened(decomp.Moved([3]int{}, axis, fringeDepth)), j, j, s.facesBox(u)))
		}
	}
	for _, u := range c.strips.fine {
		for j, axis := range c.staggered {
			if axis == u.axis {
				fringes = append(fringes, u.inPatch(u.layers(0, fringeDepth), j, j))
			}
		}
	}
	s.givingField = c.newRelay(c.copies(fields, fringes, 1), nil)
	s.givingGas = c.newRelay(c.keep(c.ghosts.PlanPieces(c.set.Comm, s.cellPieces(), cellsOf(wholes(c.charts)), c.fields)), nil)
	return s
}

// shellsOn takes the pieces of Tb, the fine units whose faces stay, and the test for the coarse cells under those.
func (c *Coupling) shellsOn(units []unit, means []halo.Piece, staying []unit, isUnder func(*chart, [3]int) bool) *shells {
	s := &shells{Coupling: c, units: units}
	var wantedMeans, wantedFaces, wantedCells []halo.Piece
	for _, u := range units {
		around, coarse := u.Widened(c.Mesh.Along(shellDepth)), u.Widened(c.Mesh.Along(gasMargin))
		if c.polarAxis() >= 0 { // the slopes beside an axis reach further
			around = around.Widened(decomp.Moved([3]int{}, c.polarAxis(), 1))
		}
		for j, axis := range c.staggered {
			fine := c.finer(u.Widened(decomp.Moved(c.Mesh.Along(1), axis, 1)))
			wantedMeans = append(wantedMeans, u.piece(onFaces(around, axis), j, j, around))
			wantedFaces = append(wantedFaces, s.finePiece(u, onFaces(fine, axis), j, j, s.facesBox(u)))
		}
		if wantedCells = append(wantedCells, u.piece(u.Block, 0, 0, coarse)); u.chart.own == nil {
			continue
		}
		own := shell{unit: u, coarse: c.memory.window(coarse, c.fields), cells: c.memory.window(c.finer(u.Block), c.fields)}
		s.coarse, s.cells = append(s.coarse, own.coarse.grid), append(s.cells, own.cells.grid)
		if dims := len(c.staggered); dims > 0 {
			own.means = c.memory.window(decomp.Block{Start: around.Start, Size: decomp.Plus(around.Size, c.Mesh.Along(1))}, dims)
			own.faces, own.field = c.memory.window(s.facesBox(u), dims), c.memory.window(s.facesBox(u), dims)
			own.axial = c.newAxial(u.chart.Level, own.means.Block, 3)
			s.means, s.faces, s.fields = append(s.means, own.means.grid), append(s.faces, own.faces.grid), append(s.fields, own.field.grid)
		}
		s.own = append(s.own, own)
	}
	c.team.For(len(s.own), func(_ *team.Thread, task int) {
		own := &s.own[task]
		if own.ruler = c.newRuler(own.chart.Level+1, own.cells.Widened(c.Mesh.Along(fringeDepth))); len(c.staggered) > 0 {
			s.listFaces(own, isUnder)
		}
		if own.axial != nil {
			own.axial.weighHalves()
		}
	}, nil)
	s.fetchingFaces = c.newRelay(c.faceCopies(c.facesOf(staying), wantedFaces), nil)
	s.fetchingMeans = c.newRelay(c.faceCopies(means, wantedMeans), s.interpolateField)
	around := c.ghosts
	around.Depth, around.Inside = c.Mesh.Along(gasMargin), true
	s.findingGas = c.newRelay(c.keep(around.PlanPieces(c.set.Comm, cellsOf(wholes(c.charts)), wantedCells, c.fields)), s.interpolateGas)
	return s
}

func (s *shells) facesBox(u unit) decomp.Block {
	box := s.finer(u.Widened(s.Mesh.Along(2)))
	box.Size = decomp.Plus(box.Size, s.Mesh.Along(1))
	return box
}

// finePiece is a unit's piece on the next level.
func (s *shells) finePiece(u unit, box decomp.Block, kind, field int, window decomp.Block) halo.Piece {
	piece := u.piece(box, kind, field, window)
	piece.Level++
	return piece
}

func (s *shells) cellPieces() (pieces []halo.Piece) {
	for _, u := range s.units {
		pieces = append(pieces, s.finePiece(u, s.finer(u.Block), 0, 0, s.finer(u.Block)))
	}
	return pieces
}

// findField gives the shells their B, and the fine patches' Field that of their fringe.
func (s *shells) findField(means offer) {
	s.findFaces(means.grids)
	s.givingField.run(s.fields, s.set.FieldGrids())
}

func (s *shells) findFaces(means []*halo.Grid) {
	s.fetchingFaces.run(s.set.FaceGrids(s.stage.Result), s.faces)
	s.fetchingMeans.run(means, s.means)
}

// findGas completes their cells, and hands them to the patches as ghost cells.
func (s *shells) findGas() {
	s.findingGas.run(s.set.Grids(s.stage.Result), s.coarse)
	s.givingGas.run(s.cells, s.set.Grids(s.stage.Result))
}

// children holds a row for each child of a cell. Bit i of its number says that it is the upper one along the i-th active axis.
type children [8][]float64

// halve splits each of the first so many children in two.
func (r *room) halve(w level.Halving, c *children, count, step int) {
	for i, parent := range c[:count] {
		var line [5]row.Row[float64]
		taps(line[:], parent, 0, step)
		c[i], c[i+count] = r.take(len(parent))[:len(parent)], r.take(len(parent))[:len(parent)]
		r.path.Halve(len(parent)-4*step, w, &line, &[2]row.Row[float64]{row.Over(c[i][2*step:]), row.Over(c[i+count][2*step:])})
	}
}

// offsets returns how far each child lies from the first, in a window of the fine level.
func (c *Coupling) offsets(w *window) (offsets [8]int) {
	for i, axis := range c.active {
		for child := range 1 << i {
			offsets[child+1<<i] = offsets[child] + w.step(axis)
		}
	}
	return offsets
}

func (s *shells) interpolateGas(on *team.Thread, task int) {
	r, own := s.room(on), &s.own[task]
	w, fine := own.coarse, own.cells
	// All variables lie in one row, which each kernel then takes at once.
	variables := r.take((len(s.carried) + 1) * w.words)
	var logs [len(physics.State{})]row.Row[float64]
	for field := range logs {
		logs[field] = row.Over(variables[len(s.carried)*w.words:])
	}
	for i, field := range s.carried {
		logs[field] = row.Over(variables[i*w.words:])
	}
	r.path.Logs(w.CellCount(), s.set.Gas, w.cells(), &logs)
	halves := s.interpolate(r, w, variables[:len(s.carried)*w.words])

	offsets := s.offsets(fine)
	for first := range own.Rows() {
		from, to := w.index(first), fine.index(decomp.Plus(first, first))
		for i, field := range s.carried {
			values := fine.field(field)
			for child, half := range halves[:1<<len(s.active)] {
				line := values[to+offsets[child]:]
				for x, value := range half[i*w.words+from:][:own.Size[0]] {
					line[2*x] = value
				}
			}
		}
	}
	s.keepNormalField(fine, own.ruler, own.chart.ruler, w.field(fieldOf(s.active[0]))[w.index(own.Start)], own.Start)
	r.path.FromLogs(fine.CellCount(), s.set.Gas, fine.cells())
	if s.set.Tracers > 0 {
		s.interpolateTracers(own)
	}
}

// interpolate returns the children of each cell of a row, held within their bounds.
func (s *shells) interpolate(r *room, w *window, values []float64) children {
	halves, slacks, widest := children{values}, r.rows(len(s.active), len(values)), 0
	for i, axis := range s.active {
		step := w.step(axis)
		r.halve(level.OfPoints(), &halves, 1<<i, step)
		var line [4]row.Row[float64]
		taps(line[:], values, 0, step)
		r.path.Slack(len(values)-3*step, &line, row.Over(slacks[i][2*step:]))
		widest += gasMargin * step
	}
	for child, half := range halves[:1<<len(s.active)] {
		var corner [8]row.Row[float64]
		var slack [3]row.Row[float64]
		corner[0] = row.Over(values[widest:])
		for i, axis := range s.active {
			isUpper := child >> i & 1
			slack[i] = row.Over(slacks[i][widest+isUpper*w.step(axis):])
			for k := range 1 << i {
				corner[k+1<<i] = corner[k].Shift((2*isUpper - 1) * w.step(axis))
			}
		}
		r.path.Hold(len(values)-2*widest, len(s.active), &corner, &slack, row.Over(half[widest:]))
	}
	return halves
}
