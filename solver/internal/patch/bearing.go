package patch

import (
	"math"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/physics"
)

// Bearing is a wall at which a gradient can stand: docs/sides.md, "Walls".
type Bearing struct {
	Axis, Side int
	// Plane is the index of its faces in the mesh, and Inwards is +1 or -1.
	Plane, Inwards int
	// HasEvenField says that the mirror keeps the sign of the tangential field.
	HasEvenField bool
	// Factors holds the axis's part of the metric in the nearest cells.
	Factors [4]metric.Factors
}

// MarkBearing lists a side among the Bearings if it is a wall, and a force acts or it is curved. Any other wall is an exact symmetry.
func (d *Domain) MarkBearing(axis, side int, kind halo.Boundary, hasForce bool) {
	b := Bearing{Axis: axis, Side: side, Plane: side * d.Mesh.Cells[axis], Inwards: 1 - 2*side, HasEvenField: kind == halo.Reflect}
	const fewestCells = 6 // with fewer, a stencil would reach past both walls
	if kind != halo.Reflect && kind != halo.Equator || d.Mesh.Cells[axis] < fewestCells || !hasForce && !d.isCurved(axis, side) {
		return
	}
	for i := range b.Factors {
		b.Factors[i] = d.Cell(axis, b.Cell(i))
	}
	d.Bearings[axis] = append(d.Bearings[axis], b)
}

func (d *Domain) isCurved(axis, side int) bool {
	if d.Mesh.Geometry == decomp.Spherical && axis == 1 {
		const rounding = 1e-12
		return math.Abs([2]float64{d.Mesh.Lower[1], d.Mesh.Upper[1]}[side]-math.Pi/2) > rounding
	}
	return d.Mesh.Geometry != decomp.Cartesian && axis == 0
}

// Cell returns the mesh's index of the cell that has so many others between it and the wall.
func (b *Bearing) Cell(depth int) int { return b.Plane - b.Side + b.Inwards*depth }

// Depth is the inverse of Cell.
func (b *Bearing) Depth(index int) int { return (index - b.Cell(0)) * b.Inwards }

// Mirrors reports whether a Bearing is a mirror opposite some cell of a register. At a nozzle it is not.
func (p *Patch) Mirrors(b *Bearing, register *halo.Grid, cell [3]int) bool {
	if p.Wall[b.Axis][b.Side] {
		return true
	}
	cell[b.Axis] = b.Cell(0) - p.Start[b.Axis]
	ghost, normal := decomp.Moved(cell, b.Axis, -b.Inwards), physics.Momentum+b.Axis
	return register.From(ghost, physics.Mass)[0] == register.From(cell, physics.Mass)[0] &&
		register.From(ghost, normal)[0] == -register.From(cell, normal)[0]
}
