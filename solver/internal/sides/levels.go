package sides

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// What the sides do for a refined mesh.

// lore is what the sides of one mesh leave to those of the next.
type lore struct {
	// borne has, for each open end, the parts of the step that each column of the base keeps. It is nil until that is known.
	borne *[3][2]*patch.Table[uint64]
	// potentials has those of the sides that our patches have reached, by level.
	potentials [decomp.MostLevels + 1][3][2]*potential
}

// The parts of a step.
const (
	ofGas = 1 << iota
	ofMotion
	ofField
)

// Renew returns the sides of the set's present patches, and closes these.
func (s *Sides) Renew() *Sides {
	s.Close()
	next := &Sides{setup: s.setup}
	next.lay()
	return next
}

// Ghosts says which cell each ghost cell shows.
func (s *Sides) Ghosts() halo.Ghosts { return s.ghosts }

// ShareEquilibria lets all later meshes keep the steps that these sides of the base have kept. All ranks must call it.
func (s *Sides) ShareEquilibria() {
	s.borne = new([3][2]*patch.Table[uint64])
	for side := range 6 {
		axis, end := side/2, side%2
		if s.set.Ghost[axis] == 0 || !s.sides[axis][end].isOpenEnd() {
			continue
		}
		parts := patch.NewTable[uint64](decomp.Block{Size: decomp.Moved(s.set.Mesh.Cells, axis, 1-s.set.Mesh.Cells[axis])})
		for _, e := range s.ends {
			for column := range e.layers(e.patch.Own(), -1, -1).Cells() {
				if cells := *e.cells.At(column); e.axis == axis && e.end == end && cells != nil {
					*parts.At(e.baseColumn(column)) = cells[reach-1].parts()
				}
			}
		}
		halo.Union(s.set.Comm, parts.Values)
		for _, kept := range parts.Values {
			if kept != 0 {
				s.borne[axis][end] = parts
			}
		}
	}
}

// baseColumn returns the column of the base mesh that holds one of the rim's.
func (r *rim) baseColumn(column [3]int) [3]int {
	shown, _ := r.all.trace(r.patch, column, func(int, *Side) bool { return false })
	shown = r.patch.InMesh(shown)
	for axis := range shown {
		shown[axis] >>= r.patch.Mesh.Level
	}
	shown[r.axis] = 0
	return shown
}

func (s *step) parts() (parts uint64) {
	if s.rho != 1 || s.p != 1 {
		parts |= ofGas
	}
	if s.u != (physics.Vec3{}) {
		parts |= ofMotion
	}
	if s.b != (physics.Vec3{}) {
		parts |= ofField
	}
	return parts
}

func (s *step) keep(parts uint64) {
	if parts&ofGas == 0 {
		s.rho, s.p = 1, 1
	}
	if parts&ofMotion == 0 {
		s.u = physics.Vec3{}
	}
	if parts&ofField == 0 {
		s.b = physics.Vec3{}
	}
}

// Paint gives a patch's ghost cells the initial state, as if its level filled the mesh. Past an open side that goes on if it may.
func (s *Sides) Paint(p *patch.Patch) {
	for first := range p.Own().Widened(p.Ghost).Rows() {
		for i := 0; i < p.Size[0]+2*p.Ghost[0]; i++ {
			at := decomp.Moved(first, 0, i)
			if p.Own().Contains(at) {
				i += p.Size[0] - 1
				continue
			}
			shown, signs := s.trace(p, at, func(int, *Side) bool { return false })
			cell, err := p.Gas.Admit(signs.apply(s.continued(p, at, shown)))
			if err != nil {
				// Within the mesh, the patch that holds the cell reports it.
				cell, _ = p.Gas.Admit(signs.apply(s.initial.State(p.Site(shown, p.StartTime))))
			}
			patch.Cell{Patch: p, At: at}.Set(patch.State, &cell)
		}
	}
}

// continued returns the initial state of a ghost cell. Past an open side that is the background's, if there is one. What the
// field has beyond the background, as data from a file do, keeps its slope. Repeated, it would have a divergence there.
func (s *Sides) continued(p *patch.Patch, ghost, shown [3]int) physics.Primitive {
	state := s.initial.State(p.Site(shown, p.StartTime))
	beyond, _ := s.trace(p, ghost, func(_ int, side *Side) bool { return side.Kind.IsGiven() || side.isOpenEnd() })
	if beyond == shown {
		return state
	}
	within := p.Site(decomp.Minus(decomp.Plus(shown, shown), beyond), p.StartTime)
	state.B = state.B.Times(2).Minus(s.initial.State(within).B)
	if s.background == nil {
		return state
	}
	outside := s.background(p.Site(beyond, p.StartTime))
	sloped := s.background(p.Site(shown, p.StartTime)).B.Times(2).Minus(s.background(within).B)
	outside.B = outside.B.Plus(state.B.Minus(sloped))
	if _, err := p.Gas.Admit(outside); err != nil {
		return state
	}
	return outside
}

// CompleteEdges adds what the given edges lack to the Edges that a sweep has left.
func (s *Sides) CompleteEdges() {
	for _, in := range s.inlets {
		if in.edges == nil || in.distance > 0 {
			continue
		}
		p := in.patch
		for _, set := range in.edges.sets {
			if p.Ghost[set.across] == 0 {
				continue
			}
			// Only on a uniform mesh do the Edges lack the factor of their length.
			edges, length := in.layers(p.Own(), -1, -1), 1.0
			if p.Measures == nil {
				length = in.factorsAt(0).Times(in.edges.tangentFactors([3]int{})).H[set.along]
			}
			edges.Size[set.across]++
			for place := range edges.Cells() {
				p.AddToEdge(decomp.Moved(place, in.axis, 1-in.end), set.along, set.edges.At(place).lack[0]/length)
			}
		}
	}
}
