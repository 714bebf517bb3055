package projection

import (
	"math"

	"rmhd/halo"
)

// Crosses tells whether a field plainly passes through a wall. It takes three
// sums over the wall: the size of the normal field extrapolated to the wall,
// its size in the first layer of cells, and |B| in that layer.
func Crosses(atWall, beside, strength float64) bool {
	return atWall > 0.5*beside && atWall > 0.01*strength
}

// openCrossedWalls returns the sides of an axis, with Open for a Wall that the field crosses.
func (g *grid) openCrossedWalls(axis int, sides [2]Side, b [3][]float64) [2]Side {
	if sides[0] != Wall && sides[1] != Wall {
		return sides
	}
	// The first two layers may belong to different ranks.
	last := g.mesh.Cells[axis] - 1
	g.load(b[axis])
	g.rows[axis].apply(g.work, func(line []float64) {
		line[0], line[last] = 1.5*line[0]-0.5*line[1], 1.5*line[last]-0.5*line[last-1]
	})
	var t halo.Totals
	for side, layer := range [2]int{0, last} {
		sums := t.Sum[3*side:]
		for cell, slot := range g.layer(axis, layer) {
			sums[0].Add(math.Abs(g.work[slot]))
			sums[1].Add(math.Abs(b[axis][cell]))
			sums[2].Add(math.Hypot(math.Hypot(b[0][cell], b[1][cell]), b[2][cell]))
		}
	}
	halo.Reduce(g.comm, &t)
	for side, kind := range sides {
		if sums := t.Sum[3*side:]; kind == Wall && !g.mesh.OnAxis(axis, side) && Crosses(sums[0].Value(), sums[1].Value(), sums[2].Value()) {
			sides[side] = Open
		}
	}
	return sides
}
