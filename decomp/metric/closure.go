package metric

import "math"

// Ghost cells across an axis take the distance |s| from it, so that nothing leaks.
// The kink of |s| spoils the stencils that cross it. The closure below makes them
// exact again for a vector of uniform divergence, which is what every odd field is
// there. The centre of a sphere needs none, for s² has no kink. polar.go and slope.go
// refine it at the poles, if the mesh is fine and smooth enough there.

// isClosed reports whether a side is a line of symmetry.
func (m *Metric) isClosed(axis, side int) bool {
	return m.Mesh.OnAxis(axis, side) && m.Mesh.Geometry.Azimuth() == axis+1
}

// closure returns the factors of a cell's volume, and of the area through which its normal B passes.
func (m *Metric) closure(axis, i int) (volume, normal float64) {
	const smoothingReach = 5
	volume, normal = 1, 1
	for side, distance := range [2]int{i, m.Mesh.Cells[axis] - 1 - i} {
		switch p := (pole{m, axis, side}); {
		case distance < 0 || !m.isClosed(axis, side):
		case m.isFitted(axis):
			volume *= p.fittedFactor(distance)
			normal = volume
		case distance < smoothingReach:
			volume *= p.volume(distance) / p.plainVolume(distance)
			normal *= p.smoothed(distance) / p.mu(distance)
		}
	}
	return volume, normal
}

// pole is a side that is a line of symmetry. Its methods count cells and faces from it.
type pole struct {
	*Metric
	axis, side int
}

// index returns the mesh's own for a cell.
func (p pole) index(cell int) int { return [2]int{cell, p.Mesh.Cells[p.axis] - 1 - cell}[p.side] }

func (p pole) width(cell int) float64  { return p.Mesh.Width(p.axis, p.northern(p.axis, p.index(cell))) }
func (p pole) volume(cell int) float64 { return p.onFace(cell+1) - p.onFace(cell) }

// ring returns a cell's distance from the line, and the integral of that up to the
// cell's centre, which is odd.
func (p pole) ring(cell int) (radius, enclosed float64) {
	if cell < 0 {
		radius, enclosed = p.ring(-1 - cell)
		return radius, -enclosed
	}
	if p.isMirrored[p.axis] {
		p.side = 0 // as in northern
	}
	s := p.Mesh.Center(p.axis, p.index(cell))
	if p.side == 1 {
		s = math.Pi - s
	}
	if p.axis == 0 {
		return s, 0.5 * s * s
	}
	half := math.Sin(0.5 * s)
	return math.Sin(s), 2 * half * half
}

// mu is the integral alone, and plainVolume the cell's volume without a closure.
func (p pole) mu(cell int) float64 {
	_, enclosed := p.ring(cell)
	return enclosed
}

func (p pole) plainVolume(cell int) float64 {
	radius, _ := p.ring(cell)
	return radius * p.width(cell)
}

// onFace is I applied to the integral, at the face below a cell. That is the volume within it.
func (p pole) onFace(face int) (sum float64) {
	if p.isFitted(p.axis) {
		return p.fittedOnFace(face)
	}
	for _, pair := range pairs() {
		_, left := p.ring(face + pair.left)
		_, right := p.ring(face + pair.right)
		sum += pair.alpha * 0.5 * (left + right)
	}
	return sum
}

// smoothed is M = JI applied to the integral, at a cell.
func (p pole) smoothed(cell int) (sum float64) {
	for r, weight := range [3]float64{JNear, JMiddle, JFar} {
		sum += weight * (p.onFace(cell-r) + p.onFace(cell+1+r))
	}
	return sum
}

// missingArea returns what a face needs besides its pairs to pass the flux that
// the cells within it lose, when the divergence is uniform.
func (p pole) missingArea(face int, added farPairs) float64 {
	const lastAffected = 2
	// The vector is singular at the opposite pole, which a mesh of a few cells would reach.
	if face > lastAffected || p.axis == 1 && p.Mesh.Cells[1] < 2*(face+3) {
		return 0
	}
	var passed, nearest float64
	for k, pair := range pairs() {
		a, left := p.ring(face + pair.left)
		b, right := p.ring(face + pair.right)
		mean := 0.5 * (left/a + right/b)
		if passed += pair.alpha * 0.5 * (a + b) * mean; k == 0 {
			nearest = mean
		}
		passed += added.between(face+pair.left, face+pair.right) * mean
	}
	return (p.onFace(face) - passed) / nearest
}
