package metric

import (
	"math"

	"rmhd/decomp"
	"rmhd/physics"
)

// Sample says where along one axis a curl takes a vector potential for some index.
type Sample struct {
	Cell     int
	Position float64
	// H holds the axis's factors of the scale factors, with the signs that the potential has in a mirror.
	H physics.Vec3
}

// Sample returns that of index i. Across an axis it is the mirror image, as in the
// scheme; if the mesh CrossesCentre, the caller must also take the Opposite cell in θ there.
// Past any other side the potential goes on as its formula does.
func (m *Metric) Sample(axis, i int) Sample {
	cells, side := m.Mesh.Cells[axis], min(max(i, 0), 1)
	if i >= 0 && i < cells || cells == 1 {
		return m.continued(axis, i)
	}
	image := 2*side*cells - 1 - i
	switch m.Ends[axis][side] {
	case Axis:
		s := m.Sample(axis, image)
		s.H[axis+1] *= -1
		return s
	case Equator:
		s := m.Sample(axis, image)
		s.Position = m.beyond(axis, side, -1, s.Position)
		return s
	case Periodic:
		s := m.Sample(axis, i+(1-2*side)*cells)
		s.Position = m.beyond(axis, side, 1, s.Position)
		return s
	}
	return m.continued(axis, i)
}

// beyond takes a position to the copy of the mesh past a side, which is reversed if sense is -1.
func (m *Metric) beyond(axis, side int, sense, position float64) float64 {
	ends := [2]float64{m.Mesh.Lower[axis], m.Mesh.Upper[axis]}
	shift := float64(2*side-1) * (ends[1] - ends[0])
	switch {
	case m.isMirrored[axis]:
		return m.Mesh.FromMiddle(axis, shift+sense*(position-m.Mesh.Middle(axis)))
	case sense < 0:
		return 2*ends[side] - position
	}
	return position + shift
}

// continued ignores the boundaries.
func (m *Metric) continued(axis, i int) Sample {
	const absentAngle = 1.0 / 128 // the step of a derivative along an angle that has one cell
	s, g := Sample{Cell: i, H: physics.Vec3{1, 1, 1}}, m.Mesh.Geometry
	if s.Position, s.H[axis] = m.place(axis, i); m.northern(axis, i) != i {
		s.H = m.continued(axis, m.northern(axis, i)).H
		return s
	}
	if axis <= g.Azimuth() && !m.Mesh.Active(axis) {
		s.Position, s.H[axis] = m.Mesh.Center(axis, 0)+float64(i)*absentAngle, absentAngle
	}
	for k := axis + 1; k <= g.Azimuth(); k++ {
		if s.H[k] = s.Position; g == decomp.Spherical && axis == 1 {
			s.H[k] = math.Sin(min(s.Position, math.Pi-s.Position))
		}
	}
	return s
}

// CurlArea returns an axis's factor of the area by which a curl of Samples is
// divided, for one component of B. Within the mesh it weighs B as Div B does.
func (m *Metric) CurlArea(axis, i, component int) float64 {
	h := m.Sample(axis, i).H
	area := h[(component+1)%3] * h[(component+2)%3]
	switch volume, normal := m.closure(axis, i); component {
	case axis:
		return area * normal
	case m.Mesh.Geometry.Azimuth():
		return area
	default:
		return area * volume
	}
}
