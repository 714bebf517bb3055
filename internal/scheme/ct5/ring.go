package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
)

const reach = ct5flux.Reach

// at is the place of a cell in a tile. As that of a face or an edge, it means the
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

// ring holds the rows that a pass has written last, while the march needs them.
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

// at finds any row that the ring still holds. It is slower than a tap.
func (r *ring[T]) at(p at) row.Row[T] {
	return row.Part[T](r.first, 0).Shift(p.x + r.rows.offsetOf(p.y) + r.planes.offsetOf(p.z))
}

// tap is a row of a ring that a pass reads or writes.
type tap struct {
	*shelf
	dst   *row.Row[float64]
	field int
	steps at
	// base is its place in the first slots, and the rest are offsets from there.
	base                        row.Row[float64]
	firstRow, firstPlane, plane int
}

// shelf is a ring, whatever it holds.
type shelf struct {
	fields       int
	first        row.Row[float64]
	rows, planes slots
	// leg is the first that taps it, and isShared says that another does too.
	leg      *leg
	isShared bool
}

// slots are the places that a ring has along y or z, which it uses in turn.
type slots struct {
	// Its taps begin at the index least. They run from behind to ahead of the finished cells.
	least, behind, ahead int
	count, words         int
}

func (s *slots) offsetOf(index int) int { return (index - s.least) % s.count * s.words }

func (s *slots) serve(reaches span, steps int, isFirst bool) {
	least, lead := steps-reaches.below, steps+reaches.above
	if isFirst {
		*s = slots{least: least, behind: lead, ahead: lead}
	}
	s.least, s.behind, s.ahead = min(s.least, least), min(s.behind, lead), max(s.ahead, lead)
	s.count = s.ahead - s.behind + 1
}

// serve widens the ring for a tap of a pass, and reports whether that is its first.
func (s *shelf) serve(l *leg, spans [3]span, steps at) (isFirst bool) {
	if isFirst = s.leg == nil; isFirst {
		s.leg = l
	}
	s.isShared = s.isShared || s.leg != l
	s.rows.serve(spans[1], steps.y, isFirst)
	s.planes.serve(spans[2], steps.z, isFirst)
	return isFirst
}

// allocate makes room for tiles of some width along y. A ring that outlives a leg's way through a plane keeps all of its rows.
func (s *shelf) allocate(arena *row.Arena, width int) {
	if s.isShared || s.planes.count > 1 {
		s.rows.count = width + s.rows.ahead - s.rows.least
	}
	s.rows.words = s.fields * row.Pitch
	s.planes.words = s.rows.count * s.rows.words
	s.first = row.Take[float64](arena, s.fields*s.rows.count*s.planes.count)
}
