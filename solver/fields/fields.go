// Package fields is the one table of the fields that cells hold and files store.
package fields

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
)

// Role says where a field occurs. A field may have several.
type Role int

const (
	// Primitive fields make up a state as users give it.
	Primitive Role = 1 << iota
	// Derived fields are what a snapshot may hold besides.
	Derived
	// Stored fields make up a cell of the solver, in the order of physics.Cell.
	Stored
	// Saved fields are what a checkpoint holds besides.
	Saved
)

// Parity says how a field behaves in a mirror.
type Parity int

// The parities. A vector's components follow each other in the table.
const (
	Scalar Parity = iota
	Velocity
	Magnetic
)

// Field is a row of the table.
type Field struct {
	Name   string
	Role   Role
	Parity Parity
	// Axis is the direction of a vector's component.
	Axis int
}

// With returns the fields that have any of the roles, in the order of files.
func With(roles Role) []Field {
	return slices.DeleteFunc([]Field{
		{"rho", Primitive, Scalar, 0},
		{"v1", Primitive, Velocity, 0}, {"v2", Primitive, Velocity, 1}, {"v3", Primitive, Velocity, 2},
		{"D", Stored, Scalar, 0},
		{"m1", Stored, Velocity, 0}, {"m2", Stored, Velocity, 1}, {"m3", Stored, Velocity, 2},
		{"B1", Primitive | Stored, Magnetic, 0}, {"B2", Primitive | Stored, Magnetic, 1}, {"B3", Primitive | Stored, Magnetic, 2},
		{"p", Primitive, Scalar, 0},
		{"E", Stored, Scalar, 0}, {"xi", Stored, Scalar, 0},
		{"lorentz", Derived, Scalar, 0}, {"pmag", Derived, Scalar, 0},
		{"divb", Derived, Scalar, 0}, {"entropy_production", Derived, Scalar, 0},
		{"limited", Derived | Saved, Scalar, 0},
	}, func(f Field) bool { return f.Role&roles == 0 })
}

// Names returns the names of With(roles).
func Names(roles Role) (names []string) {
	for _, f := range With(roles) {
		names = append(names, f.Name)
	}
	return names
}

// PrimitiveCount is the number of primitive fields.
const PrimitiveCount = len(physics.State{})

// Component points at the variable of a state that has the index among the primitive fields.
func Component(s *physics.Primitive, index int) *float64 {
	switch {
	case index == 0:
		return &s.Rho
	case index <= 3:
		return &s.V[index-1]
	case index <= 6:
		return &s.B[index-4]
	}
	return &s.P
}

// Odd returns the indices, among the stored fields, of those that change sign in a
// side of the mesh. A side that is no mirror counts as a wall.
func Odd(kind halo.Boundary, geometry decomp.Geometry, axis int) (odd []int) {
	isLine := kind == halo.Axis && geometry.Azimuth() == axis+1
	for i, f := range With(Stored) {
		flips := f.Axis == axis
		switch {
		case isLine: // half a turn about it
			flips = flips || f.Axis == geometry.Azimuth()
		case f.Parity == Magnetic && (kind == halo.Equator || kind == halo.Axis): // the field crosses a sphere's centre too
			flips = !flips
		}
		if flips && f.Parity != Scalar {
			odd = append(odd, i)
		}
	}
	return odd
}
