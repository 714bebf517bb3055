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
type ring[T any] struct {
	first row.Row[T]
	// The offsets of the rows and of the planes, from index -reach on.
	rows, planes []int
}

// newRing keeps so many rows along y, and so many planes along z. Where that is
// more than one plane, it keeps all the rows of each.
func newRing[T any](size tileSize, rows, planes int) ring[T] {
	if size.dims < 3 {
		planes = 1
	}
	if size.dims < 2 {
		rows = 1
	} else if planes > 1 {
		rows = size.y + 2*reach
	}
	words := row.Fields[T]() * row.Pitch
	r := ring[T]{first: row.Take[T](size.arena, rows*planes)}
	for y := range size.y + 2*reach {
		r.rows = append(r.rows, y%rows*words)
	}
	for z := range size.z + 2*reach {
		r.planes = append(r.planes, z%planes*rows*words)
	}
	return r
}

// tileSize is that of the largest tile, with the arena that holds its rings.
type tileSize struct {
	dims, y, z int
	arena      *row.Arena
}

func (r *ring[T]) at(p at) row.Row[T] {
	return r.first.Shift(p.x + r.rows[p.y+reach] + r.planes[p.z+reach])
}

// line fills dst with the rows along an axis, from some steps beyond p on.
func (r *ring[T]) line(dst []row.Row[T], p at, axis, from int) {
	partLine(dst, r, 0, p, axis, from)
}

// partLine is line for the part of T that starts at a field.
func partLine[P, T any](dst []row.Row[P], r *ring[T], field int, p at, axis, from int) {
	first, y, z := row.Part[P](r.first, field).Shift(p.x), p.y+reach, p.z+reach
	switch axis {
	case 0:
		first = first.Shift(r.rows[y] + r.planes[z] + from)
		for i := range dst {
			dst[i] = first.Shift(i)
		}
	case 1:
		first = first.Shift(r.planes[z])
		for i, offset := range r.rows[y+from:][:len(dst)] {
			dst[i] = first.Shift(offset)
		}
	default:
		first = first.Shift(r.rows[y])
		for i, offset := range r.planes[z+from:][:len(dst)] {
			dst[i] = first.Shift(offset)
		}
	}
}
