package paper

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/paperflux"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
)

// Sweep marches along y, and takes the x faces of each
// row on the way. In 3D a march along z comes first and parks its part in the
// output, so that only a few rows are live at any time, as in 2D.
func (w *room) Sweep(task scheme.Task) {
	w.Task = task
	mesh, t := &w.Mesh, w.Tile
	switch {
	case mesh.Active(1) && mesh.Active(2):
		w.marchTile(t, 2, parks)
		w.marchTile(t, 1, resumes)
	case mesh.Active(1):
		w.marchTile(t, 1, whole)
	case mesh.Active(2):
		w.marchTile(t, 2, whole)
	default:
		w.prepare(t.Start, t.Size[0], true, w.points[0])
		w.finishRow(t.Start, t.Size[0], w.points[0], w.faces[0], false)
	}
}

// leg is the part that one march plays in the sweep.
type leg int

const (
	whole leg = iota
	parks
	resumes
)

func (w *room) marchTile(t decomp.Block, axis int, part leg) {
	other := 3 - axis
	for i := range t.Size[other] {
		w.march(decomp.Moved(t.Start, other, i), t.Size[0], axis, t.Size[axis], part)
	}
}

// march sweeps length rows of n cells along an axis. Face f lies above row f.
func (w *room) march(first [3]int, n, axis, length int, part leg) {
	depth := w.depth
	points := func(at int) row.Row[physics.Point] { return w.points[(at+depth)%(2*depth+1)] }
	pair := func(r, left int) row.Row[physics.PairFlux] { return w.pairs[r-1][(left+r)%r] }
	prepare := func(at int) {
		w.prepare(decomp.Moved(first, axis, at), n, part != parks && at >= 0 && at < length, points(at))
	}
	for at := -depth; at < depth-1; at++ {
		prepare(at)
	}
	c := crossing{axis: axis, n: n}
	for f := -1; f < length; f++ {
		prepare(f + depth)
		c.left = decomp.Moved(first, axis, f)
		c.ahead[0], c.ahead[1] = patch.Cells(w.Out, c.left), patch.Cells(w.In, decomp.Moved(first, axis, min(f+1, length-1)+depth))
		for i := range 2 * depth {
			c.cells[i] = points(f - depth + 1 + i)
		}
		for r, i := 1, 0; r <= w.reach; r++ {
			for left := f - r + 1; left <= f; left, i = left+1, i+1 {
				// All but the last pair of each distance crossed the face before.
				if c.pairs[i] = pair(r, left); left == f || f == -1 {
					w.path.TwoPoint(n, w.Gas, axis, points(left), points(left+r), c.pairs[i])
				}
			}
		}
		lower, upper := w.faces[f&1], w.faces[(f+1)&1]
		w.face(&c, upper)
		if f < 0 {
			continue
		}
		w.findZigzags(c.left, n, points(f-1), points(f), points(f+1))
		if part == resumes {
			w.path.Resume(n, patch.Cells(w.Out, c.left), w.rate)
		}
		w.path.Difference(n, part == resumes, w.OverSpacing[axis], lower, upper, w.rate)
		if part == parks {
			w.tallyProduction(c.left, n)
			w.path.Park(n, w.rate, patch.Cells(w.Out, c.left))
		} else {
			w.finishRow(c.left, n, points(f), lower, true)
		}
		w.NextRow()
	}
}

// prepare computes the point quantities of a row, and on request of its ghosts along x.
func (w *room) prepare(first [3]int, n int, withGhosts bool, points row.Row[physics.Point]) {
	before, after := 0, 0
	if withGhosts && w.Mesh.Active(0) {
		before, after = decomp.CeilDiv(w.depth, row.Lanes)*row.Lanes, w.depth
	}
	w.path.Prepare(before+n+after, w.Gas, patch.Cells(w.In, decomp.Moved(first, 0, -before)), points.Shift(-before))
}

// finishRow adds the faces along x, for which it may use a spare row, to the
// rate if that is started, and advances the row.
func (w *room) finishRow(first [3]int, n int, points row.Row[physics.Point], spare row.Row[paperflux.Face], started bool) {
	if w.Mesh.Active(0) {
		c := crossing{axis: 0, n: n + 1, left: decomp.Moved(first, 0, -1)}
		c.ahead[0], c.ahead[1] = patch.Cells(w.Earlier[0], first), patch.Cells(w.Earlier[1], first)
		for i := range 2 * w.depth {
			c.cells[i] = points.Shift(i - w.depth)
		}
		for r, i := 1, 0; r <= w.reach; r++ {
			w.path.TwoPoint(n+r, w.Gas, 0, points.Shift(-r), points, w.pairsX[r-1])
			for s := range r {
				c.pairs[i] = w.pairsX[r-1].Shift(s)
				i++
			}
		}
		w.face(&c, spare)
		w.findZigzags(first, n, points.Shift(-1), points, points.Shift(1))
		w.path.Difference(n, started, w.OverSpacing[0], spare, spare.Shift(1), w.rate)
	}
	w.tallyProduction(first, n)
	w.path.Change(n, points, w.rate, w.change)
	if w.Observes {
		w.path.EntropyChange(n, points, w.change, w.scalar)
		w.Observe(w.Line(first, n), w.scalar)
		return
	}
	w.Advance(scheme.Rates{Line: w.Line(first, n), Change: w.change, Production: row.Part[float64](w.rate, paperflux.RateProduction)})
	w.recover(first, n)
}

func (w *room) tallyProduction(first [3]int, n int) {
	if w.stencil != nil {
		w.AddProduction(w.Line(first, n), row.Part[float64](w.rate, paperflux.RateProduction))
	}
}
