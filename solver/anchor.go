package solver

import (
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/physics"
)

// anchorMargin is how many cells beyond its lip a nozzle anchors the field. A sheet of current
// forms where the anchors end, and any nearer it would ripple the beam.
const anchorMargin = 6

// anchorInlets finds the anchors for a sweep. They stay while the limiter repeats parts of it.
func (s *Solver) anchorInlets(at float64) {
	for i := range s.inlets {
		if in := &s.inlets[i]; !in.isAnchored {
			s.findAnchors(in, at)
			in.isAnchored = in.Steady
		}
	}
}

// findAnchors marks where a nozzle of a 2D mesh holds fast the field that threads its side.
// It does so where its flow and field are parallel within the plane. Any other nozzle brings
// in a field across the beam, which must close through the side.
func (s *Solver) findAnchors(in *inletSide, at float64) {
	mesh := &s.block.Mesh
	along, absent := (in.axis+1)%3, (in.axis+2)%3
	if mesh.Active(absent) {
		along, absent = absent, along
	}
	if in.Where == nil || in.State == nil || !s.problem.Scheme.isCT5() || !mesh.Active(along) || mesh.Active(absent) {
		return
	}
	reach := s.traits.Depth + anchorMargin
	var ghost [3]int
	var parallel, crossed []bool
	ghost[in.axis] = in.side*(mesh.Cells[in.axis]+1) - 1 - s.block.Start[in.axis]
	for i := -reach; i < s.block.Size[along]+reach; i++ {
		shown, _ := halo.Trace(s.problem.Boundaries[along], mesh.Cells[along], s.block.Start[along]+i)
		ghost[along] = shown - s.block.Start[along]
		site := s.site(ghost, at)
		isOpen := in.Where(site)
		isParallel := isOpen && flowsAlongField(in.State(site), in.axis, along)
		parallel, crossed = append(parallel, isParallel), append(crossed, isOpen && !isParallel)
	}
	anchors := s.block.Anchors[in.axis][in.side][:0]
	for first, last := 0, 2*anchorMargin+1; last <= len(parallel); first, last = first+1, last+1 {
		anchors = append(anchors, slices.Contains(parallel[first:last], true) && !slices.Contains(crossed[first:last], true))
	}
	s.block.Anchors[in.axis][in.side] = anchors
}

// flowsAlongField reports whether v and B are parallel, to round-off, in the plane of two axes.
func flowsAlongField(p physics.Primitive, a, b int) bool {
	return math.Abs(p.V[a]*p.B[b]-p.V[b]*p.B[a]) <= 1e-12*math.Hypot(p.V[a], p.V[b])*math.Hypot(p.B[a], p.B[b])
}
