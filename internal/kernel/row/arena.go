package row

import "unsafe"

// Arena lays rows out one after another, in huge pages if there are enough of them. Such
// a page spreads its rows evenly over the cache, and needs one entry of the address cache.
//
// Its zero value only measures: take all the rows, call Allocate, and take them again.
type Arena struct {
	memory []float64
	used   int
}

// Allocate makes room for as many rows as have been taken.
func (a *Arena) Allocate() {
	const worthwhile = hugeWords / 8
	// A row may be read from a little before its margin.
	words := a.used + 2*lineWords
	if words >= worthwhile {
		words = max(words, hugeWords)
	}
	a.memory, a.used = Aligned(words), lineWords
}

// Take returns the first of some rows that follow each other.
func Take[T any](a *Arena, count int) (first Row[T]) {
	if a.memory != nil {
		first.first = unsafe.Pointer(&a.memory[a.used+Margin])
	}
	a.used += count * Fields[T]() * Pitch
	return first
}
