// Package metric gives the scale factors of a mesh, as CT5 uses them on curved and
// stretched grids. docs/grids.md derives them.
//
// Lengths are per unit of the cell index. Every quantity is a product of one
// factor for each axis, so none needs an array of the mesh's size.
package metric

import (
	"math"

	"rmhd/decomp"
	"rmhd/physics"
)

// Factors are what one axis gives to the quantities at a cell or a face. Their
// vectors have one entry for each direction.
type Factors struct {
	Volume float64
	// H holds the scale factors. HB stands for them where they weigh B, and differs only beside an axis.
	H, HB physics.Vec3
	// Area is Volume/H, but plain along θ beside a fitted pole. Across is the same without the factor of the direction's own axis.
	Area, Across physics.Vec3
	// Bulge is the area of a cell's upper face less that of its lower one.
	Bulge physics.Vec3
	// Bend holds ∂ ln h_j / h_i ∂i, for the directions (j, i) of Bends.
	Bend physics.Vec3
}

// Bends lists the pairs of directions of Factors.Bend.
func Bends() [3][2]int { return [3][2]int{{1, 0}, {2, 0}, {2, 1}} }

// Times returns the product of the factors of two axes.
func (f Factors) Times(g Factors) Factors {
	return Factors{f.Volume * g.Volume, f.H.Each(g.H), f.HB.Each(g.HB), f.Area.Each(g.Area), f.Across.Each(g.Across), f.Bulge.Each(g.Bulge), f.Bend.Each(g.Bend)}
}

// Flat returns the factors of a uniform Cartesian mesh of unit cells.
func Flat() Factors {
	one := physics.Vec3{1, 1, 1}
	return Factors{Volume: 1, H: one, HB: one, Area: one, Across: one}
}

// Weights are what a face needs of its own axis, besides Factors.
type Weights struct {
	// Pair weighs the two-point fluxes across the face: that of its two cells, the two
	// of distance 2 and the three of distance 3, each in rising order. Area is their sum.
	Pair [6]float64
	Area float64
	// Surplus is the part of Pair[0] and of Area that only the dissipation may keep. It is 0 but at a centre that lines cross.
	Surplus float64
	// Skew is the difference of the two cells' HB over its sum, or 0 where that sum is.
	Skew physics.Vec3
	// WidthOverRadius is Δr/r for a face across r, and 0 for any other or for one with a Surplus.
	WidthOverRadius float64
	// Turn is the angle between the unit vectors of the two cells: Δθ for a face across θ, and else 0.
	Turn float64
}

// End is what the geometry does past a side of the mesh.
type End int

// The ends. All but the first two are mirrors, which differ in what they do to a potential.
const (
	Open End = iota
	Periodic
	Wall
	Equator
	Axis
)

// Metric is a mesh with its ends, which decide the factors of ghost cells.
type Metric struct {
	Mesh decomp.Mesh
	Ends [3][2]End

	crossesCentre bool
	memos         *memos
	// isMirrored says of each axis that its cells are symmetric about its middle.
	isMirrored [3]bool
}

// New returns the metric of a mesh whose ends are Open. The caller sets the others.
func New(mesh decomp.Mesh) *Metric {
	m := &Metric{Mesh: mesh}
	for axis := range m.isMirrored {
		m.isMirrored[axis] = m.hasMirroredCells(axis)
	}
	m.crossesCentre = m.hasOppositeCells()
	return m
}

// shown returns the cell whose geometry cell i has. Past an open side the grid goes
// on smoothly until it nears the axis, but not at all if a derivative would reach that.
func (m *Metric) shown(axis, i int) int {
	const derivativeReach = 3
	cells := m.Mesh.Cells[axis]
	if i >= 0 && i < cells || cells == 1 {
		return min(max(i, 0), cells-1)
	}
	side := min(max(i, 0), 1)
	if end := m.Ends[axis][side]; end == Open {
		if m.isOffAxis(axis, side*(cells-1+2*derivativeReach)-derivativeReach) && m.isOffAxis(axis, i) {
			return i
		}
	} else if end == Periodic {
		return (i%cells + cells) % cells
	}
	return m.shown(axis, 2*side*cells-1-i)
}

// isOffAxis reports whether a cell's centre lies a quarter of its width or more from the axis of symmetry, on the mesh's side.
func (m *Metric) isOffAxis(axis, i int) bool {
	return m.radius(axis, i) > math.Abs(m.radius(axis, i+1)-m.radius(axis, i-1))/8
}

// radius returns the factor that an axis gives to the distance from the axis of symmetry.
func (m *Metric) radius(axis, i int) float64 {
	switch g := m.Mesh.Geometry; {
	case g != decomp.Cartesian && axis == 0:
		r, _ := m.place(0, i)
		return r
	case g == decomp.Spherical && axis == 1 && m.Mesh.Active(1):
		// Counted from the nearer pole, so that the hemispheres round alike.
		theta := m.Mesh.Center(1, i)
		return math.Sin(min(theta, math.Pi-theta))
	}
	return 1
}

// scale returns an axis's factors of the scale factors, at a cell.
func (m *Metric) scale(axis, i int) physics.Vec3 {
	h, g := physics.Vec3{1, 1, 1}, m.Mesh.Geometry
	sign := 1.0
	if m.isBeyondCentre(axis, i) {
		sign = -1
	}
	i = m.northern(axis, m.shown(axis, i))
	for k := axis + 1; k <= g.Azimuth(); k++ {
		h[k] = sign * m.radius(axis, i)
	}
	if _, h[axis] = m.place(axis, i); g == decomp.Spherical && axis == 1 && !m.Mesh.Active(1) {
		h[axis] = 2 // ∫ sin θ dθ
	}
	return h
}

// Volume returns an axis's factor of the volume of a cell in the mesh, sooner than Cell does.
func (m *Metric) Volume(axis, i int) float64 {
	h := m.scale(axis, i)
	volume, _ := m.closure(axis, i)
	return h[0] * h[1] * h[2] * volume
}

func (m *Metric) cell(axis, i int) Factors {
	h := m.scale(axis, i)
	volume, normal := m.closure(axis, m.shown(axis, i))
	f := Factors{Volume: h[0] * h[1] * h[2] * volume, H: h, HB: h}
	f.HB[axis] *= volume / normal
	for k := range h {
		f.Area[k] = f.Volume / h[k]
	}
	if phi := m.Mesh.Geometry.Azimuth(); phi > axis && m.isFitted(axis) {
		f.Area[axis] /= volume
	} else if phi > axis {
		f.HB[phi] *= volume
	}
	f.Across, f.Bulge = f.Area, f.Area
	lower, upper := m.Weights(axis, i), m.Weights(axis, i+1)
	f.Across[axis], f.Bulge[axis] = 1, (upper.Area-upper.Surplus)-(lower.Area-lower.Surplus)
	f.Bend = m.bend(axis, m.shown(axis, i))
	return f
}

func (m *Metric) bend(axis, i int) physics.Vec3 {
	switch g := m.Mesh.Geometry; {
	case g == decomp.Cartesian:
		return physics.Vec3{}
	case axis == 0 && g == decomp.Cylindrical:
		return physics.Vec3{1 / m.radius(0, i), 0, 0}
	case axis == 0:
		return physics.Vec3{1, 1, 1}.Times(1 / m.radius(0, i))
	case axis == 1 && m.Mesh.Active(1):
		north := m.northern(1, i)
		cotangent := math.Cos(m.Mesh.Center(1, north)) / m.radius(1, north)
		if north != i {
			cotangent = -cotangent
		} else if m.isMirrored[1] && i == m.Opposite(i) {
			cotangent = 0
		}
		return physics.Vec3{1, 1, cotangent}
	case axis == 1:
		return physics.Vec3{1, 1, 0}
	}
	return physics.Vec3{1, 1, 1}
}

// Face returns an axis's factors at the face below cell i. Only dissipation is
// weighed by them, so the mean of the two cells will do.
func (m *Metric) Face(axis, i int) Factors {
	below, above := m.Cell(axis, i-1), m.Cell(axis, i)
	return Factors{H: below.H.Plus(above.H).Times(0.5), HB: below.HB.Plus(above.HB).Times(0.5), Across: below.Across.Plus(above.Across).Times(0.5)}
}

// At returns the quantities at a cell.
func (m *Metric) At(cell [3]int) Factors {
	return m.Cell(0, cell[0]).Times(m.Cell(1, cell[1]).Times(m.Cell(2, cell[2])))
}

// Pace returns an axis's factors of the rate at which a wave of unit speed crosses
// a cell along each direction. A cell whose faces are large for its volume empties sooner.
func (m *Metric) Pace(axis, i int) physics.Vec3 {
	f := m.Cell(axis, i)
	pace := physics.Vec3{1 / f.H[0], 1 / f.H[1], 1 / f.H[2]}
	pace[axis] = max(pace[axis], 0.5*(m.Weights(axis, i).Area+m.Weights(axis, i+1).Area)/f.Volume)
	return pace
}
