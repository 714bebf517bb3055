package halo

import "rmhd/decomp/metric"

// Boundary is the condition on one side of the mesh.
type Boundary string

// The kinds of boundary.
const (
	Periodic Boundary = "periodic"
	Outflow  Boundary = "outflow" // ghost cells repeat the last cell
	Inflow   Boundary = "inflow"  // ghost cells hold a given state
	Reflect  Boundary = "reflect" // a conducting wall: the normal velocity and normal field change sign
	Equator  Boundary = "equator" // a mirror that the field crosses: the normal velocity and tangential field change sign
	Axis     Boundary = "axis"    // r = 0, or θ = 0 or π
)

// Boundaries lists the kinds.
func Boundaries() []Boundary { return []Boundary{Periodic, Outflow, Inflow, Reflect, Equator, Axis} }

// End returns what the geometry does past such a side.
func (b Boundary) End() metric.End {
	switch b {
	case Periodic:
		return metric.Periodic
	case Reflect:
		return metric.Wall
	case Equator:
		return metric.Equator
	case Axis:
		return metric.Axis
	}
	return metric.Open
}

// Trace follows index i of a line of cells through its two boundaries, to the cell
// that it shows. It also tells whether the way passed each side's mirror an odd
// number of times. It takes more than one turn only if the line is shorter than the halo.
func Trace(sides [2]Boundary, cells, i int) (source int, mirrored [2]bool) {
	for i < 0 || i >= cells {
		side := min(max(i, 0), 1)
		switch sides[side] {
		case Periodic:
			i += (1 - 2*side) * cells
		case Reflect, Equator, Axis:
			i, mirrored[side] = 2*side*cells-1-i, !mirrored[side]
		default:
			i = side * (cells - 1)
		}
	}
	return i, mirrored
}
