package metric

import "rmhd/decomp"

// pair is a two-point flux across a face: how far its cells lie above the cell
// after the face, and its weight in the sixth-order sum.
type pair struct {
	left, right int
	alpha       float64
}

// The weights of the pairs of distance 1, 2 and 3.
const (
	Alpha1 = 3.0 / 2
	Alpha2 = -3.0 / 10
	Alpha3 = 1.0 / 30
)

func pairs() [6]pair {
	return [6]pair{{-1, 0, Alpha1}, {-2, 0, Alpha2}, {-1, 1, Alpha2}, {-3, 0, Alpha3}, {-2, 1, Alpha3}, {-1, 2, Alpha3}}
}

// FlatWeights returns those of a uniform Cartesian mesh.
func FlatWeights() Weights {
	return Weights{Pair: [6]float64{Alpha1, Alpha2, Alpha2, Alpha3, Alpha3, Alpha3}, Area: 1}
}

// weights returns those of the face below cell i, without their Skew.
func (m *Metric) weights(axis, i int) (w Weights) {
	area := func(i int) float64 {
		h := m.scale(axis, i)
		return h[(axis+1)%3] * h[(axis+2)%3]
	}
	for k, p := range pairs() {
		w.Pair[k] = p.alpha * 0.5 * (area(i+p.left) + area(i+p.right))
	}
	for side, distance := range [2]int{i, m.Mesh.Cells[axis] - i} {
		extra, end, added := 0.0, pole{m, axis, side}, farPairs{}
		if m.isClosed(axis, side) {
			added = end.farPairsAt(distance)
		}
		for k, p := range pairs() {
			w.Pair[k] += added.between(end.index(i+p.left), end.index(i+p.right))
		}
		switch {
		case distance == 0 && m.Mesh.OnAxis(axis, side):
			extra = area(side*(m.Mesh.Cells[axis]-1)) - sumOfPairs(w.Pair) // the cells on its two sides need damping
			if m.isBeyondCentre(axis, i-1) {
				w.Surplus = extra
			}
		case distance > 0 && m.isClosed(axis, side):
			extra = end.missingArea(distance, added)
		}
		w.Pair[0] += extra
	}
	w.Area = sumOfPairs(w.Pair)
	return w
}

// sumOfPairs adds each pair to its mirror image first, so that both round alike.
func sumOfPairs(w [6]float64) float64 { return w[0] + (w[1] + w[2]) + (w[4] + (w[3] + w[5])) }

// FaceWeights is Weights with their Skew.
func (m *Metric) FaceWeights(axis, i int) Weights {
	w, below, above := m.Weights(axis, i), m.Cell(axis, i-1).HB, m.Cell(axis, i).HB
	for k := range w.Skew {
		if sum := above[k] + below[k]; sum != 0 {
			w.Skew[k] = (above[k] - below[k]) / sum
		}
	}
	if axis == 1 && m.Mesh.Geometry == decomp.Spherical {
		w.Turn = m.Face(1, i).H[1]
	}
	if axis == 0 && w.Surplus == 0 {
		inner, outer := m.shown(0, i-1), m.shown(0, i)
		w.WidthOverRadius = 0.5 * (m.Mesh.Width(0, inner)*m.bend(0, inner)[0] + m.Mesh.Width(0, outer)*m.bend(0, outer)[0])
	}
	return w
}

// The weights of J, from the middle outwards.
const (
	JNear   = 802.0 / 1440
	JMiddle = -93.0 / 1440
	JFar    = 11.0 / 1440
)
