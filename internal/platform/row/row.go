// Package row lays values out for the kernels: a row holds many values of a type
// made of float64, field by field, so that neighbouring cells fill the lanes of
// a vector register. Its types are bare pointers, and check no bounds.
package row

import "unsafe"

const (
	// Lanes is the most cells that a vector kernel takes at once. It may
	// read and write up to Lanes-1 cells past the end of a row.
	Lanes = 8
	// Width is the most cells that a tile has along x.
	Width = 128
	// Margin is the room on each side of them, for ghost cells and overrun.
	Margin = 8
	// Length is the room for a field of one row.
	Length = Width + 3*Margin
	// Pitch is the distance between the fields of a Row. It has room for 17 rows side by side, or for a plane.
	// It is 19 cache lines more than a multiple of 64, which spreads the fields over the sets of the cache.
	Pitch = (5*64 + 19) * lineWords

	wordBytes = 8
	lineWords = 8
)

// Row points to one cell of a scratch row.
type Row[T any] struct{ first unsafe.Pointer }

// Span points to one cell of a row whose fields lie any distance apart.
type Span[T any] struct {
	first  unsafe.Pointer
	stride int
}

// Fields returns the number of float64 in a T.
func Fields[T any]() int {
	var v T
	return int(unsafe.Sizeof(v)) / wordBytes
}

// Words views a value as its fields.
func Words[T any](v *T) []float64 { return unsafe.Slice((*float64)(unsafe.Pointer(v)), Fields[T]()) }

// New allocates a row with cells from -Margin to Width+2 Margin.
func New[T any]() Row[T] {
	return Row[T]{unsafe.Pointer(&Aligned((Fields[T]()-1)*Pitch + Length)[Margin])}
}

// Allocate makes each of the rows a New one.
func Allocate[T any](rows ...*Row[T]) {
	for _, r := range rows {
		*r = New[T]()
	}
}

// Over returns the row of single numbers that starts at values[0].
func Over(values []float64) Row[float64] { return Row[float64]{unsafe.Pointer(&values[0])} }

// SpanOver returns the span that starts at values[0], with fields stride apart.
func SpanOver[T any](values []float64, stride int) Span[T] {
	return Span[T]{unsafe.Pointer(&values[0]), stride}
}

// Part returns the part of r, of type P, that starts at the given field.
func Part[P, T any](r Row[T], field int) Row[P] {
	return Row[P]{unsafe.Add(r.first, field*Pitch*wordBytes)}
}

// Shift returns the row that starts i cells further on.
func (r Row[T]) Shift(i int) Row[T] { return Row[T]{unsafe.Add(r.first, i*wordBytes)} }

// Pointer returns the address of the first field of the first cell.
func (r Row[T]) Pointer() unsafe.Pointer { return r.first }

// Values returns one field of the first n cells.
func (r Row[T]) Values(field, n int) []float64 {
	return unsafe.Slice((*float64)(Part[float64](r, field).first), n)
}

// At returns cell i.
func (r Row[T]) At(i int) T { return Span[T]{r.first, Pitch}.At(i) }

// Set replaces cell i.
func (r Row[T]) Set(i int, v T) { Span[T]{r.first, Pitch}.Set(i, v) }

// Pointer returns the address of the first field of the first cell.
func (s Span[T]) Pointer() unsafe.Pointer { return s.first }

// StrideBytes returns the distance between fields.
func (s Span[T]) StrideBytes() int { return s.stride * wordBytes }

func (s Span[T]) word(i, field int) *float64 {
	return (*float64)(unsafe.Add(s.first, (i+field*s.stride)*wordBytes))
}

// At returns cell i.
func (s Span[T]) At(i int) (v T) {
	words := Words(&v)
	for field := range words {
		words[field] = *s.word(i, field)
	}
	return v
}

// CopyCell copies one cell of a span to another.
func CopyCell[T any](dst Span[T], to int, src Span[T], from int) {
	for field := range Fields[T]() {
		*dst.word(to, field) = *src.word(from, field)
	}
}

// Set replaces cell i.
func (s Span[T]) Set(i int, v T) {
	for field, x := range Words(&v) {
		*s.word(i, field) = x
	}
}
