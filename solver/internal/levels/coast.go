package levels

import (
	"cmp"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/team"
)

// coastMargin is how far B draws on b̃: J, and three rounds of ψ.
const coastMargin = 6

// coasts solve b̃ = b + curl χψ(b) on some bricks. They leave B = Jb in the patches' Field, and keep Tb for the shells.
type coasts struct {
	*Coupling
	own     []coast
	windows []*halo.Grid
	solving *relay
	// means has Tb, in these pieces.
	means offer
}

// offer is what some units have for a plan.
type offer struct {
	pieces []halo.Piece
	grids  []*halo.Grid
}

type coast struct {
	unit
	// faces has b̃, and means Tb. masks has χ and the first share for each pair of axes.
	faces, means, masks *window
	// changes has, while the mesh changes, the new χ less the old for each pair.
	changes *window
	// axial is nil but on a curved mesh.
	axial *axial
}

// newCoasts takes the old charts too while the mesh changes. The coasts then give b̃ its new χ, and leave the Field alone.
func (c *Coupling) newCoasts(units []unit, old map[*chart]*chart) *coasts {
	all := &coasts{Coupling: c}
	var targets []halo.Piece
	for _, u := range units {
		box := u.Widened(c.Mesh.Along(coastMargin))
		if c.polarAxis() >= 0 { // the guess there reaches further
			box = box.Widened(decomp.Moved(c.Mesh.Along(1), c.polarAxis(), 1))
		}
		whole := decomp.Block{Start: box.Start, Size: decomp.Plus(box.Size, c.Mesh.Along(1))}
		for j, axis := range c.staggered {
			targets = append(targets, u.piece(onFaces(box, axis), j, j, whole))
			all.means.pieces = append(all.means.pieces, u.piece(onFaces(u.Block, axis), j, j, whole))
		}
		if u.chart.own != nil && len(c.staggered) > 0 {
			own := coast{unit: u, faces: c.memory.window(whole, len(c.staggered)), means: c.memory.window(whole, len(c.staggered))}
			own.axial = c.newAxial(u.chart.Level, whole, 2*(fineLack+1))
			if own.masks = c.memory.window(whole, 2*len(c.pairs)); old != nil {
				own.changes = c.memory.window(whole, 2*len(c.pairs))
			}
			all.own, all.windows = append(all.own, own), append(all.windows, own.faces.grid)
			all.means.grids = append(all.means.grids, own.means.grid)
		}
	}
	all.solving = c.newRelay(c.faceCopies(c.facesOf(wholes(c.charts)), targets), all.solve)
	c.team.For(len(all.own), func(on *team.Thread, task int) {
		own := &all.own[task]
		if c.findMasks(c.room(on), own.masks, cmp.Or(old[own.chart], own.chart)); own.axial != nil {
			own.axial.weighPsi(own.masks.field(0))
		}
		if old == nil {
			return
		}
		c.findMasks(c.room(on), own.changes, own.chart)
		for i, was := range own.masks.fields(0, len(c.pairs)) {
			own.changes.fields(0, len(c.pairs))[i] -= was
		}
	}, nil)
	return all
}

func (c *Coupling) findMasks(r *room, dst *window, ch *chart) {
	masks := r.window(dst.Widened(c.Mesh.Along(1)), dst.grid.Fields)
	cells := r.zeros(masks.words)
	for brick := range masks.InBricks().Overlap(ch.bricks.Block).Cells() {
		if ch.of(brick) != covered {
			continue
		}
		box := c.brick(brick).Overlap(masks.Block)
		for first := range box.Rows() {
			for i, line := 0, cells[masks.index(first):]; i < box.Size[0]; i++ {
				line[i] = 1
			}
		}
	}
	for k, pair := range c.pairs {
		a, b, chi := masks.step(c.staggered[pair[0]]), masks.step(c.staggered[pair[1]]), masks.field(k)
		var around [4]row.Row[float64]
		taps(around[:2], cells, 0, a)
		taps(around[2:], cells, b, a)
		r.path.Touches(masks.CellCount()-a-b, &around, row.Over(chi[a+b:]))
		taps(around[:2], chi, b-a, 2*a)
		taps(around[2:], chi, 0, 2*b)
		r.path.FirstShare(masks.CellCount()-2*b, row.Over(chi[b:]), &around, row.Over(masks.field(len(c.pairs) + k)[b:]))
	}
	for field := range dst.grid.Fields {
		masks.copyOut(masks.field(field), dst.Block, dst.grid, dst.Start, field)
	}
}

func (all *coasts) run() { all.solving.run(all.set.FaceGrids(all.stage.Result), all.windows) }

// faceRows holds b on the faces across each staggered axis, or ψ on the edges of each pair.
type faceRows [3][]float64

func (r *room) rows(count, n int) (rows faceRows) {
	for i := range count {
		rows[i] = r.take(n)[:n]
	}
	return rows
}

func (w *window) rows(first, count int) (rows faceRows) {
	for i := range count {
		rows[i] = w.field(first + i)[:w.CellCount()]
	}
	return rows
}

func (all *coasts) solve(on *team.Thread, task int) {
	r, c, dims, pairs := all.room(on), &all.own[task], len(all.staggered), len(all.pairs)
	w := c.faces
	all.extend(w, c.chart.Level)
	stored, chi, b, psi := w.rows(0, dims), c.masks.rows(0, pairs), r.rows(dims, w.CellCount()), r.rows(pairs, w.CellCount())
	if c.axial == nil {
		all.roughPsi(r, w, psi, stored, c.masks.rows(pairs, pairs))
	} else {
		all.firstPsiBesideAxis(r, c, psi)
	}
	all.subtractCurl(r, w, b, stored, psi)
	if all.roughPsi(r, w, psi, b, chi); c.axial != nil {
		c.axial.addTerm(r, roughLack, psi[0], b[c.axial.along])
	}
	all.subtractCurl(r, w, b, stored, psi)
	if all.psi(r, w, psi, b); c.axial != nil {
		c.axial.addTerm(r, fineLack, psi[0], b[c.axial.along])
	}

	masked := r.rows(pairs, w.CellCount())
	all.mask(r, masked, psi, chi, 1)
	all.subtractCurl(r, w, c.means.rows(0, dims), stored, masked)
	if c.changes != nil {
		all.mask(r, masked, psi, c.changes.rows(0, pairs), 0)
		all.addCurl(r, w, stored, stored, masked, 1)
		return
	}
	all.mask(r, masked, psi, chi, 0)
	all.subtractCurl(r, w, b, stored, masked)
	for j, axis := range all.staggered {
		r.toCells(all.toField(axis), psi[0], b[j], w.step(axis))
		c.chart.ruler.toField(w, psi[0], b[j], c.Block, axis, all.Background)
		w.copyOut(psi[0], c.Block, c.chart.own.Field, c.chart.Start, j)
	}
}

// firstPsiBesideAxis takes the part of χψ that a uniform field would have, and the first share of the rest.
func (all *coasts) firstPsiBesideAxis(r *room, c *coast, psi faceRows) {
	w, a, chi := c.faces, c.axial, c.masks.rows(0, 1)
	stored, b, guess := w.rows(0, 2), r.rows(2, w.CellCount()), faceRows{r.zeros(w.CellCount())}
	a.addTerm(r, guessed, guess[0], stored[a.along])
	all.subtractCurl(r, w, b, stored, guess)
	all.roughPsi(r, w, psi, b, chi)
	a.addTerm(r, roughLack, psi[0], b[a.along])
	for i, share := range c.masks.rows(1, 1)[0] {
		psi[0][i] = guess[0][i] + share*(psi[0][i]-guess[0][i])
	}
}

// toField returns the weights of J that take a component of b̃ to B.
func (c *Coupling) toField(axis int) [3]float64 {
	return [3]float64{metric.JNear / c.scales[axis], metric.JMiddle / c.scales[axis], metric.JFar / c.scales[axis]}
}

func (c *Coupling) roughPsi(r *room, w *window, psi, b, shares faceRows) {
	for k, pair := range c.pairs {
		first, second := w.step(c.staggered[pair[0]]), w.step(c.staggered[pair[1]])
		var p, q [2]row.Row[float64]
		taps(p[:], b[pair[1]], second-first, first)
		taps(q[:], b[pair[0]], 0, second)
		r.path.RoughPsi(len(psi[k])-second, row.Over(shares[k][second:]), &p, &q, row.Over(psi[k][second:]))
	}
}

func (c *Coupling) psi(r *room, w *window, psi, b faceRows) {
	slopes, widest := r.rows(2, w.CellCount()), w.step(c.staggered[len(c.staggered)-1])
	for k, pair := range c.pairs {
		steps := [3]int{w.step(c.staggered[pair[0]]), w.step(c.staggered[pair[1]])}
		if len(c.staggered) == 3 {
			steps[2] = w.step(3 - pair[0] - pair[1])
		}
		var around [2][7]row.Row[float64]
		for i, slope := range slopes[:2] {
			var faces [2]row.Row[float64]
			taps(faces[:], b[pair[1-i]], 0, steps[i])
			r.path.Difference(len(slope)-steps[i], &faces, row.Over(slope[steps[i]:]))
			around[i][0] = row.Over(slope[widest:])
			for axis, step := range steps {
				taps(around[i][1+2*axis:][:2], slope, widest-step, 2*step)
			}
		}
		r.path.Psi(len(psi[k])-2*widest, len(c.staggered), &around[0], &around[1], row.Over(psi[k][widest:]))
	}
}

// mask multiplies ψ by χ less an offset.
func (c *Coupling) mask(r *room, dst, psi, chi faceRows, offset float64) {
	for k := range c.pairs {
		r.path.Mask(len(psi[k]), offset, row.Over(chi[k]), row.Over(psi[k]), row.Over(dst[k]))
	}
}

func (c *Coupling) subtractCurl(r *room, w *window, dst, base, psi faceRows) {
	c.addCurl(r, w, dst, base, psi, -1)
}

// addCurl adds a multiple of Σi δi ψij to each component j of a base.
func (c *Coupling) addCurl(r *room, w *window, dst, base, psi faceRows, factor float64) {
	for k, pair := range c.pairs {
		i, j := pair[0], pair[1]
		r.addDifference(dst[j], base[j], factor, psi[k], w.step(c.staggered[i]))
		r.addDifference(dst[i], base[i], -factor, psi[k], w.step(c.staggered[j]))
		base[i], base[j] = dst[i], dst[j]
	}
}
