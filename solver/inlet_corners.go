package solver

import (
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/fields"
)

// CT5 also reads the ghost cells in corners, which lie past an inlet's side and past another.

func (in *Inlet) takesWholeSide() bool { return in.State != nil && in.Where == nil }

// precedence orders the sides that share a corner by their kind, so that the names of the axes do not matter. The highest fills it last.
func (in *inletSide) precedence() int {
	switch {
	case in.State == nil:
		return 0
	case in.rest != nil:
		return 1
	case !in.takesWholeSide():
		return 2
	}
	return 3
}

// alongSide follows a ghost cell through the boundaries of the other axes. With goesOn it stays
// where it is past a side that is given as a whole: a copy there would be of first order.
func (s *Solver) alongSide(ghost [3]int, normal int, goesOn bool) (shown [3]int, mirrored [3][2]bool) {
	p := &s.problem
	shown = ghost
	for axis, i := range s.block.InMesh(ghost) {
		side := min(max(i, 0), 1)
		isGiven := p.Boundaries[axis][side] == halo.Inflow || p.Inlets[axis][side].takesWholeSide()
		if axis == normal || goesOn && isGiven {
			continue
		}
		i, mirrored[axis] = halo.Trace(p.Boundaries[axis], p.Mesh.Cells[axis], i)
		shown[axis] = i - s.block.Start[axis]
	}
	return shown, mirrored
}

func (s *Solver) mirror(cell physics.Cell, mirrored [3][2]bool) physics.Cell {
	for axis, sides := range mirrored {
		for side, is := range sides {
			for _, field := range s.odd[axis][side] {
				if is {
					row.Words(&cell)[field] *= -1
				}
			}
		}
	}
	return cell
}

// oddFields returns the fields that change sign in the mirror of each side.
func (p *Problem) oddFields() (odd [3][2][]int) {
	for axis, sides := range p.Boundaries {
		for side, kind := range sides {
			odd[axis][side] = fields.Odd(kind, p.Mesh.Geometry, axis)
		}
	}
	return odd
}
