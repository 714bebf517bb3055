package levels

import (
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// On a curved or stretched mesh even a uniform field varies from face to face, and the coupling would keep it only to its truncation
// error. So the faces hold only what the field has beyond a uniform background, which each level adds to its cells by itself.

// Directions lists the axes along which a mesh with faces across some axes may have a background. That of symmetry counts as z.
func Directions(mesh *decomp.Mesh, staggered []int) []int {
	switch {
	case mesh.IsUniform() || len(staggered) == 0:
		return nil
	case mesh.Geometry == decomp.Cartesian:
		return staggered
	}
	return []int{2}
}

// findBackground takes, of the initial field along each direction, the part that all cells of the base share.
// So no cell is left with more than it had.
func (c *Coupling) findBackground() {
	for _, direction := range Directions(&c.set.Mesh, c.staggered) {
		if !c.isOwnImage(direction) {
			continue
		}
		var t halo.Totals
		var along physics.Vec3
		along[direction] = 1
		t.Max[0], t.Max[1] = math.Inf(-1), math.Inf(-1)
		for _, ch := range onLevel(c.charts, 0) {
			if ch.own == nil {
				continue
			}
			for cell := range ch.Cells() {
				unit := ch.ruler.uniformField(cell, along)
				field := patch.Cell{Patch: ch.own, At: decomp.Minus(cell, ch.Start)}.In(patch.State).U.Field()
				strength := field.Dot(unit) / unit.Dot(unit)
				t.Max[0], t.Max[1] = max(t.Max[0], strength), max(t.Max[1], -strength)
			}
		}
		halo.Reduce(c.set.Comm, &t)
		c.Background[direction] = min(t.Max[0], 0) - min(t.Max[1], 0)
	}
}

// isOwnImage reports whether all mirrors of the mesh leave a uniform field as it is.
func (c *Coupling) isOwnImage(direction int) bool {
	mesh := &c.set.Mesh
	for _, axis := range c.active {
		for side, kind := range c.ghosts.Boundaries[axis] {
			isKept := !c.set.Wall[axis][side] || !slices.Contains(c.ghosts.Odd[axis][side], fieldOf(direction))
			if mesh.Geometry == decomp.Spherical {
				const rounding = 1e-12
				angle := [2]float64{mesh.Lower[1], mesh.Upper[1]}[side]
				isEquator := axis == 1 && kind == halo.Equator && math.Abs(angle-math.Pi/2) < rounding
				isKept = c.set.Open[axis][side] || kind == halo.Axis || isEquator
			}
			if !isKept {
				return false
			}
		}
	}
	return true
}

// uniformField returns the components that a uniform field has in a cell.
func (r *ruler) uniformField(cell [3]int, field physics.Vec3) physics.Vec3 {
	if r.level.exactAxial[0] == nil {
		return field
	}
	return r.level.exactAxial[0][cell[0]+reach].Each(r.level.exactAxial[1][cell[1]+reach]).Times(field[2])
}

// addUniformField adds one of those to a row of cells, in the form that has no divergence.
func (r *ruler) addUniformField(line []float64, first [3]int, axis int, field physics.Vec3) {
	if r.level.discreteAxial[0] == nil {
		for i := range line {
			line[i] += field[axis]
		}
		return
	}
	ofTheta := field[2] * r.level.discreteAxial[1][first[1]+reach][axis]
	for i, ofRadius := range r.level.discreteAxial[0][first[0]+reach:][:len(line)] {
		line[i] += ofRadius[axis] * ofTheta
	}
}

// wholeFace returns a component of b̃ with about the background's flux, as a measure of the field.
func (c *Coupling) wholeFace(ch *chart, at [3]int, j int) float64 {
	flux := *face(ch.own, patch.State, at, j)
	if axis, cell := c.staggered[j], ch.own.InMesh(at); ch.ruler != nil {
		flux += c.scales[axis] * ch.ruler.area(cell, axis) * ch.ruler.uniformField(cell, c.Background)[axis]
	}
	return flux
}
