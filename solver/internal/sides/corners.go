package sides

import (
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
)

// CT5 also reads the ghost cells in corners, which lie past an inlet's side and past another.

// precedence orders the sides that share a corner by their kind, so that the names of the axes do not matter. The highest fills it last.
func (in *inlet) precedence() int {
	switch {
	case in.Inlet.State == nil:
		return 0
	case in.rest.State != nil:
		return 1
	case !in.takesWholeSide():
		return 2
	}
	return 3
}

// alongSide follows a ghost cell through the boundaries of the other axes. With goesOn it stays
// where it is past a side that is given as a whole: a copy there would be of first order.
func (in *inlet) alongSide(ghost [3]int, goesOn bool) (shown [3]int, mirrored [3][2]bool) {
	shown = ghost
	for axis, i := range in.patch.InMesh(ghost) {
		side := &in.all.sides[axis][min(max(i, 0), 1)]
		if isGiven := side.Kind == halo.Inflow || side.takesWholeSide(); axis == in.axis || goesOn && isGiven {
			continue
		}
		i, mirrored[axis] = halo.Trace(in.all.ghosts.Boundaries[axis], in.patch.Mesh.Cells[axis], i)
		shown[axis] = i - in.patch.Start[axis]
	}
	return shown, mirrored
}

func (s *Sides) mirror(cell physics.Cell, mirrored [3][2]bool) physics.Cell {
	for axis, ends := range mirrored {
		for end, is := range ends {
			for _, field := range s.ghosts.Odd[axis][end] {
				if is {
					row.Words(&cell)[field] *= -1
				}
			}
		}
	}
	return cell
}
