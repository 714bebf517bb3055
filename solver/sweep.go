package solver

import (
	"rmhd/halo"
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/row"
	"rmhd/physics"
)

// sweepPlan says what the workers' next sweep reads, and what it does with dU/dt.
type sweepPlan struct {
	in, out *halo.Grid
	// finish receives each row once w.rate is complete.
	finish func(w *worker, first [3]int, n int, points row.Row[physics.Point])

	earlier    [2]*halo.Grid
	numEarlier int
	mix        kernel.Mix

	// watch looks for cells that zigzag.
	watch bool
	// shares, if set, blends the faces towards the first-order flux with these speeds.
	shares    *halo.Grid
	lowSpeeds [3]float64
	// productionMap, if set, receives each cell's entropy production.
	productionMap []float64
}

// sweep forms dU/dt on a tile. It marches along y, and takes the x faces of each
// row on the way. In 3D a march along z comes first and parks its part in the
// output, so that only a few rows are live at any time, as in 2D.
func (w *worker) sweep(t tile) {
	mesh := &w.problem.Mesh
	switch {
	case mesh.Active(1) && mesh.Active(2):
		w.marchTile(t, 2, parks)
		w.marchTile(t, 1, resumes)
	case mesh.Active(1):
		w.marchTile(t, 1, whole)
	case mesh.Active(2):
		w.marchTile(t, 2, whole)
	default:
		w.prepare(t.start, t.size[0], true, w.points[0])
		w.finishRow(t.start, t.size[0], w.points[0], w.faces[0], false)
	}
}

// leg is the part that one march plays in the sweep.
type leg int

const (
	whole leg = iota
	parks
	resumes
)

func (w *worker) marchTile(t tile, axis int, part leg) {
	other := 3 - axis
	for i := range t.size[other] {
		w.march(moved(t.start, other, i), t.size[0], axis, t.size[axis], part)
	}
}

// march sweeps length rows of n cells along an axis. Face f lies above row f.
func (w *worker) march(first [3]int, n, axis, length int, part leg) {
	depth := w.depth
	points := func(at int) row.Row[physics.Point] { return w.points[(at+depth)%(2*depth+1)] }
	pair := func(r, left int) row.Row[physics.PairFlux] { return w.pairs[r-1][(left+r)%r] }
	prepare := func(at int) {
		w.prepare(moved(first, axis, at), n, part != parks && at >= 0 && at < length, points(at))
	}
	for at := -depth; at < depth-1; at++ {
		prepare(at)
	}
	c := crossing{axis: axis, n: n}
	for f := -1; f < length; f++ {
		prepare(f + depth)
		c.left = moved(first, axis, f)
		c.ahead[0], c.ahead[1] = cells(w.plan.out, c.left), cells(w.plan.in, moved(first, axis, min(f+1, length-1)+depth))
		for i := range 2 * depth {
			c.cells[i] = points(f - depth + 1 + i)
		}
		for r, i := 1, 0; r <= w.reach; r++ {
			for left := f - r + 1; left <= f; left, i = left+1, i+1 {
				// All but the last pair of each distance crossed the face before.
				if c.pairs[i] = pair(r, left); left == f || f == -1 {
					w.path.TwoPoint(n, w.gas, axis, points(left), points(left+r), c.pairs[i])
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
			w.path.Resume(n, cells(w.plan.out, c.left), w.rate)
		}
		w.path.Difference(n, part == resumes, w.overSpacing[axis], lower, upper, w.rate)
		if part == parks {
			w.tallyProduction(c.left, n)
			w.path.Park(n, w.rate, cells(w.plan.out, c.left))
		} else {
			w.finishRow(c.left, n, points(f), lower, true)
		}
		w.nextRow()
	}
}

// prepare computes the point quantities of a row, and on request of its ghosts along x.
func (w *worker) prepare(first [3]int, n int, withGhosts bool, points row.Row[physics.Point]) {
	before, after := 0, 0
	if withGhosts && w.problem.Mesh.Active(0) {
		before, after = ceilDiv(w.depth, row.Lanes)*row.Lanes, w.depth
	}
	w.path.Prepare(before+n+after, w.gas, cells(w.plan.in, moved(first, 0, -before)), points.Shift(-before))
}

// finishRow adds the faces along x, for which it may use a spare row, to the
// rate if that is started, and hands the row on.
func (w *worker) finishRow(first [3]int, n int, points row.Row[physics.Point], spare row.Row[kernel.Face], started bool) {
	if w.problem.Mesh.Active(0) {
		c := crossing{axis: 0, n: n + 1, left: moved(first, 0, -1)}
		c.ahead[0], c.ahead[1] = cells(w.plan.earlier[0], first), cells(w.plan.earlier[1], first)
		for i := range 2 * w.depth {
			c.cells[i] = points.Shift(i - w.depth)
		}
		for r, i := 1, 0; r <= w.reach; r++ {
			w.path.TwoPoint(n+r, w.gas, 0, points.Shift(-r), points, w.pairsX[r-1])
			for s := range r {
				c.pairs[i] = w.pairsX[r-1].Shift(s)
				i++
			}
		}
		w.face(&c, spare)
		w.findZigzags(first, n, points.Shift(-1), points, points.Shift(1))
		w.path.Difference(n, started, w.overSpacing[0], spare, spare.Shift(1), w.rate)
	}
	w.tallyProduction(first, n)
	w.plan.finish(w, first, n, points)
}

// cells returns the row of a register from a cell onwards.
func cells(register *halo.Grid, first [3]int) row.Span[physics.Cell] {
	return row.SpanOver[physics.Cell](register.From(first, 0), register.FieldStride())
}

// advanceRow takes the Runge-Kutta stage and recovers ξ. Newton's method from
// the last ξ settles nearly every cell; the rest get the guarded method.
func (w *worker) advanceRow(first [3]int, n int, points row.Row[physics.Point]) {
	const newtonSteps = 6
	p := &w.plan
	out := cells(p.out, first)
	w.path.Advance(n, p.numEarlier, p.mix, points, w.rate,
		cells(p.in, first), cells(p.earlier[0], first), cells(p.earlier[1], first), out, w.recovery)
	pending := true
	for i := 0; pending && i < newtonSteps; i++ {
		pending = w.path.Iterate(n, w.gas, w.recovery) > 0
	}
	copy(p.out.From(first, kernel.CellXi), w.recovery.Values(kernel.RecoveryXi, n))
	if !pending {
		return
	}
	for i, flag := range w.recovery.Values(kernel.RecoveryPending, n) {
		if flag > 0 {
			cell, ok := w.gas.RecoverCell(out.At(i).U)
			if out.Set(i, cell); !ok {
				w.fail(moved(first, 0, i))
			}
		}
	}
}
