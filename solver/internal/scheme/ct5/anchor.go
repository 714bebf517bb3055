package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// Where a side of a 2D mesh has anchors, the electric field out of the plane is odd about that
// side: the ideal one in the cells, and the resistive one on the edges. So it is zero on the
// side itself, and the flux through the side stays as it is.

// anchoredSide is a side with anchors, as the present tile sees it.
type anchoredSide struct {
	axis int
	// plane is the place of its faces, and inwards +1 or -1.
	plane, inwards int
	// anchors has the cells along the side, from the place -reach on.
	anchors []bool
}

func (r *room) findAnchoredSides() {
	r.anchored = r.anchored[:0]
	for ours, theirs := range r.frame.axes[:2] {
		for side, anchors := range r.Anchors[theirs] {
			if anchors != nil {
				plane := side*r.Mesh.Cells[theirs] - r.Start[theirs] - r.origin[theirs]
				r.anchored = append(r.anchored, anchoredSide{ours, plane, 1 - 2*side, anchors[r.origin[r.frame.axes[1-ours]]:]})
			}
		}
	}
}

// anchorCells follows the row of n cells at p, which has just been unpacked.
func (r *room) anchorCells(p at, n int) {
	for _, s := range r.anchored {
		for k := range reach {
			ghost, inner := s.plane-1-k, s.plane+k
			if s.inwards < 0 {
				ghost, inner = inner, ghost
			}
			s.eachPair(p, n, reach, ghost, inner, func(along int, to, from at) {
				if s.anchors[along+reach] {
					outOfPlane(r.field.at(to))[0] = -outOfPlane(r.field.at(from))[0]
				}
			})
		}
	}
}

func outOfPlane(field row.Row[ct5flux.Field]) []float64 { return field.Values(2, 1) }

// anchorEdges follows the row of n edges at p. An edge is anchored if a cell beside it is.
func (r *room) anchorEdges(p at, n int) {
	edges := &r.edges[2]
	for _, s := range r.anchored {
		for k := range edgeReach + 1 {
			s.eachPair(p, n, edgeReach, s.plane-k*s.inwards, s.plane+k*s.inwards, func(along int, to, from at) {
				if s.anchors[along+reach-1] || s.anchors[along+reach] {
					edges.at(to).Set(0, ct5flux.Edge{Z: -float64(min(k, 1)) * edges.at(from).At(0).Z})
				}
			})
		}
	}
}

// eachPair visits the places of two layers of the side, where the row of n places at p
// is the later of them to be written. The pass starts margin places before the tile.
func (s *anchoredSide) eachPair(p at, n, margin, ghost, inner int, visit func(along int, ghost, inner at)) {
	switch last := max(ghost, inner); {
	case min(ghost, inner) < -margin:
	case s.axis == 0 && last < p.x+n:
		visit(p.y, at{x: ghost, y: p.y}, at{x: inner, y: p.y})
	case s.axis == 1 && last == p.y:
		for x := -margin; x < p.x+n; x++ {
			visit(x, at{x: x, y: ghost}, at{x: x, y: inner})
		}
	}
}
