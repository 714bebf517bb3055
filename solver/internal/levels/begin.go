package levels

import (
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/projection"
	"rmhd/solver/internal/scheme"
)

// Begin makes a state of cells that were evaluated on each level, ghost cells included. It gives them faces with no divergence, and
// then their B from those, at fixed ρ, v and p. It returns how much of the field it had to take away, as a root mean square.
func (c *Coupling) Begin(layout decomp.Layout, sides [3][2]projection.Side, watch func(done float64) error) (removed float64, err error) {
	c.stage = scheme.Stage{Result: patch.State}
	defer c.forAWhile()()
	if len(c.staggered) > 0 {
		everywhere := c.bricksWhere(c.charts, func(*chart, [3]int) bool { return true })
		c.findBackground()
		c.eachOwn(everywhere, c.stagger)
		c.newMove(lattice{&decomp.Levels{Mesh: c.Mesh}, c.periods}).shiftFaces(c.charts)
		// The first pass leaves a small part, by rounding if by nothing else, which the others clean.
		const mostPasses, roundOff = 5, 0x1p-48
		for pass := 0; pass < mostPasses; pass++ {
			if c.restrictFaces(); !(c.divergence() > roundOff) {
				break
			}
			part, err := c.project(layout, sides, watch)
			if err != nil {
				return 0, err
			}
			removed = max(removed, part)
		}
		c.restrictFaces()
		c.newCoasts(everywhere, nil).run()
		c.findField(false)
	}
	c.settleOnce(atStart, c.allIn)
	return removed, nil
}

// stagger takes B to the faces. I alone would leave the difference between div B and the plain
// central divergence. That is a sum of terms (M - 1) δI B, and so itself the divergence of something small.
func (c *Coupling) stagger(r *room, u unit) {
	w, dims := r.window(u.Widened(c.Mesh.Along(reach)), len(c.staggered)), len(c.staggered)
	n, p := w.CellCount(), u.chart.own
	cells, slopes, faces := w.rows(0, dims), r.rows(dims, n), r.rows(dims, n)
	for j, axis := range c.staggered {
		for first := range w.Rows() {
			for i, b := range p.Registers[patch.State].From(decomp.Minus(first, p.Start), fieldOf(axis))[:w.Size[0]] {
				if ruler, cell := u.chart.ruler, decomp.Moved(first, 0, i); ruler != nil {
					b = (b - ruler.uniformField(cell, c.Background)[axis]) * ruler.area(cell, axis)
				}
				cells[j][w.index(first)+i] = c.scales[axis] * b
			}
		}
		r.slope(ct5flux.Derivative(), slopes[j], cells[j], w.step(axis))
		r.toCells(ct5flux.Interpolation(), faces[j][w.step(axis):], cells[j], w.step(axis))
	}
	smoothed := r.take(n)[:n]
	for j, axis := range c.staggered {
		for i := range c.staggered {
			switch {
			case i == j:
			case dims == 2:
				r.addRoughness(faces[j], 1, slopes[i], w.step(axis))
			default:
				r.smooth(smoothed, slopes[i], w.step(3-i-j))
				r.addRoughness(faces[j], 0.5, slopes[i], w.step(axis))
				r.addRoughness(faces[j], 0.5, smoothed, w.step(axis))
			}
		}
	}
	c.closeAtAxis(w, faces, u)
	c.putFaces(u, w, faces)
}

// addRoughness adds to the faces a multiple of that whose δ is M - 1 of some cells.
func (r *room) addRoughness(faces []float64, factor float64, cells []float64, step int) {
	for distance, weight := reach, 0.0; distance > 0; distance-- {
		weight += factor * ct5flux.Smoothing()[distance]
		r.addDifference(faces[distance*step:], faces[distance*step:], weight, cells, (2*distance-1)*step)
	}
}

// face returns a component of b̃ on the lower face of a cell.
func face(p *patch.Patch, r patch.Register, cell [3]int, j int) *float64 {
	return &p.Faces[r].From(cell, j)[0]
}

func (c *Coupling) divergenceOf(p *patch.Patch, r patch.Register, cell [3]int) (sum float64) {
	for j, axis := range c.staggered {
		sum += *face(p, r, decomp.Moved(cell, axis, 1), j) - *face(p, r, cell, j)
	}
	return sum
}

// divergence returns the largest of any cell, over the largest b̃.
func (c *Coupling) divergence() float64 {
	var t halo.Totals
	for _, ch := range c.charts {
		if ch.own == nil {
			continue
		}
		for cell := range ch.own.Own().Cells() {
			t.Max[0] = max(t.Max[0], math.Abs(c.divergenceOf(ch.own, patch.State, cell)))
			for j := range c.staggered {
				t.Max[1] = max(t.Max[1], math.Abs(c.wholeFace(ch, cell, j)))
			}
		}
	}
	halo.Reduce(c.set.Comm, &t)
	return t.Max[0] / t.Max[1]
}

// project takes a gradient off the base. Each finer level takes the interpolated change of the
// last, and evens out what is left within each coarse cell. The changes lie in the Spare faces.
func (c *Coupling) project(layout decomp.Layout, sides [3][2]projection.Side, watch func(float64) error) (removed float64, err error) {
	defer c.forAWhile()()
	if removed, err = c.changeBase(layout, sides, watch); err != nil {
		return 0, err
	}
	for level := range c.Finest() + 1 {
		charts := onLevel(c.charts, level)
		if level > 0 {
			below := onLevel(c.charts, level-1)
			units := c.bricksWhere(below, func(ch *chart, brick [3]int) bool { return ch.of(brick) == covered })
			shells := c.shellsOn(units, c.facesOf(wholes(below)), nil, func(*chart, [3]int) bool { return false })
			shells.findFaces(c.set.FaceGrids(patch.Spare))
			c.take(shells.facesOffer(), c.facesOf(wholes(charts)), c.set.FaceGrids(patch.Spare), 1)
		}
		c.eachOwn(wholes(charts), func(_ *room, u unit) {
			p := u.chart.own
			if level > 0 {
				c.evenOut(p)
			}
			for j, axis := range c.staggered {
				for cell := range onFaces(p.Own(), axis).Cells() {
					*face(p, patch.State, cell, j) += *face(p, patch.Spare, cell, j)
				}
			}
		})
	}
	return removed, nil
}

func (c *Coupling) changeBase(layout decomp.Layout, sides [3][2]projection.Side, watch func(float64) error) (removed float64, err error) {
	base := wholes(onLevel(c.charts, 0))
	c.eachOwn(base, func(_ *room, u unit) {
		for cell := range u.own().Cells() {
			u.chart.own.Registers[patch.Spare].From(cell, 0)[0] = c.divergenceOf(u.chart.own, patch.State, cell)
		}
	})
	holding := patch.InBlocks(layout, c.set.Comm.Rank())
	values := make([]float64, holding.Count)
	c.set.Gather(patch.Spare, 0, holding, values)
	if c.ghosts.Centre { // what passes it must stay the same on both sides
		sides[0][0] = projection.Wall
	}
	conductance := func(int, [3]int) float64 { return 1 }
	if c.isUniform {
		projection.Potential(c.set.Comm, layout, sides, values)
	} else if conductance, err = projection.WeightedPotential(c.set.Comm, layout, sides, values, watch); err != nil {
		return 0, err
	}
	c.set.Scatter(patch.Spare, 0, holding, values)

	ghosts := halo.Ghosts{Cells: c.Mesh.Cells, Depth: c.Mesh.Along(1)}
	for axis := range sides {
		for side, kind := range sides[axis] {
			if ghosts.Boundaries[axis][side] = halo.Reflect; kind == projection.Periodic {
				ghosts.Boundaries[axis][side] = halo.Periodic
			} else if kind != projection.Wall {
				ghosts.Odd[axis][side] = []int{0}
			}
		}
	}
	c.keep(ghosts.PlanPieces(c.set.Comm, cellsOf(base), cellsOf(base), 1)).Run(c.set.Grids(patch.Spare), c.set.Grids(patch.Spare))

	var t halo.Totals
	for _, u := range base {
		for j := 0; u.chart.own != nil && j < len(c.staggered); j++ {
			p, axis := u.chart.own, c.staggered[j]
			scale, potential := c.scales[axis], p.Registers[patch.Spare]
			for cell := range onFaces(p.Own(), axis).Cells() {
				fall := potential.From(decomp.Moved(cell, axis, -1), 0)[0] - potential.From(cell, 0)[0]
				change := scale * conductance(axis, p.InMesh(cell)) * fall
				if *face(p, patch.Spare, cell, j) = scale * change; cell[axis] < p.Size[axis] {
					field := c.wholeFace(u.chart, cell, j) / scale
					t.Sum[0].Add(change * change)
					t.Sum[1].Add(field * field)
				}
			}
		}
	}
	halo.Reduce(c.set.Comm, &t)
	return math.Sqrt(t.Sum[0].Value() / t.Sum[1].Value()), nil
}

// evenOut adds to the change what makes the divergence of each coarse cell's children equal.
func (c *Coupling) evenOut(p *patch.Patch) {
	var room [8]float64
	values, child := room[:1<<len(c.staggered)], func(parent [3]int, number int) [3]int {
		cell := decomp.Plus(parent, parent)
		for j, axis := range c.staggered {
			cell[axis] += number >> j & 1
		}
		return cell
	}
	for parent := range c.coarser(p.Own()).Cells() {
		for i := range values {
			values[i] = c.divergenceOf(p, patch.State, child(parent, i)) + c.divergenceOf(p, patch.Spare, child(parent, i))
		}
		balance(values)
		for i := range values {
			for j := range c.staggered {
				if i>>j&1 == 1 {
					*face(p, patch.Spare, child(parent, i), j) += values[i] - values[i-1<<j]
				}
			}
		}
	}
}
