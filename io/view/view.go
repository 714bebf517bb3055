// Package view cuts and coarsens the fields of a running simulation, each rank its own part.
package view

import (
	"fmt"
	"regexp"

	"rmhd/decomp"
)

// CheckName reports why a view cannot have the name, or nil.
func CheckName(name string) error {
	if !regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]{0,63}$`).MatchString(name) {
		return fmt.Errorf("a view's name goes into file names, so it must be a letter and up to 63 more letters, digits, _ or -, not %q", name)
	}
	if regexp.MustCompile(`(?i)^(snap|checkpoint|run)$`).MatchString(name) {
		return fmt.Errorf("a view cannot be named %q, as the run's own files are", name)
	}
	return nil
}

// Window is the part of a mesh that a view shows, and how coarsely.
type Window struct {
	Box decomp.Block
	// Coarsen is the number of cells along each axis that make one of the view's. It divides Box.Size.
	Coarsen [3]int
}

// Mesh returns the cells of the view. Their faces are faces of the run's mesh.
func (w Window) Mesh(fine decomp.Mesh) (decomp.Mesh, error) {
	coarse := decomp.Mesh{Geometry: fine.Geometry}
	for axis, start := range w.Box.Start {
		coarse.Cells[axis] = w.Box.Size[axis] / w.Coarsen[axis]
		coarse.Lower[axis], coarse.Upper[axis] = fine.Face(axis, start), fine.Face(axis, start+w.Box.Size[axis])
		if !fine.Stretch[axis].IsSet() || !coarse.Active(axis) {
			continue
		}
		points := make([]float64, 2*coarse.Cells[axis]+1)
		for i := range points {
			if half := 2*start + i*w.Coarsen[axis]; half%2 == 0 {
				points[i] = fine.Face(axis, half/2)
			} else {
				points[i] = fine.Center(axis, half/2)
			}
		}
		var err error
		if coarse, err = coarse.WithPoints(axis, points); err != nil {
			return coarse, err
		}
	}
	return coarse, coarse.Validate()
}

// overlap returns the cells of a block that lie in the window along an axis, counted from the window's start.
func (w Window) overlap(block decomp.Block, axis int) (from, to int) {
	clamp := func(i int) int { return min(max(i-w.Box.Start[axis], 0), w.Box.Size[axis]) }
	return clamp(block.Start[axis]), clamp(block.Start[axis] + block.Size[axis])
}

// Share returns the cells of the view that go to the rank of a block: those whose
// last fine cell it has. If there are none it is empty, but never the zero Block.
func (w Window) Share(block decomp.Block) (share decomp.Block) {
	for axis, factor := range w.Coarsen {
		from, to := w.overlap(block, axis)
		share.Start[axis], share.Size[axis] = from/factor, to/factor-from/factor
	}
	if share.CellCount() == 0 {
		return decomp.Block{Size: [3]int{0, 1, 1}}
	}
	return share
}

// MostCells bounds the Share of any block of this size.
func (w Window) MostCells(block decomp.Block) int {
	cells := 1
	for axis, factor := range w.Coarsen {
		cells *= (min(block.Size[axis], w.Box.Size[axis]) + factor - 1) / factor
	}
	return cells
}
