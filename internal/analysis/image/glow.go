package image

import (
	"fmt"
	"math"
	"unsafe"

	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/physics/synchrotron"
)

// glow holds the emission of a band of cells: of whole planes, or on a curved mesh of whole tubes or shells.
type glow struct {
	*picture.Shot
	observer synchrotron.Observer
	// fields give v, B and the electrons' density.
	fields []reader.Values
	band   decomp.Block
	rulers [3]ruler
	// A Cartesian band holds each cell's light. That of a ring changes round it, so it holds the sources.
	cells []synchrotron.Stokes
	rings []synchrotron.Source
	// fewest and most bound the electrons' density.
	fewest, most float64
}

func (g *glow) bounds() region {
	box := region{geometry: g.Mesh.Geometry}
	for axis := range 3 {
		box.lower[axis], box.upper[axis] = g.Slice.Edges(axis)
	}
	return box
}

// widths returns the sizes in x, y and z that the pixels of a map should follow.
// Where cells are smaller than that, the map adds rays of its own accord.
func (g *glow) widths() (widths [3]float64) {
	box := g.bounds()
	for axis := range widths {
		finest, _ := place.Widths(g.Mesh, axis)
		widths[axis] = max(finest, (box.upper[axis]-box.lower[axis])/float64(2*g.Slice.Box.Size[axis]))
	}
	if g.Mesh.IsUniform() {
		return widths
	}
	// Its rays cost more, so the map has fewer of them.
	mostPixels, ends := 512.0, box.outline(g.observer)
	switch {
	case len(g.Slice.Axes()) == 1:
		mostPixels, widths[1], widths[2] = 256, widths[0], widths[0]
	case g.Mesh.Geometry == decomp.Spherical:
		widths[1], widths[2] = widths[0], widths[0]
	case g.Mesh.Geometry == decomp.Cylindrical:
		widths[1] = widths[0]
	}
	for axis := range widths {
		widths[axis] = max(widths[axis], max(ends[0][1]-ends[0][0], ends[1][1]-ends[1][0])/mostPixels)
	}
	return widths
}

// layering returns the axis across which the slice is cut into bands of about limit cells, and their layers.
func (g *glow) layering(limit int) (axis, layers int) {
	if g.Mesh.Geometry == decomp.Cartesian {
		axis = 2
	}
	return axis, max(limit*g.Slice.Box.Size[axis]/g.Slice.Box.CellCount(), fewestLayers)
}

const fewestLayers = 4

// bytes bounds the memory that shine holds for a band of about limit cells.
func (g *glow) bytes(limit int) int64 {
	axis, layers := g.layering(limit)
	band, cellBytes := g.Slice.Box, unsafe.Sizeof(synchrotron.Source{})
	if g.Mesh.Geometry == decomp.Cartesian {
		cellBytes = unsafe.Sizeof(synchrotron.Stokes{})
	}
	band.Size[axis] = min(layers+1, band.Size[axis])
	return 2 * int64(cellBytes) * int64(band.CellCount()) // twice, while the list grows
}

// shine adds the light of the slice to the image, about limit cells at a time.
// Bands share a layer of cells, and the light of each is taken up to that layer's centre.
func (g *glow) shine(m *sky, limit int) error {
	// Each band of rings gets rays to suit its size, so that a small core is not missed.
	const widestRatio = 4
	box, medium := g.Slice.Box, g.inCells
	if g.Mesh.Geometry != decomp.Cartesian {
		medium = g.inRings
	}
	axis, layers := g.layering(limit)
	end := box.Start[axis] + box.Size[axis] - 1
	for first := box.Start[axis]; first < end; {
		last := min(first+layers, end)
		for axis == 0 && last > first+fewestLayers && g.Mesh.Center(0, last) > widestRatio*g.Mesh.Center(0, first) {
			last--
		}
		band, part := box, g.bounds()
		band.Start[axis], band.Size[axis] = first, last-first+1
		if first > box.Start[axis] {
			part.lower[axis] = g.Mesh.Center(axis, first)
		}
		if last < end {
			part.upper[axis] = g.Mesh.Center(axis, last)
		}
		if err := g.load(band); err != nil {
			return err
		}
		m.add(part, medium)
		first = last
	}
	return nil
}

func (g *glow) load(band decomp.Block) error {
	g.band, g.cells, g.rings = band, g.cells[:0], g.rings[:0]
	for axis := range 3 {
		g.rulers[axis] = newRuler(g.Mesh, axis, band)
	}
	for part := range reader.Bands(band, reader.BandCells) {
		c, err := reader.ReadEach(g.fields, part)
		if err != nil {
			return err
		}
		for i, cell := range reader.Cells(part) {
			v, b, electrons := r3.Vec{X: c[0][i], Y: c[1][i], Z: c[2][i]}, r3.Vec{X: c[3][i], Y: c[4][i], Z: c[5][i]}, c[6][i]
			if r3.Norm2(v) >= 1 {
				return fmt.Errorf("%s: the speed is not below 1 at %s; float32 cannot hold a Lorentz factor of thousands", g.Path, g.Where(cell))
			}
			g.fewest, g.most = min(g.fewest, electrons), max(g.most, electrons)
			if source := synchrotron.NewSource(max(electrons, 0), v, b); g.Mesh.Geometry == decomp.Cartesian {
				g.cells = append(g.cells, g.observer.Emission(&source))
			} else {
				g.rings = append(g.rings, source)
			}
		}
	}
	return nil
}

// inCells interpolates the light and not the state, because a blend of the
// speeds on either side of a jet's edge would be boosted like neither.
func (g *glow) inCells(point r3.Vec) (found sample) {
	x, y, z, k := g.rulers[0].locate(point.X), g.rulers[1].locate(point.Y), g.rulers[2].locate(point.Z), &g.observer.Towards
	for row := range 4 {
		pair, weight := g.cells[x.first+g.band.Size[0]*(y.first+row%2+g.band.Size[1]*(z.first+row/2)):][:2], y.share(row%2)*z.share(row/2)
		found.light.Add(pair[0], weight*x.share(0))
		found.light.Add(pair[1], weight*x.share(1))
	}
	found.step = 0.5 / max(math.Abs(k.X)*x.density, math.Abs(k.Y)*y.density, math.Abs(k.Z)*z.density)
	found.detail = 1 / max(x.density, y.density, z.density)
	return found
}

// inRings does the same with the four rings around a point, each taken at the point's own angles.
func (g *glow) inRings(point r3.Vec) (found sample) {
	fromAxis, outwards, up := math.Sqrt(point.X*point.X+point.Y*point.Y), r3.Vec{X: 1}, r3.Vec{Z: 1}
	if fromAxis > 0 {
		outwards = r3.Vec{X: point.X / fromAxis, Y: point.Y / fromAxis}
	}
	around := r3.Vec{X: -outwards.Y, Y: outwards.X}
	var o synchrotron.Observer
	var r, other bracket // other is along z or θ
	var radius, alongOther float64
	if g.Mesh.Geometry == decomp.Cylindrical {
		o, radius = g.observer.InBasis(outwards, around, up), fromAxis
		r, other, alongOther = g.rulers[0].locate(radius), g.rulers[2].locate(point.Z), o.Towards.Z
	} else {
		if radius = math.Sqrt(r3.Norm2(point)); radius > 0 {
			up = r3.Scale(1/radius, point)
		}
		o = g.observer.InBasis(up, r3.Cross(around, up), around)
		r, other, alongOther = g.rulers[0].locate(radius), g.rulers[1].locate(math.Atan2(fromAxis, point.Z)), o.Towards.Y
		other.density /= max(radius, 0.5/r.density)
	}
	turn := 0.1 // the angle within which the light changes little; a fast flow beams it more narrowly
	for corner := range 4 {
		if weight := r.share(corner%2) * other.share(corner/2); weight > 0 {
			if ring := &g.rings[r.first+corner%2+g.band.Size[0]*(other.first+corner/2)]; ring.Electrons > 0 {
				found.light.Add(o.Emission(ring), weight)
				turn = min(turn, ring.InverseLorentz/4)
			}
		}
	}
	// A ray that grazes a ring is soon in the next one.
	width := 1 / r.density
	bend := max(min(math.Sqrt(radius*width), radius*turn), min(width/2, max(radius, width)*turn))
	sideways := math.Sqrt(o.Towards.Y*o.Towards.Y + o.Towards.Z*o.Towards.Z)
	found.step = 1 / max(math.Abs(o.Towards.X)*r.density, math.Abs(alongOther)*other.density, sideways/bend)
	found.detail = min(1/max(r.density, other.density), bend)
	return found
}
