package row

import "unsafe"

// Cursor moves a Row round some slots that follow each other in memory. It writes the Row as
// a plain number, which halves its cost. So the caller must keep that memory alive.
type Cursor struct {
	dst        *uintptr
	next, end  uintptr
	step, size uint32
}

// NewCursor returns a cursor for count slots that lie so many cells apart.
func NewCursor(dst *Row[float64], count, cells int) Cursor {
	return Cursor{dst: (*uintptr)(unsafe.Pointer(dst)), step: uint32(cells * wordBytes), size: uint32(count * cells * wordBytes)}
}

// Start takes the row of the first slot, and how many cells beyond it the next Advance shall lead.
func (c *Cursor) Start(first Row[float64], offset int) {
	c.next, c.end = uintptr(first.first)+uintptr(offset*wordBytes), uintptr(first.first)+uintptr(c.size)
}

// Advance moves the Row of each cursor to its next slot.
func Advance(cursors []Cursor) {
	for i := range cursors {
		c := &cursors[i]
		next := c.next
		*c.dst = next
		next += uintptr(c.step)
		if wrapped := next - uintptr(c.size); next == c.end {
			next = wrapped
		}
		c.next = next
	}
}

// Shift moves the Row of each cursor some cells along its slot, until the next Advance.
func Shift(cursors []Cursor, cells int) {
	for i := range cursors {
		*cursors[i].dst += uintptr(cells * wordBytes)
	}
}
