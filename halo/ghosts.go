package halo

import "rmhd/decomp"

// Ghosts says which cell of the mesh each ghost cell shows. Patches may be thinner than
// the layers. An Inflow side is filled as Outflow, for the caller to overwrite.
type Ghosts struct {
	// Cells is the size of the base mesh.
	Cells      [3]int
	Boundaries [3][2]Boundary
	// Depth is the number of layers along each axis, and Corners asks for their edges and corners too.
	Depth   [3]int
	Corners bool
	// Inside asks for the target's own cells too.
	Inside bool
	// Odd lists the fields that change sign in the mirror of each side.
	Odd [3][2][]int
	// Centre says that the lower side of x is the centre of a sphere, whose mirror reverses y too.
	Centre bool
}

// Plan prepares the filling of the ghost cells, in grids with so many fields.
func (g Ghosts) Plan(comm Comm, patches []decomp.Patch, fields int) *Plan {
	pieces := Pieces(patches)
	return g.PlanPieces(comm, pieces, pieces, fields)
}

// PlanPieces is Plan for targets that are not the sources.
func (g Ghosts) PlanPieces(comm Comm, sources, targets []Piece, fields int) *Plan {
	base := g.Cells
	reach := func(target *Piece) decomp.Block {
		box := target.Widened(g.Depth)
		if g.Centre && box.Start[0] < 0 {
			box.Start[1], box.Size[1] = 0, base[1]<<target.Level
		}
		return box
	}
	return newPlan(comm, sources, targets, fields, g.Periods(), reach, func(source, target *Piece) []box {
		g.Cells = decomp.Mesh{Cells: base}.Refined(target.Level).Cells
		return g.boxes(source.Block, target.Block)
	})
}

// PlanFaces plans copies of fluxes through faces. A piece's Kind is the place of their normal among the active axes.
// Of the sides, only periods and the centre of a sphere are crossed. Beyond that each flux has the other sign.
func (g Ghosts) PlanFaces(comm Comm, sources, targets []Piece) *Plan {
	if !g.Centre {
		return NewCopies(comm, sources, targets, 1, g.Periods())
	}
	opposite := func(p *Piece) decomp.Block {
		image := p.Block
		image.Start[0], image.Start[1] = -p.Start[0]-p.Size[0], g.Cells[1]<<p.Level-p.Start[1]-p.Size[1]
		image.Start[p.Kind]++
		return image
	}
	reach := func(target *Piece) decomp.Block {
		if image := opposite(target); target.Start[0] < 0 {
			return target.Including(image.Start).Including(decomp.Plus(image.Start, decomp.Minus(image.Size, [3]int{1, 1, 1})))
		}
		return target.Block
	}
	return newPlan(comm, sources, targets, 1, Periods{}, reach, func(source, target *Piece) []box {
		beyond := target.Block
		beyond.Size[0] = max(min(beyond.Size[0], -beyond.Start[0]), 0)
		boxes := withOverlap(nil, opposite(source), beyond)
		for i := range boxes {
			x, y := &boxes[i][0], &boxes[i][1]
			x.from, x.step, x.flips = source.Size[0]-1-x.from, -1, 1
			y.from, y.step = source.Size[1]-1-y.from, -1
		}
		return withOverlap(boxes, source.Block, target.Block)
	})
}

// Periods returns those of the mesh.
func (g *Ghosts) Periods() (periods Periods) {
	for axis, cells := range g.Cells {
		if cells > 1 && g.Boundaries[axis][0] == Periodic {
			periods[axis] = cells
		}
	}
	return periods
}

// boxes returns the ghost cells of the target that show cells of the source.
func (g *Ghosts) boxes(source, target decomp.Block) []box {
	boxes := g.boxesOnOneSide(source, target, false)
	if g.Centre {
		// Seen through the centre, the source lies at the other end of y, and backwards.
		source.Start[1] = g.Cells[1] - source.Start[1] - source.Size[1]
		for _, b := range g.boxesOnOneSide(source, target, true) {
			b[1].from, b[1].step = source.Size[1]-1-b[1].from, -b[1].step
			boxes = append(boxes, b)
		}
	}
	return boxes
}

// boxesOnOneSide returns those that lie beyond the centre, or all the others.
func (g *Ghosts) boxesOnOneSide(source, target decomp.Block, beyond bool) (boxes []box) {
	if !g.areNear(source, target) {
		return nil
	}
	xs, ys, zs := g.runs(0, source, target, beyond), g.runs(1, source, target, false), g.runs(2, source, target, false)
	for _, z := range zs {
		for _, y := range ys {
			for _, x := range xs {
				b, outside := box{x, y, z}, 0
				for axis, r := range b {
					if r.to < 0 || r.to >= target.Size[axis] {
						outside++
					}
				}
				if outside == 1 || outside > 1 && g.Corners || outside == 0 && g.Inside {
					boxes = append(boxes, b)
				}
			}
		}
	}
	return boxes
}

// areNear is a quick test that nearly all pairs of patches fail.
func (g *Ghosts) areNear(a, b decomp.Block) bool {
	for axis, depth := range g.Depth {
		gap := max(a.Start[axis]-b.Start[axis]-b.Size[axis], b.Start[axis]-a.Start[axis]-a.Size[axis])
		if gap >= depth && g.Boundaries[axis][0] == Periodic {
			gap = g.Cells[axis] - a.Size[axis] - b.Size[axis] - gap
		}
		if gap >= depth {
			return false
		}
	}
	return true
}

// runs returns the stretches of the target along an axis, ghost cells or its own, that show the source.
func (g *Ghosts) runs(axis int, source, target decomp.Block, beyond bool) (runs []run) {
	size, depth := target.Size[axis], g.Depth[axis]
	for layer := range 2 * depth {
		to := layer - depth + layer/depth*size
		shown, mirrored := Trace(g.Boundaries[axis], g.Cells[axis], target.Start[axis]+to)
		if beyond != (g.Centre && axis == 0 && mirrored[0]) {
			continue
		}
		next := run{to: to, from: shown - source.Start[axis], count: 1, step: 1}
		for side, fields := range g.Odd[axis] {
			for _, field := range fields {
				if mirrored[side] {
					next.flips ^= 1 << field
				}
			}
		}
		if next.from >= 0 && next.from < source.Size[axis] && (len(runs) == 0 || !runs[len(runs)-1].extend(next)) {
			runs = append(runs, next)
		}
	}
	if both := source.Overlap(target); both.Size[axis] > 0 && !beyond {
		start := both.Start[axis]
		runs = append(runs, run{to: start - target.Start[axis], from: start - source.Start[axis], count: both.Size[axis], step: 1})
	}
	return runs
}

// extend takes in the next cell if that continues the run.
func (r *run) extend(next run) bool {
	step := r.step
	if r.count == 1 {
		step = next.from - r.from
	}
	if next.to != r.to+r.count || next.from != r.from+r.count*step || next.flips != r.flips {
		return false
	}
	r.step, r.count = step, r.count+1
	return true
}
