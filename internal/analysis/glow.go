package analysis

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/decomp"
	"rmhd/internal/synchrotron"
)

// glow holds the emission of a band of whole planes of cells.
type glow struct {
	*shot
	observer synchrotron.Observer
	// readers give v, B and the electrons' density.
	readers []reader
	band    decomp.Block
	cells   []synchrotron.Stokes
	// origin is the centre of the band's first cell, and density the cells per length.
	origin, density [3]float64
	// fewest and most bound the electrons' density.
	fewest, most float64
}

func (g *glow) bounds() (box synchrotron.Box) {
	for axis := range 3 {
		box.Lower[axis], box.Upper[axis] = g.view.edges(axis)
	}
	return box
}

// shine adds the light of the view to the image, about limit cells at a time.
// Bands share a plane, and the light of each is taken up to that plane's centre.
func (g *glow) shine(image *synchrotron.Image, limit int) error {
	const fewestPlanes = 4
	box := g.view.box
	planes, last := max(limit/(box.Size[0]*box.Size[1]), fewestPlanes), box.Start[2]+box.Size[2]-1
	for first := box.Start[2]; first < last; first += planes {
		band, part := box, g.bounds()
		band.Start[2], band.Size[2] = first, min(planes, last-first)+1
		if first > box.Start[2] {
			part.Lower[2] = g.Mesh.Center(2, first)
		}
		if first+planes < last {
			part.Upper[2] = g.Mesh.Center(2, first+planes)
		}
		if err := g.load(band); err != nil {
			return err
		}
		image.Add(part, g.emissionAt)
	}
	return nil
}

func (g *glow) load(band decomp.Block) error {
	g.band, g.cells = band, g.cells[:0]
	for axis := range 3 {
		g.origin[axis], g.density[axis] = g.Mesh.Center(axis, band.Start[axis]), 1/g.Mesh.Spacing(axis)
	}
	for part := range bands(band, bandCells) {
		c, err := readEach(g.readers, part)
		if err != nil {
			return err
		}
		for i, cell := range cellsOf(part) {
			v, b, electrons := r3.Vec{X: c[0][i], Y: c[1][i], Z: c[2][i]}, r3.Vec{X: c[3][i], Y: c[4][i], Z: c[5][i]}, c[6][i]
			if r3.Norm2(v) >= 1 {
				return fmt.Errorf("%s: the speed is not below 1 at %s; float32 cannot hold a Lorentz factor of thousands", g.Path, g.where(cell))
			}
			g.fewest, g.most = min(g.fewest, electrons), max(g.most, electrons)
			g.cells = append(g.cells, g.observer.Emission(max(electrons, 0), v, b))
		}
	}
	return nil
}

// emissionAt is all that the rays know of the mesh. It interpolates the light
// and not the state, because a blend of the speeds on either side of a jet's
// edge would be boosted like neither.
func (g *glow) emissionAt(point [3]float64) (light synchrotron.Stokes) {
	var first [3]int
	var shares [3][2]float64
	for axis, n := range g.band.Size {
		position := (point[axis] - g.origin[axis]) * g.density[axis]
		first[axis] = min(max(int(position), 0), n-2)
		upper := min(max(position-float64(first[axis]), 0), 1)
		shares[axis] = [2]float64{1 - upper, upper}
	}
	for row := range 4 {
		j, k := row%2, row/2
		pair := g.cells[first[0]+g.band.Size[0]*(first[1]+j+g.band.Size[1]*(first[2]+k)):][:2]
		weight := shares[1][j] * shares[2][k]
		for s := range light {
			light[s] += weight * (shares[0][0]*pair[0][s] + shares[0][1]*pair[1][s])
		}
	}
	return light
}
