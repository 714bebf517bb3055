package patch

import (
	"rmhd/decomp"
	"rmhd/halo"
)

// Refined is what a patch of a refined mesh has besides its registers. docs/refinement.md has the method.
type Refined struct {
	// Faces has, for each register, b̃ on the faces across each active axis, in turn. In 1D there are none.
	Faces [RegisterCount]*halo.Grid
	// Edges is where a sweep leaves 𝓔 on the lower edges of its cells, and on the patch's upper ones. It has a field for each Pair.
	Edges *halo.Grid
	// Field is scratch for the components of B that the faces give.
	Field *halo.Grid
	// Gauges has, for each brick's face across each axis, where a sweep leaves its fluxes; nil for nowhere.
	Gauges [3]*Table[*Gauge]

	covered *Table[bool]
}

// Gauge takes the fluxes of the gas through a box of faces, in the places of a register's fields.
type Gauge struct {
	decomp.Block
	Grid *halo.Grid
}

// Pair numbers the planes of two active axes, given their places a < b among those.
// 𝓔 has the sign of B_a v_b - B_b v_a, so that b_b grows with it along a.
func Pair(a, b int) int { return a + b - 1 }

// AddToEdge adds to the electric field along an axis, on the lower edge of a cell.
func (p *Patch) AddToEdge(edge [3]int, along int, e float64) {
	pair := 0
	if p.Edges.Fields > 1 {
		pair = 2 - along
	}
	if along == 1 {
		e = -e
	}
	p.Edges.From(edge, pair)[0] += e
}

// Staggered lists the axes across which a refined mesh keeps the field on faces.
func (d *Domain) Staggered() (axes []int) {
	for axis, depth := range d.Ghost {
		if depth > 0 {
			axes = append(axes, axis)
		}
	}
	if len(axes) == 1 {
		return nil
	}
	return axes
}

// The shapes of the Faces, the Edges and the Field.
func (d *Domain) facesShape(box decomp.Block) halo.Shape {
	return halo.Shape{Size: decomp.Plus(box.Size, d.Mesh.Along(1)), Fields: len(d.Staggered()), IsStacked: true}
}

func (d *Domain) edgesShape(box decomp.Block) halo.Shape {
	shape := d.facesShape(box)
	shape.Fields = shape.Fields * (shape.Fields - 1) / 2
	return shape
}

func (d *Domain) fieldShape(box decomp.Block) halo.Shape {
	return halo.Shape{Size: box.Size, Fields: len(d.Staggered()), IsStacked: true}
}

func newRefined(p *Patch, levels *decomp.Levels) *Refined {
	bricks := p.Own().InBricks()
	r := &Refined{covered: NewTable[bool](bricks)}
	for brick := range bricks.Cells() {
		*r.covered.At(brick) = levels.Covers(p.Mesh.Level, decomp.Plus(brick, decomp.BrickOf(p.Start)))
	}
	for axis := range r.Gauges {
		r.Gauges[axis] = NewTable[*Gauge](decomp.Block{Size: decomp.Moved(bricks.Size, axis, 1)})
	}
	return r
}

// IsCovered reports whether one of the patch's own cells lies under finer ones.
func (p *Patch) IsCovered(cell [3]int) bool {
	return p.Refined != nil && *p.covered.At(decomp.BrickOf(cell))
}

// uncovered returns the boxes of the patch that a sweep takes.
func (p *Patch) uncovered() (boxes []decomp.Block) {
	if p.Refined == nil {
		return []decomp.Block{p.Own()}
	}
	for brick := range p.covered.Cells() {
		if !*p.covered.At(brick) {
			boxes = append(boxes, decomp.BoxOf(brick, p.Mesh.Cube(decomp.Brick)))
		}
	}
	return decomp.Merge(boxes, decomp.Unbounded())
}
