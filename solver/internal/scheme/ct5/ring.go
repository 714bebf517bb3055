package ct5

import (
	"slices"

	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

const reach = ct5flux.Reach

// at is the place of a cell in a strip. As that of a face or an edge, it means the
// one at the cell's lower side.
type at struct{ x, y, z int }

func (p at) moved(axis, steps int) at {
	switch axis {
	case 0:
		p.x += steps
	case 1:
		p.y += steps
	default:
		p.z += steps
	}
	return p
}

func (p at) along(axis int) int { return [3]int{p.x, p.y, p.z}[axis] }

// ring holds the slabs that a pass has written last, while the march needs them.
// Its size follows from the taps that the passes put on it.
type ring[T any] struct{ shelf }

// tap keeps dst at the row that lies some steps from that of a pass.
func (r *ring[T]) tap(s *pass, dst *row.Row[T], steps at) { tapPart(s, dst, r, 0, steps) }

// own returns the row of a pass itself.
func (r *ring[T]) own(s *pass) *row.Row[T] {
	dst := new(row.Row[T])
	r.tap(s, dst, at{})
	return dst
}

// line taps the rows along an axis, from some steps beyond that of a pass on.
func (r *ring[T]) line(s *pass, dst []row.Row[T], axis, from int) {
	partLine(s, dst, r, 0, axis, from)
}

// tapPart and partLine are tap and line for the part of T that starts at a field.
func tapPart[P, T any](s *pass, dst *row.Row[P], r *ring[T], field int, steps at) {
	r.fields = row.Fields[T]()
	s.taps = append(s.taps, tap{shelf: &r.shelf, dst: (*row.Row[float64])(dst), field: field, steps: steps})
}

func partLine[P, T any](s *pass, dst []row.Row[P], r *ring[T], field, axis, from int) {
	for i := range dst {
		tapPart(s, &dst[i], r, field, at{}.moved(axis, from+i))
	}
}

// tap is a row of a ring that a pass reads or writes.
type tap struct {
	*shelf
	dst   *row.Row[float64]
	field int
	steps at
}

// shelf is a ring, whatever it holds. It has a slot for each slab, and uses them in turn.
type shelf struct {
	fields int
	first  row.Row[float64]
	// Its taps begin at the slab least. They run from behind to ahead of the finished cells.
	least, behind, ahead int
	// It has count slots, so many words apart.
	count, words int
	// lastPass is the number of the last pass that taps it, and firstPass that of the first.
	firstPass, lastPass int
}

func (s *shelf) offsetOf(slab int) int { return (slab - s.least) % s.count * s.words }

// serve widens the ring for a tap, and reports whether that is its first.
func (s *shelf) serve(pass int, reaches span, steps int) (isFirst bool) {
	least, lead := steps-reaches.below, steps+reaches.above
	if isFirst = s.count == 0; isFirst {
		s.least, s.behind, s.ahead, s.firstPass = least, lead, lead, pass
	}
	s.least, s.behind, s.ahead = min(s.least, least), min(s.behind, lead), max(s.ahead, lead)
	s.count, s.lastPass = s.ahead-s.behind+1, pass
	return isFirst
}

// sizeRings returns the rings that the passes tap, in the order of their first passes.
func sizeRings(passes []*pass, axis int) (shelves []*shelf) {
	for i, s := range passes {
		for _, t := range s.taps {
			if t.serve(i, span{s.spans[axis].below, s.ahead(axis)}, t.steps.along(axis)) {
				shelves = append(shelves, t.shelf)
			}
		}
	}
	return shelves
}

// allocateRings lets a ring of a single slab take the place of one whose passes are over, which is still in cache.
func allocateRings(arena *row.Arena, shelves []*shelf, holdsPlanes bool) {
	var places []shelf
	for _, s := range shelves {
		isFree := func(place shelf) bool { return place.lastPass < s.firstPass && place.fields >= s.fields }
		if i := slices.IndexFunc(places, isFree); s.count == 1 && i >= 0 {
			s.first, places[i].lastPass = places[i].first, s.lastPass
			continue
		}
		if holdsPlanes {
			s.first, s.words = arena.Reserve(s.count*s.fields, row.Pitch), s.fields*row.Pitch
		} else {
			s.first, s.words = arena.Reserve(s.fields, s.count*row.Length), row.Length
		}
		if s.count == 1 {
			places = append(places, *s)
		}
	}
}
