package metric

import (
	"math"

	"rmhd/physics"
)

// AxialField returns the factors that r or θ gives to a unit field along the axis of a sphere, in the cells and in so many ghost
// cells on each side. It gives the exact ones, and those of the scheme's curl of its potential, (r sin θ)²/2, which has no divergence.
func (m *Metric) AxialField(axis, ghosts int) (exact, curl []physics.Vec3) {
	potential := func(face int) float64 { return m.squareOnFace(axis, face) / 2 }
	if axis == 1 {
		potential = m.polarPotential()
	}
	for index := -ghosts; index < m.Mesh.Cells[axis]+ghosts; index++ {
		i, signs := m.axialImage(axis, index)
		smoothed, slope := 0.0, potential(i+1)-potential(i)
		for _, face := range m.ToCell(axis, i) {
			smoothed += float64(face.Weight * potential(face.Cell))
		}
		field, fluxes := physics.Vec3{1, 1}, [2]float64{smoothed, slope}
		if axis == 1 {
			theta := m.Mesh.Center(1, i)
			field, fluxes = physics.Vec3{math.Cos(theta), -math.Sin(theta)}, [2]float64{slope, -smoothed}
		}
		exact = append(exact, field.Each(signs))
		curl = append(curl, physics.Vec3{fluxes[0] / m.CurlArea(axis, i, 0), fluxes[1] / m.CurlArea(axis, i, 1)}.Each(signs))
	}
	return exact, curl
}

// axialImage returns the cell whose factors cell i has, and their signs.
func (m *Metric) axialImage(axis, i int) (int, physics.Vec3) {
	cells, side, signs := m.Mesh.Cells[axis], min(max(i, 0), 1), physics.Vec3{1, 1, 1}
	if end := m.Ends[axis][side]; (i < 0 || i >= cells) && (end == Axis || end == Equator) {
		if end == Equator {
			signs[0] = -1
		} else if !m.isBeyondCentre(axis, i) {
			signs[1] = -1
		}
		i = 2*side*cells - 1 - i
	}
	if m.northern(axis, i) != i {
		signs[0] *= -1
	}
	return m.northern(axis, i), signs
}

// squareOnFace returns I of r² or of sin²θ.
func (m *Metric) squareOnFace(axis, face int) (sum float64) {
	for _, tap := range m.ToFace(axis, face) {
		radius := m.Sample(axis, tap.Cell).H[2]
		if axis == 0 {
			radius = math.Abs(radius)
		}
		sum += float64(tap.Weight * radius * math.Abs(radius))
	}
	return sum
}

// polarPotential sums the fluxes of cos θ, which errs less than I would. What that misses of the last face is spread evenly.
func (m *Metric) polarPotential() func(face int) float64 {
	cells := m.Mesh.Cells[1]
	sums, areas := make([]float64, cells+1), make([]float64, cells+1)
	sums[0] = m.squareOnFace(1, 0)
	for j := range cells {
		area := m.CurlArea(1, j, 0)
		sums[j+1], areas[j+1] = sums[j]+float64(2*area*math.Cos(m.Mesh.Center(1, j))), areas[j]+area
	}
	miss := m.squareOnFace(1, cells) - sums[cells]
	var at func(face int) float64
	at = func(face int) float64 {
		switch side := min(max(face, 0), 1); {
		case face >= 0 && face <= cells:
			return sums[face] + float64(miss*(areas[face]/areas[cells]))
		case m.Ends[1][side] == Axis:
			return -at(2*side*cells - face)
		case m.Ends[1][side] == Equator:
			return at(2*side*cells - face)
		}
		return m.squareOnFace(1, face)
	}
	return at
}
