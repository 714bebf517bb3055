package patch

import (
	"rmhd/decomp"
	"rmhd/physics"
)

// Amendments give the electric field on chosen edges, and the flux of the gas on chosen faces, in place of the scheme's own.
// They hold for one stage. A face or an edge has the index of the cell at whose lower side it lies.
type Amendments struct {
	// Edges marks, for the edges along each axis, those that are given. They get no resistive field.
	Edges [3][]*Table[bool]
	// Induction is what the given edges add to dB/dt: the curl of their field, less the scheme's ideal one. It acts at fixed v and p.
	Induction []*Table[physics.Vec3]
	// Faces has those across each axis.
	Faces [3][]*Table[Flux]
}

// Table has a value for each place of a box.
type Table[T any] struct {
	decomp.Block
	Values []T
}

// NewTable returns a table of zeros.
func NewTable[T any](box decomp.Block) *Table[T] { return &Table[T]{box, make([]T, box.CellCount())} }

// Index returns where the value of a place within the box lies.
func (t *Table[T]) Index(place [3]int) int {
	return place[0] - t.Start[0] + t.Size[0]*(place[1]-t.Start[1]+t.Size[1]*(place[2]-t.Start[2]))
}

// Stride returns how far apart the values of neighbours along an axis lie.
func (t *Table[T]) Stride(axis int) int { return [3]int{1, t.Size[0], t.Size[0] * t.Size[1]}[axis] }

// At points at the value of a place within the box.
func (t *Table[T]) At(place [3]int) *T { return &t.Values[t.Index(place)] }

// Along visits what some tables have of n places along an axis, from the first on.
func Along[T any](tables []*Table[T], first [3]int, axis, n int, visit func(i int, value *T)) {
	for _, t := range tables {
		from, to := max(0, t.Start[axis]-first[axis]), min(n, t.Start[axis]+t.Size[axis]-first[axis])
		if from >= to || !t.Contains(decomp.Moved(first, axis, from)) {
			continue
		}
		for i, index, step := from, t.Index(decomp.Moved(first, axis, from)), t.Stride(axis); i < to; i, index = i+1, index+step {
			visit(i, &t.Values[index])
		}
	}
}

// Rule says how much of a Flux holds.
type Rule int

// The rules.
const (
	// Free leaves the face to the scheme.
	Free Rule = iota
	// Given replaces all of the gas's flux, and Solid all but that of the normal momentum.
	Given
	Solid
	// OnlyUp and OnlyDown are Solid where the scheme's flux of mass goes the other way along the axis.
	OnlyUp
	OnlyDown
)

// Flux is what the gas carries through a face, times the face's own axis's factor of its area.
type Flux struct {
	Rule     Rule
	Mass     float64
	Momentum physics.Vec3
	Energy   float64
	// Borne is the part of a Given flux of normal momentum that is the side's pressure, and not the stream's.
	Borne float64
	// Tracers may be nil, for zeros.
	Tracers []float64
}

// Holds reports whether the flux replaces the scheme's, which has the given flux of mass.
func (f *Flux) Holds(mass float64) bool {
	return f.Rule == Given || f.Rule == Solid || f.Rule == OnlyUp && mass < 0 || f.Rule == OnlyDown && mass > 0
}
