// Package clock ends a step where the sources and the given sides need it: it resolves how they
// change in time, and lands where they switch. docs/method.md, "What depends on time", has the method.
package clock

import (
	"math"

	"rmhd/solver/internal/cells"
)

// margin is the relative distance within which two times count as one.
const margin = 0x1p-46

// After returns the time that formulas see when a step starts at t. A switch at t has then happened, however it rounds.
func After(t float64) float64 { return t + max(math.Abs(t)*margin, 1e-50) }

// Inside holds the times that formulas see in a step. It leaves out the ends, where a switch belongs to the other step.
type Inside struct{ From, To float64 }

// Within returns the inside of a step.
func Within(start, end float64) Inside { return Inside{After(start), end - math.Abs(end)*margin} }

// Hold returns the nearest time inside.
func (in Inside) Hold(t float64) float64 { return max(in.From, min(t, in.To)) }

// Events returns the last time before the first event between two times, or to if there is none.
// An event is a switch, or else a time at which a formula may have a narrow peak.
type Events func(from, to float64) (at float64, isSwitch bool)

// SwitchesAt reports whether a side changes at once between t and After(t). All ranks must call it.
func (s *Sampler) SwitchesAt(t float64) bool {
	if len(s.sides) == 0 {
		return false
	}
	if s.events != nil {
		if at, _ := s.events(t, After(t)); at < After(t) {
			return true
		}
	}
	s.sampled, s.sizes = s.sides, [groups]float64{}
	return s.isRough(t, After(t))
}

// FirstSwitch returns the end of a step that heeds nothing but the switches among the events.
func (s *Sampler) FirstSwitch(start, end float64) float64 {
	for in := Within(start, end); s.events != nil && in.From < in.To; {
		at, isSwitch := s.events(in.From, in.To)
		if isSwitch {
			return at
		}
		in.From = After(at)
	}
	return end
}

// End returns the latest end, up to the given one, of a step from a moment.
// Light is the step of waves at the speed of light. All ranks must call it.
func (s *Sampler) End(start cells.Moment, end, light float64) float64 {
	in := Within(start.Time, end)
	from, to := in.From, in.To
	if !(from < to) {
		return end
	}
	s.sampled, s.moment, s.span, s.sizes = s.drivers, start, to-from, [groups]float64{}
	reach := to
	if s.events != nil {
		reach = s.firstEvent(from, to)
	}
	if reach = s.resolve(from, s.firstRoughPart(from, reach, light)); reach < to {
		return reach
	}
	return end
}

// mostLooks bounds the search for narrow peaks within one step.
const mostLooks = 16

// firstEvent passes over the events at which nothing shows.
func (s *Sampler) firstEvent(from, to float64) float64 {
	for looks, passed := 1, from; ; looks++ {
		at, isSwitch := s.events(passed, to)
		if passed = After(at); isSwitch || passed >= to || looks == mostLooks || s.isRough(from, at) {
			return at
		}
	}
}

// firstRoughPart looks closely at a step that slow waves have made long, for pulses that no event tells of.
func (s *Sampler) firstRoughPart(from, to, light float64) float64 {
	parts := min(math.Floor((to-from)/light), mostLooks)
	for k := 1.0; parts > 1 && k <= parts; k++ {
		if start, end := from+(to-from)*(k-1)/parts, min(to, from+(to-from)*k/parts); s.isRough(start, end) {
			if k > 1 {
				return start // among the earlier parts, the samples could miss the pulse again
			}
			return end
		}
	}
	return to
}

// resolve halves an interval until it is smooth, and then extends it to a jump if one follows.
func (s *Sampler) resolve(from, to float64) float64 {
	if !s.isRough(from, to) {
		return to
	}
	// What is rough even at this scale is noise, which no step resolves.
	least := max(0x1p-30*s.span, 64*(After(from)-from))
	if to-from <= 2*least || s.isRough(from+least, from+2*least) {
		return to
	}
	smooth, rough := from+(to-from)/2, to
	for smooth-from > least && s.isRough(from, smooth) {
		smooth, rough = from+(smooth-from)/2, smooth
	}
	if jump, found := s.findJump(smooth, rough); found && !s.isRough(from, jump) {
		return jump
	}
	return smooth
}

// findJump follows the rough half of an interval. Only a jump stays rough to the end.
func (s *Sampler) findJump(from, to float64) (at float64, found bool) {
	for {
		switch middle := from + (to-from)/2; {
		case middle <= from || middle >= to:
			return from, true
		case s.isRough(from, middle):
			to = middle
		case s.isRough(middle, to):
			from = middle
		default:
			return 0, false
		}
	}
}
