package reader

import (
	"fmt"

	"rmhd/decomp"
	"rmhd/decomp/place"
)

// Slice is the part of a mesh that is looked at.
type Slice struct {
	Mesh decomp.Mesh
	Box  decomp.Block
}

// On returns the cells of another level's mesh that the slice touches. A plane or a line stays one.
func (s Slice) On(mesh decomp.Mesh) Slice {
	box, finer := s.Box, mesh.Level-s.Mesh.Level
	for axis, start := range box.Start {
		switch size := box.Size[axis]; {
		case !mesh.Active(axis):
		case finer <= 0:
			box.Start[axis], box.Size[axis] = start>>-finer, (start+size-1)>>-finer+1-start>>-finer
		case size == 1:
			box.Start[axis] = start<<finer + 1<<(finer-1)
		default:
			box.Start[axis], box.Size[axis] = start<<finer, size<<finer
		}
	}
	return Slice{mesh, box}
}

// NewSlice applies the cuts of --slice to a mesh.
func NewSlice(mesh decomp.Mesh, cuts []string) (Slice, error) {
	box, err := place.Cut(mesh, cuts, ParseNumber)
	if err != nil {
		return Slice{}, fmt.Errorf("--slice %w", err)
	}
	return Slice{mesh, box}, nil
}

func (s *Snapshot) whole() Slice { return Slice{s.Mesh, decomp.Block{Size: s.Mesh.Cells}} }

// KeepMiddle keeps the cells halfway between the slice's ends.
func (s *Slice) KeepMiddle(axis int) { s.Box = place.Middle(s.Mesh, s.Box, axis) }

// Axes lists the directions in which the slice has more than one cell.
func (s Slice) Axes() (axes []int) {
	for axis, n := range s.Box.Size {
		if n > 1 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// Edges returns the coordinates at which the slice begins and ends.
func (s Slice) Edges(axis int) (lower, upper float64) {
	return s.Mesh.Face(axis, s.Box.Start[axis]), s.Mesh.Face(axis, s.Box.Start[axis]+s.Box.Size[axis])
}
