package halo

import "rmhd/decomp/metric"

// Boundary is the condition on one side of the mesh.
type Boundary string

// The kinds of boundary.
const (
	Periodic  Boundary = "periodic"
	Outflow   Boundary = "outflow"   // ghost cells repeat the last cell
	Diode     Boundary = "diode"     // Outflow that lets no gas in
	Inflow    Boundary = "inflow"    // ghost cells hold a given state
	Conductor Boundary = "conductor" // a solid surface with a given motion, in which the field is frozen
	Reflect   Boundary = "reflect"   // a conducting wall: the normal velocity and normal field change sign
	Equator   Boundary = "equator"   // a mirror that the field crosses: the normal velocity and tangential field change sign
	Axis      Boundary = "axis"      // r = 0, or θ = 0 or π
)

// Boundaries lists the kinds.
func Boundaries() []Boundary {
	return []Boundary{Periodic, Outflow, Diode, Inflow, Conductor, Reflect, Equator, Axis}
}

// End returns what the geometry does past such a side. Any kind that is not named here is open:
// energy can cross it, and its ghost cells start as copies of the last cell.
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

// IsGiven reports whether the side needs a state: its own, or else the initial one.
func (b Boundary) IsGiven() bool { return b == Inflow || b == Conductor }

// Trace follows index i of a line of cells through its two boundaries, to the cell
// that it shows. It also tells whether the way passed each side's mirror an odd
// number of times. It takes more than one turn only if the line is shorter than the halo.
func Trace(sides [2]Boundary, cells, i int) (source int, mirrored [2]bool) {
	for i < 0 || i >= cells {
		side := min(max(i, 0), 1)
		switch sides[side].End() {
		case metric.Periodic:
			i += (1 - 2*side) * cells
		case metric.Open:
			i = side * (cells - 1)
		default:
			i, mirrored[side] = 2*side*cells-1-i, !mirrored[side]
		}
	}
	return i, mirrored
}
