package image

import (
	"math"
	"unsafe"

	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/progress"
	"rmhd/physics/synchrotron"
)

// glow holds the emission of a band of cells: of whole planes, or on a curved mesh of whole tubes or shells.
type glow struct {
	*picture.Shot
	observer synchrotron.Observer
	// fields give v, B and the electrons' density, on each level.
	fields [][]reader.Values
	lamp   *lamp
	// fewest and most bound the electrons' density.
	fewest, most float64
}

// emitting names the fields that the light needs, but for the electrons.
func emitting() []string { return append(reader.Components("v"), reader.Components("B")...) }

// newGlow also returns the memory that it takes to read the fields.
func newGlow(s *picture.Shot, o synchrotron.Observer, electrons string) (g *glow, readingBytes int64, err error) {
	g = &glow{Shot: s, observer: o, fields: make([][]reader.Values, s.Mesh.Level+1)}
	for level := range g.fields {
		if level < s.Mesh.Level && !s.IsRefined() {
			continue
		}
		flat := s.AtLevel(level)
		fields, err := flat.Fields(append(emitting(), electrons))
		if err != nil {
			return nil, 0, err
		}
		for _, f := range fields {
			g.fields[level] = append(g.fields[level], flat.Finite(f))
		}
		readingBytes = flat.ReadingBytes(fields...)
	}
	return g, readingBytes, nil
}

func (g *glow) bounds() region { return boundsOf(g.Slice) }

func boundsOf(v reader.Slice) region {
	box := region{geometry: v.Mesh.Geometry}
	for axis := range 3 {
		box.lower[axis], box.upper[axis] = v.Edges(axis)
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
	if g.Mesh.IsUniform() && !g.IsRefined() {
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

const (
	fewestLayers = 4
	// widestRatio bounds the radii of a band of rings. Each gets rays to suit its size, so that a small core is not missed.
	widestRatio = 4
)

// bytes bounds the memory that shine holds for a band of about limit cells.
func (g *glow) bytes(limit int) int64 {
	axis, layers := g.layering(limit)
	band, cellBytes := g.Slice.Box, unsafe.Sizeof(synchrotron.Source{})
	if g.Mesh.Geometry == decomp.Cartesian {
		cellBytes = unsafe.Sizeof(synchrotron.Stokes{})
	}
	band.Size[axis] = min(layers+1, band.Size[axis])
	cells := band.CellCount()
	if g.IsRefined() {
		cells = min(2*cells, 2*g.Levels().Uncovered()) // with covered cells and margins
	}
	return 2 * int64(cellBytes) * int64(cells) // twice, until the last band's are freed
}

// shine adds the light of the slice to the image, about limit cells at a time.
// Bands share a layer of cells, and the light of each is taken up to that layer's centre.
func (g *glow) shine(m *sky, limit int) (err error) {
	if g.IsRefined() {
		return g.shineLevels(m, g.Slice, limit)
	}
	box := g.Slice.Box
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
		if g.lamp, err = g.light(g.Mesh, band); err != nil {
			return err
		}
		m.add(part, g.medium(), g.meterOf(band, axis))
		first = last
	}
	return nil
}

// meterOf returns the part of the progress that falls to a band across an axis.
func (g *glow) meterOf(band decomp.Block, axis int) progress.Meter {
	first, layers := band.Start[axis]-g.Slice.Box.Start[axis], float64(g.Slice.Box.Size[axis])
	return g.Progress.Part(float64(first)/layers, float64(first+band.Size[axis])/layers)
}

func (g *glow) medium() medium {
	if g.Mesh.Geometry == decomp.Cartesian {
		return g.inCells
	}
	return g.inRings
}

// inCells interpolates the light and not the state, because a blend of the
// speeds on either side of a jet's edge would be boosted like neither.
func (g *glow) inCells(point r3.Vec) (found sample) {
	l, at := g.lamp.locate(point.X, point.Y, point.Z)
	x, y, z, k := &at[0], &at[1], &at[2], &g.observer.Towards
	for row := range 4 {
		pair, weight := l.cells[x.first+l.box.Size[0]*(y.first+row%2+l.box.Size[1]*(z.first+row/2)):][:2], y.share(row%2)*z.share(row/2)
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
	var l *lamp
	var at [3]bracket
	r, other := &at[0], &at[2] // other is along z or θ
	var radius, alongOther float64
	if g.Mesh.Geometry == decomp.Cylindrical {
		o, radius = g.observer.InBasis(outwards, around, up), fromAxis
		l, at = g.lamp.locate(radius, 0, point.Z)
		alongOther = o.Towards.Z
	} else {
		if radius = math.Sqrt(r3.Norm2(point)); radius > 0 {
			up = r3.Scale(1/radius, point)
		}
		o = g.observer.InBasis(up, r3.Cross(around, up), around)
		l, at = g.lamp.locate(radius, math.Atan2(fromAxis, point.Z), 0)
		other, alongOther = &at[1], o.Towards.Y
		other.density /= max(radius, 0.5/r.density)
	}
	turn := 0.1 // the angle within which the light changes little; a fast flow beams it more narrowly
	for corner := range 4 {
		if weight := r.share(corner%2) * other.share(corner/2); weight > 0 {
			if ring := &l.rings[r.first+corner%2+l.box.Size[0]*(other.first+corner/2)]; ring.Electrons > 0 {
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
