package metric

import "math"

// pair is a two-point flux across a face: how far its cells lie above the cell
// after the face, and its weight in the sixth-order sum.
type pair struct {
	left, right int
	alpha       float64
}

// The weights of the pairs of distance 1, 2 and 3.
const Alpha1, Alpha2, Alpha3 = 3.0 / 2, -3.0 / 10, 1.0 / 30

func pairs() [6]pair {
	return [6]pair{{-1, 0, Alpha1}, {-2, 0, Alpha2}, {-1, 1, Alpha2}, {-3, 0, Alpha3}, {-2, 1, Alpha3}, {-1, 2, Alpha3}}
}

// FlatWeights returns those of a uniform Cartesian mesh.
func FlatWeights() Weights {
	return Weights{Pair: [6]float64{Alpha1, Alpha2, Alpha2, Alpha3, Alpha3, Alpha3}, Area: 1}
}

// Weights returns those of the face below cell i, without their Skew.
func (m *Metric) Weights(axis, i int) (w Weights) {
	area := func(i int) float64 {
		h := m.scale(axis, i)
		return h[(axis+1)%3] * h[(axis+2)%3]
	}
	for k, p := range pairs() {
		w.Pair[k] = p.alpha * 0.5 * (area(i+p.left) + area(i+p.right))
		w.Area += w.Pair[k]
	}
	for side, distance := range [2]int{i, m.Mesh.Cells[axis] - i} {
		extra := 0.0
		switch {
		case distance == 0 && m.Mesh.OnAxis(axis, side):
			extra = area(side*(m.Mesh.Cells[axis]-1)) - w.Area // only what is odd passes, and must be damped
		case distance > 0 && m.isClosed(axis, side):
			extra = 2 * area(side*(m.Mesh.Cells[axis]-1)) * missingArea(distance)
		}
		w.Pair[0], w.Area = w.Pair[0]+extra, w.Area+extra
	}
	return w
}

// FaceWeights is Weights with their Skew.
func (m *Metric) FaceWeights(axis, i int) Weights {
	w, below, above := m.Weights(axis, i), m.Cell(axis, i-1).HB, m.Cell(axis, i).HB
	for k := range w.Skew {
		w.Skew[k] = (above[k] - below[k]) / (above[k] + below[k])
	}
	return w
}

// Ghost cells across an axis take the distance |s| from it, so that nothing leaks.
// The kink of |s| spoils the stencils that cross it. The closure below makes them
// exact again for a vector that grows as s, which is what every odd field does there.
// The centre of a sphere needs none, for s² has no kink.

// isClosed reports whether a side is a line of symmetry.
func (m *Metric) isClosed(axis, side int) bool {
	return m.Mesh.OnAxis(axis, side) && m.Mesh.Geometry.Azimuth() == axis+1
}

// closure returns the factors of a cell's volume, and of the area through which its normal B passes.
func (m *Metric) closure(axis, i int) (volume, normal float64) {
	volume, normal = 1, 1
	for side, distance := range [2]int{i, m.Mesh.Cells[axis] - 1 - i} {
		if m.isClosed(axis, side) && distance >= 0 && distance < smoothingReach {
			s := float64(distance) + 0.5
			volume *= (onFace(distance+1) - onFace(distance)) / (2 * s)
			normal *= smoothed(distance) / (s * s)
		}
	}
	return volume, normal
}

// kinked is |s| s at the centre of a cell.
func kinked(cell int) float64 {
	s := float64(cell) + 0.5
	return math.Abs(s) * s
}

// onFace is I applied to kinked, at the face below a cell.
func onFace(face int) (sum float64) {
	for _, p := range pairs() {
		sum += p.alpha * 0.5 * (kinked(face+p.left) + kinked(face+p.right))
	}
	return sum
}

const smoothingReach = 5

// The weights of J, from the middle outwards.
const JNear, JMiddle, JFar = 802.0 / 1440, -93.0 / 1440, 11.0 / 1440

// smoothed is M = JI applied to kinked, at a cell.
func smoothed(cell int) (sum float64) {
	for r, weight := range [3]float64{JNear, JMiddle, JFar} {
		sum += weight * (onFace(cell-r) + onFace(cell+1+r))
	}
	return sum
}

// missingArea returns what a face needs besides its pairs to pass the flux that
// the cells within it lose, when the flux per area is s.
func missingArea(face int) float64 {
	const lastAffected = 2
	if face > lastAffected {
		return 0
	}
	passed := 0.0
	for _, p := range pairs() {
		left, right := float64(face+p.left)+0.5, float64(face+p.right)+0.5
		passed += p.alpha * 0.25 * (math.Abs(left) + math.Abs(right)) * (left + right)
	}
	return (onFace(face) - passed) / float64(face)
}
