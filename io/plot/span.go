package plot

import (
	"fmt"
	"math"
)

// Range fixes the ends of an axis or a colour bar. The zero Range follows the
// data, and so does an end that is NaN.
type Range struct{ Min, Max float64 }

func (r Range) validate() error {
	if r != (Range{}) && (r.Min >= r.Max || math.IsInf(r.Min, 0) || math.IsInf(r.Max, 0)) {
		return fmt.Errorf("a range from %g to %g: its ends must be finite, and the first below the second", r.Min, r.Max)
	}
	return nil
}

// apply replaces the ends of s that the range fixes.
func (r Range) apply(s span) span {
	if r == (Range{}) {
		return s
	}
	width := s.high - s.low
	if !math.IsNaN(r.Min) {
		s.low = r.Min
	}
	if !math.IsNaN(r.Max) {
		s.high = r.Max
	}
	switch { // One fixed end may lie beyond all the data.
	case s.low < s.high:
	case math.IsNaN(r.Max):
		s.high = s.low + max(width, math.Abs(s.low)/10)
	default:
		s.low = s.high - max(width, math.Abs(s.high)/10)
	}
	return s
}

// span is the interval that some finite values cover.
type span struct{ low, high float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s span) empty() bool { return s.low > s.high }

func finite(v float64) bool { return v-v == 0 }

func (s *span) include(values ...float64) {
	for _, v := range values {
		if finite(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
}

// opened gives a width to a span that is empty, or constant but for round-off:
// that of its own values, or the noise that the caller knows of.
func (s span) opened(noise float64) span {
	const roundOff = 4e-15
	size := max(math.Abs(s.low), math.Abs(s.high))
	switch {
	case s.empty():
		return span{0, 1}
	case size < 1e-300 || size <= noise:
		return span{-1, 1}
	case s.high-s.low <= roundOff*size || s.high-s.low <= noise:
		return span{s.low - size/10, s.high + size/10}
	}
	return s
}

// fraction is 0 at the low end and 1 at the high end. Halving avoids overflow.
func (s span) fraction(v float64) float64 { return (v/2 - s.low/2) / (s.high/2 - s.low/2) }

// spans are shared, by name, among the panels of a figure and the frames of an animation.
type spans map[string]*span

func (s spans) named(name string) *span {
	if s[name] == nil {
		empty := emptySpan()
		s[name] = &empty
	}
	return s[name]
}
