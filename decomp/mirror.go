package decomp

import "math"

// The centres of cells that mirror each other lie at exactly opposite offsets from the middle of
// their axis. So a formula such as abs(x - 0.5) gives them the same bits, and the scheme keeps those.

// rounding bounds the error of a position between two ends, after a few operations.
func rounding(lower, upper float64) float64 { return 0x1p-51 * max(math.Abs(lower), math.Abs(upper)) }

// middleOf returns the middle as a formula would spell it: 0.4 for 0.1 and 0.7, whose mean rounds to less.
func middleOf(lower, upper float64) float64 {
	mean := (lower + upper) / 2
	for _, spelt := range [2]float64{math.RoundToEven(mean*1e6) / 1e6, math.Pi / 2} {
		if math.Abs(spelt-mean) <= rounding(lower, upper) {
			return spelt
		}
	}
	return mean
}

// beside returns middle + offset, as coarsely rounded on the side of zero as on the other.
func beside(middle, offset float64) float64 {
	return middle + math.Copysign((math.Abs(middle)+math.Abs(offset))-math.Abs(middle), offset)
}

// Middle returns the middle of an axis.
func (m Mesh) Middle(axis int) float64 { return middleOf(m.Lower[axis], m.Upper[axis]) }

// FromMiddle returns the position at an offset from the Middle. The opposite offset gives its exact mirror image.
func (m Mesh) FromMiddle(axis int, offset float64) float64 { return beside(m.Middle(axis), offset) }

// mirror makes the points between the first and the last exactly symmetric, if they nearly are.
func mirror(points []float64) {
	last := len(points) - 1
	middle, slack := middleOf(points[0], points[last]), 64*rounding(points[0], points[last])
	for i, x := range points {
		if !(math.Abs((x-middle)+(points[last-i]-middle)) <= slack) {
			return
		}
	}
	for i := 1; 2*i <= last; i++ {
		offset := (points[last-i] - points[i]) / 2
		points[i], points[last-i] = beside(middle, -offset), beside(middle, offset)
	}
}

// newStretch takes the fields that say all, and finds the others.
func newStretch(points string, level int) Stretch {
	s := Stretch{points: points, level: level}
	if !s.IsSet() {
		return s
	}
	last := s.halves()
	s.middle, s.isMirrored = middleOf(s.given(0), s.given(last)), true
	for half := 1; 2*half <= last && s.isMirrored; half++ {
		offset := s.given(last-half) - s.middle
		s.isMirrored = s.given(half) == beside(s.middle, -offset) && s.given(last-half) == beside(s.middle, offset)
	}
	return s
}
