package sides

import (
	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// rim is where a side of the mesh lies within reach of a patch. That need not touch the side, where its neighbour is thin.
//
// A column is a line of cells across the side. Its layers count inwards: 0 is the first cell of the mesh, and -1 the first ghost cell.
type rim struct {
	*Side
	all       *Sides
	patch     *patch.Patch
	axis, end int
	// depth is the number of ghost layers, and distance that of the layers before the patch's own.
	depth, distance int
	// columns has the first ghost cell of each, with the patch's margins if the scheme reads corners.
	columns decomp.Block
	// factors has the metric's factors along the axis, for the layers from -depth to depth.
	factors []metric.Factors
}

func (s *Sides) newRim(p *patch.Patch, axis, end int) (r rim, isNear bool) {
	r = rim{Side: &s.sides[axis][end], all: s, patch: p, axis: axis, end: end, depth: p.Ghost[axis], columns: p.Own()}
	if r.distance = p.Start[axis]; end == 1 {
		r.distance = p.Mesh.Cells[axis] - p.Start[axis] - p.Size[axis]
	}
	if r.distance >= r.depth {
		return r, false
	}
	if s.traits.Corners {
		r.columns = r.columns.Widened(p.Ghost)
	}
	r.columns = r.layers(r.columns, -1, -1)
	for layer := -r.depth; layer < r.depth; layer++ {
		r.factors = append(r.factors, p.Cell(axis, p.InMesh(r.cell([3]int{}, layer))[axis]))
	}
	return r, true
}

// inwards is the sign of the direction into the mesh.
func (r *rim) inwards() float64 { return float64(1 - 2*r.end) }

// cell returns a layer of the column that holds a place.
func (r *rim) cell(place [3]int, layer int) [3]int {
	if place[r.axis] = layer - r.distance; r.end == 1 {
		place[r.axis] = r.patch.Size[r.axis] - 1 - place[r.axis]
	}
	return place
}

// layers returns those from one to another, of the columns of a box.
func (r *rim) layers(box decomp.Block, from, to int) decomp.Block {
	box.Start[r.axis], box.Size[r.axis] = min(r.cell(box.Start, from)[r.axis], r.cell(box.Start, to)[r.axis]), to-from+1
	return box
}

// planes is layers for the faces on their outer sides. Plane 0 is the side itself.
func (r *rim) planes(box decomp.Block, from, to int) decomp.Block {
	box = r.layers(box, from, to)
	box.Start[r.axis] += r.end
	return box
}

// deepest is the last layer for which the patch has room.
func (r *rim) deepest() int { return r.distance - r.depth }

func (r *rim) factorsAt(layer int) *metric.Factors { return &r.factors[r.depth+layer] }

// load returns a layer of a column, in the register at hand.
func (r *rim) load(place [3]int, layer int) physics.Cell {
	return patch.Cell{Patch: r.patch, At: r.cell(place, layer)}.In(r.all.register)
}

// state is load for the primitive variables.
func (r *rim) state(place [3]int, layer int) physics.Primitive {
	cell := r.load(place, layer)
	return r.patch.Gas.Primitive(&cell)
}

// pass visits each place of a box that is one layer thick. The threads share a large one.
type pass struct {
	team  *team.Team
	parts []patch.Tile
	visit func(thread int, place [3]int)
}

func (r *rim) newPass(box decomp.Block, visit func(thread int, place [3]int)) *pass {
	const fewest = 256 // places that are worth waking a thread
	p, axis := &pass{team: r.all.team, visit: visit}, 2
	for axis > 0 && box.Size[axis] == 1 {
		axis--
	}
	step := decomp.CeilDiv(fewest*box.Size[axis], box.CellCount())
	for done := 0; done < box.Size[axis]; done += step {
		part := box
		part.Start[axis], part.Size[axis] = box.Start[axis]+done, min(step, box.Size[axis]-done)
		p.parts = append(p.parts, patch.Tile{Patch: r.patch, Block: part})
	}
	return p
}

func (p *pass) run() { p.team.RunOn(p.parts, p, nil) }

func (p *pass) Do(on *team.Thread, part patch.Tile) {
	for place := range part.Cells() {
		p.visit(on.Number, place)
	}
}

// trace follows a cell of a patch through the boundaries, but for those past which it stays where it is.
// It returns the cell that it shows, and the sign that the mirrors on the way give each primitive variable.
func (s *Sides) trace(p *patch.Patch, cell [3]int, stays func(axis int, side *Side) bool) (shown [3]int, signs signs) {
	shown = cell
	for axis, i := range p.InMesh(cell) {
		if stays(axis, &s.sides[axis][min(max(i, 0), 1)]) {
			continue
		}
		i, mirrored := halo.Trace(s.ghosts.Boundaries[axis], p.Mesh.Cells[axis], i)
		shown[axis] = i - p.Start[axis]
		for end, is := range mirrored {
			for _, field := range s.ghosts.Odd[axis][end] {
				signs[field] = signs[field] != is
			}
		}
	}
	if s.ghosts.Centre && p.InMesh(cell)[0] < 0 && shown[0] != cell[0] {
		shown[1] = p.Opposite(p.InMesh(shown)[1]) - p.Start[1]
	}
	return shown, signs
}

// signs marks the components of v and B that are reversed. They have the same places as those of m and B.
type signs [fields.PrimitiveCount]bool

func (s signs) apply(state physics.Primitive) physics.Primitive {
	for field, isReversed := range s {
		if isReversed {
			*fields.Component(&state, field) *= -1
		}
	}
	return state
}

// put writes a ghost cell, with the values of its tracers. With none, it keeps those that the cell has.
func put(p *patch.Patch, r patch.Register, at [3]int, cell *physics.Cell, tracers []float64) {
	register := p.Registers[r]
	for i := range p.Tracers {
		held := &register.From(at, patch.FirstTracer+i)[0]
		if tracers != nil {
			*held = cell.U[physics.Mass] * tracers[i]
		} else {
			*held = cell.U[physics.Mass] * (*held / register.From(at, physics.Mass)[0])
		}
	}
	patch.Cell{Patch: p, At: at}.Set(r, cell)
}
