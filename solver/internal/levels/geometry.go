package levels

import (
	"rmhd/decomp"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/level"
	"rmhd/solver/internal/patch"
)

// On a curved or stretched mesh, the volumes of a cell's children do not add up to its own. The difference is that of a
// volume ν on its faces, which G takes in exactly. So a uniform gas and a uniform axial field stay so, also beside an axis.

// geometry is what a level of such a mesh has along each active axis.
type geometry struct {
	*patch.Domain
	// volumes has the axis's factor of each cell's. In the conserved sums the first and the last cell count for some
	// more, by their ends. Without that, each level would have its own error of the midpoint rule, and its own total.
	volumes [3][]float64
	ends    [3][2]float64
	// nu has ν on each face, once there has been a finer level. It is zero on the sides.
	nu [3][]float64
	// fluxNu is the like for the field along the axis of symmetry, on the faces across the polar axis. It has no ends.
	fluxNu []float64
	// These have, on a sphere, the factors of a unit field along its axis. They start with the ghost cells.
	exactAxial, discreteAxial [2][]physics.Vec3
	// slopes has the fineSlope and the splitSlope of the rings beside each side that is an axis.
	slopes [2][closureDepth][2]float64
	// rings starts ringMargin cells before the mesh.
	rings []ring
}

// polarAxis returns the one that leads away from the axis of symmetry, if the mesh is curved and has faces; else -1.
func (c *Coupling) polarAxis() int {
	if c.set.Mesh.Geometry == decomp.Cartesian || len(c.staggered) == 0 {
		return -1
	}
	return c.set.Mesh.Geometry.Azimuth() - 1
}

// measure makes the geometries of the present levels, unless the mesh is uniform.
func (c *Coupling) measure() {
	for level := len(c.geometries); level <= c.Finest() && !c.isUniform; level++ {
		g := &geometry{Domain: c.set.Domains[level]}
		for _, axis := range c.active {
			v := make([]float64, g.Mesh.Cells[axis])
			for i := range v {
				v[i] = g.Volume(axis, i)
			}
			if g.volumes[axis] = v; c.periods[axis] == 0 {
				g.ends[axis] = [2]float64{g.slopeAt(axis, 0) / 24, g.slopeAt(axis, 1) / 24}
			}
			if c.polarAxis() == 1 {
				g.exactAxial[axis], g.discreteAxial[axis] = g.AxialField(axis, reach)
			}
			if level > 0 {
				c.geometries[level-1].join(g, axis, axis == c.polarAxis())
			}
		}
		c.geometries = append(c.geometries, g)
	}
}

// slopeAt returns the outward slope of the volumes at a side. An axis has its closure instead.
func (g *geometry) slopeAt(axis, side int) float64 {
	v := g.volumes[axis]
	if g.Mesh.OnAxis(axis, side) {
		return 0
	}
	if last := len(v) - 1; side == 1 {
		return 2*(v[last]-v[last-1]) - (v[last-1] - v[last-2])
	}
	return 2*(v[0]-v[1]) - (v[1] - v[2])
}

// join finds ν along an axis, and gives the ends of the finer level what it still lacks of the coarse total.
func (g *geometry) join(fine *geometry, axis int, isPolar bool) {
	coarse, n := g.volumes[axis], len(g.volumes[axis])
	gain := func(i int) float64 { return (fine.volumes[axis][2*i] + fine.volumes[axis][2*i+1]) - coarse[i] }
	// Each half is summed from its own end, so that mirror images round alike.
	fromEnds := func(first, last float64) (nu []float64, gap float64) {
		nu = make([]float64, n+1)
		nu[0], nu[n] = first, last
		for i := range n / 2 {
			nu[n-1-i] = nu[n-i] - gain(n-1-i)
			upper := nu[n/2]
			nu[i+1] = nu[i] + gain(i)
			gap = upper - nu[n/2]
		}
		nu[n/2] += gap / 2
		return nu, gap
	}
	atEnds := func() ([]float64, float64) {
		return fromEnds(fine.ends[axis][0]-g.ends[axis][0], g.ends[axis][1]-fine.ends[axis][1])
	}
	_, gap := atEnds()
	for side, volume := range [2]float64{coarse[0], coarse[n-1]} {
		fine.ends[axis][side] += gap * (volume / (coarse[0] + coarse[n-1]))
	}
	g.nu[axis], _ = atEnds()
	if g.nu[axis][0], g.nu[axis][n] = 0, 0; !isPolar {
		return
	}
	first, last := -level.Excess*g.slopeAt(axis, 0), level.Excess*g.slopeAt(axis, 1)
	switch g.fluxNu, gap = fromEnds(first, last); {
	case !g.Mesh.OnAxis(axis, 1):
		g.fluxNu, _ = fromEnds(first, last-gap)
	case !g.Mesh.OnAxis(axis, 0):
		g.fluxNu, _ = fromEnds(first+gap, last)
	}
	for side := range 2 {
		if g.Mesh.OnAxis(axis, side) {
			g.fitSlopes(fine, axis, side)
		}
	}
	g.findRings(fine, axis)
}

// counted returns an axis's factor of the volume that a cell has in the conserved sums.
func (g *geometry) counted(axis, i int) float64 {
	volume := g.volumes[axis][i]
	if i == 0 {
		volume += g.ends[axis][0]
	}
	if i == len(g.volumes[axis])-1 {
		volume += g.ends[axis][1]
	}
	return volume
}

// volume returns a cell's, without the factors of absent axes, which all levels share. It counts for spare more of that.
func (g *geometry) volume(cell [3]int) (volume, spare float64) {
	volume, counted := 1.0, 1.0
	for axis, v := range g.volumes {
		if v != nil {
			volume, counted = volume*v[cell[axis]], counted*g.counted(axis, cell[axis])
		}
	}
	return volume, counted/volume - 1
}

// weights are those of a cell's face in G, over the cell's volume: its outward ν, and the weight of the step across it.
type weights struct{ nu, step float64 }

// weightsOf returns those of a face of a cell on some level.
func (c *Coupling) weightsOf(on int, cell [3]int, axis, side int) weights {
	if c.isUniform {
		return weights{step: level.Excess}
	}
	g := c.geometries[on]
	own, gained := [2]float64{1, 1}, [2]float64{}
	for k, other := range [2]int{(axis + 1) % 3, (axis + 2) % 3} {
		if i := cell[other]; g.volumes[other] != nil {
			own[k], gained[k] = g.counted(other, i), g.nu[other][i+1]-g.nu[other][i]
		}
	}
	across := own[0]*own[1] + (gained[0]*own[1]+own[0]*gained[1])/2 + gained[0]*gained[1]/3
	v := g.volumes[axis]
	volume, _ := g.volume(cell)
	next := v[(cell[axis]+2*side-1+len(v))%len(v)]
	return weights{float64(2*side-1) * g.nu[axis][cell[axis]+side] * across / volume, level.Excess * (1 + next/v[cell[axis]]) / 2}
}
