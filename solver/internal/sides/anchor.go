package sides

import (
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/physics"
)

// anchorMargin is how many cells beyond its lip a nozzle anchors the field. A sheet of current
// forms where the anchors end, and any nearer it would ripple the beam.
const anchorMargin = 6

// Anchor finds the anchors for a sweep. They stay while the limiter repeats parts of it.
func (s *Sides) Anchor(at float64) {
	for _, in := range s.inlets {
		if !in.isAnchored {
			s.findAnchors(in, at)
			in.isAnchored = in.isSteady
		}
	}
}

// findAnchors marks where a nozzle of a 2D mesh holds fast the field that threads its side.
// It does so where its flow and field are parallel within the plane. Any other nozzle brings
// in a field across the beam, which must close through the side.
func (s *Sides) findAnchors(in *inlet, at float64) {
	mesh := &in.patch.Mesh
	along, absent := (in.axis+1)%3, (in.axis+2)%3
	if mesh.Active(absent) {
		along, absent = absent, along
	}
	if in.Where == nil || in.Inlet.State == nil || !s.traits.KeepsDivB || !mesh.Active(along) || mesh.Active(absent) {
		return
	}
	reach := s.traits.Depth + anchorMargin
	var ghost [3]int
	var parallel, crossed []bool
	ghost[in.axis] = in.end*(mesh.Cells[in.axis]+1) - 1 - in.patch.Start[in.axis]
	for i := -reach; i < in.patch.Size[along]+reach; i++ {
		shown, _ := halo.Trace(s.ghosts.Boundaries[along], mesh.Cells[along], in.patch.Start[along]+i)
		ghost[along] = shown - in.patch.Start[along]
		site := in.patch.Site(ghost, at)
		isOpen := in.Where(site)
		isParallel := isOpen && flowsAlongField(in.Inlet.State(site), in.axis, along)
		parallel, crossed = append(parallel, isParallel), append(crossed, isOpen && !isParallel)
	}
	anchors := in.patch.Anchors[in.axis][in.end][:0]
	for first, last := 0, 2*anchorMargin+1; last <= len(parallel); first, last = first+1, last+1 {
		anchors = append(anchors, slices.Contains(parallel[first:last], true) && !slices.Contains(crossed[first:last], true))
	}
	in.patch.Anchors[in.axis][in.end] = anchors
}

// flowsAlongField reports whether v and B are parallel, to round-off, in the plane of two axes.
func flowsAlongField(p physics.Primitive, a, b int) bool {
	return math.Abs(p.V[a]*p.B[b]-p.V[b]*p.B[a]) <= 1e-12*math.Hypot(p.V[a], p.V[b])*math.Hypot(p.B[a], p.B[b])
}
