package plot

import (
	"slices"

	"rmhd/decomp"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/plot"
)

// finestGrid shows at each place the finest level that a shot has there.
func (sc *scene) finestGrid(s *picture.Shot, levels []reader.Values, watch func(row []float64)) plot.Grid {
	if !s.IsRefined() {
		return planeGrid(s, s.Slice, levels[s.Mesh.Level], watch)
	}
	g := frameOf(s, s.Slice)
	g.Parts = func(yield func(plot.Part) bool) {
		for _, piece := range s.Uncovered(s.Slice) {
			var part plot.Part
			for i, axis := range s.Slice.Axes() {
				if box := &piece.Box; sc.Schlieren {
					part.Margins[i] = [2]int{min(1, box.Start[axis]), min(1, piece.Mesh.Cells[axis]-box.Start[axis]-box.Size[axis])}
					box.Start[axis] -= part.Margins[i][0]
					box.Size[axis] += part.Margins[i][0] + part.Margins[i][1]
				}
			}
			if part.Grid = planeGrid(s, piece, levels[piece.Mesh.Level], watch); !yield(part) {
				return
			}
		}
	}
	return g
}

// atResolutionOfLines puts a refined shot on the coarsest level that is as fine as the page.
func atResolutionOfLines(s *picture.Shot) *picture.Shot {
	const enoughCells = 800
	if !s.IsRefined() {
		return s
	}
	flat := *s
	for level := range s.Mesh.Level + 1 {
		flat.Snapshot = s.AtLevel(level)
		if flat.Slice = s.Slice.On(flat.Mesh); slices.Max(flat.Slice.Box.Size[:]) >= enoughCells && len(flat.Slice.Axes()) == 2 {
			break
		}
	}
	return &flat
}

// outlines returns the edges of each finer level in the plane of a shot, but for those on its frame.
func outlines(s *picture.Shot) (all [][]plot.Edge) {
	levels, axes := s.Levels(), s.Slice.Axes()
	for level := 1; level <= levels.Finest(); level++ {
		v := s.Slice.On(levels.Mesh.Refined(level))
		corner := func(cell [3]int) (at [2]float64) {
			for i, axis := range axes {
				lower, upper := s.Slice.Edges(axis)
				at[i] = min(max(v.Mesh.Face(axis, cell[axis]), lower), upper)
			}
			return at
		}
		var edges []plot.Edge
		for _, box := range reader.Held(levels, v) {
			for i, axis := range axes {
				for side, steps := range [2]int{-1, box.Size[axis]} {
					if beyond := decomp.Moved(box.Start, axis, steps); v.Box.Contains(beyond) && !levels.Holds(level, decomp.BrickOf(beyond)) {
						from, along := decomp.Moved(box.Start, axis, side*box.Size[axis]), axes[1-i]
						edges = append(edges, plot.Edge{corner(from), corner(decomp.Moved(from, along, box.Size[along]))})
					}
				}
			}
		}
		all = append(all, edges)
	}
	return all
}
