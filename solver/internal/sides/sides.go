// Package sides fills the ghost cells of the patches, from other patches and from the sides of the
// mesh. It also gives the edges and faces of those sides. docs/sides.md has the method.
package sides

import (
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers"
)

// Given is a state that the user gives as functions.
type Given struct {
	// State is nil if none is given.
	State   func(decomp.Site) physics.Primitive
	Tracers []tracers.Formula
	// Steady promises that it does not depend on time.
	Steady bool
}

// Side is one side of the mesh.
type Side struct {
	Kind halo.Boundary
	// Inlet is what the ghost cells hold that Where selects, or all if that is nil. The others follow the Kind.
	Inlet Given
	Where func(decomp.Site) bool
}

func (s *Side) takesWholeSide() bool { return s.Inlet.State != nil && s.Where == nil }

// isGiven reports whether all of the side has a given state.
func (s *Side) isGiven() bool { return s.Kind.IsGiven() || s.takesWholeSide() }

// Conditions are all that a problem says of its sides.
type Conditions struct {
	Sides [3][2]Side
	// Initial is what a given side holds where it has no inlet.
	Initial Given
	// Background, unless it is nil, is continued past open ends and conductors.
	Background func(decomp.Site) physics.Primitive
}

// Sides serves the patches of one rank.
type Sides struct {
	*setup
	plan *halo.Plan
	// whole has a tile for each patch.
	whole []patch.Tile
	// register is the one at hand, and time that of the last ghost cells.
	register patch.Register
	time     float64

	ends   []*openEnd
	diodes []*pass
	inlets []*inlet
	err    error
}

// setup is the part of the Sides that does not depend on the patches.
type setup struct {
	sides         [3][2]Side
	initial       Given
	background    func(decomp.Site) physics.Primitive
	interpolation [6]float64
	traits        scheme.Traits
	ghosts        halo.Ghosts

	set     *patch.Set
	team    *team.Team
	tracers *tracers.Tracers
	lore
}

// Mark tells a domain which of its sides are open, and which are walls, and whether any gives edges.
func Mark(d *patch.Domain, sides [3][2]Side) {
	for axis := range sides {
		for end, side := range sides[axis] {
			if d.Mesh.Active(axis) && side.Kind != halo.Periodic {
				wall := side.Kind.End() != metric.Open && side.Inlet.State == nil
				d.Wall[axis][end], d.Open[axis][end] = wall, !wall
				d.HasGivenEdges = d.HasGivenEdges || side.Kind.IsGiven() || side.Inlet.State != nil
			}
		}
	}
}

// Bytes bounds what the sides allocate for a box.
func Bytes(d *patch.Domain, box decomp.Block) (bytes int) {
	const perColumn = 2500
	padded := box.Widened(d.Ghost)
	for axis, ends := range d.Open {
		for _, isOpen := range ends {
			if isOpen {
				bytes += padded.CellCount() / padded.Size[axis] * (perColumn + 8*(reach+1)*d.Tracers)
			}
		}
	}
	return bytes
}

// New plans the ghost cells that a scheme reads.
func New(set *patch.Set, threads *team.Team, traits scheme.Traits, conditions Conditions, watched *tracers.Tracers) *Sides {
	sides := conditions.Sides
	s := &Sides{setup: &setup{
		sides: sides, initial: conditions.Initial, background: conditions.Background, interpolation: metric.Interpolation(),
		traits: traits, set: set, team: threads, tracers: watched,
	}}
	s.ghosts = halo.Ghosts{Cells: set.Mesh.Cells, Depth: set.Ghost, Corners: traits.Corners}
	for axis := range sides {
		for end, side := range sides[axis] {
			s.ghosts.Boundaries[axis][end], s.ghosts.Odd[axis][end] = side.Kind, fields.Odd(side.Kind, set.Mesh.Geometry, axis)
		}
	}
	if s.ghosts.Centre = set.CrossesCentre(); s.ghosts.Centre {
		s.ghosts.Odd[0][0] = fields.OddBeyondCentre()
	}
	s.lay()
	return s
}

func (s *Sides) lay() {
	set := s.set
	s.plan = s.ghosts.Plan(set.Comm, set.All, patch.FirstTracer+set.Tracers)
	for _, p := range set.Own {
		s.whole = append(s.whole, patch.Tile{Patch: p, Block: p.Own()})
		for side := range 6 {
			if r, isNear := s.newRim(p, side/2, side%2); isNear {
				s.addRim(r)
			}
		}
	}
	slices.SortStableFunc(s.inlets, func(a, b *inlet) int { return a.precedence() - b.precedence() })
}

// addRim prepares what a side needs beyond the copies of the plan.
func (s *Sides) addRim(r rim) {
	isGiven := r.Kind.IsGiven() || r.Inlet.State != nil
	if s.traits.IsGeneral && s.background != nil && r.isOpenEnd() && (s.borne == nil || s.borne[r.axis][r.end] != nil) {
		s.ends = append(s.ends, newOpenEnd(r))
	}
	if r.Kind == halo.Diode {
		s.diodes = append(s.diodes, r.newPass(r.columns, r.turnBack))
	}
	if !isGiven {
		if r.Kind == halo.Diode && r.distance == 0 {
			r.newFaces()
		}
		return
	}
	in := newInlet(r)
	if s.inlets = append(s.inlets, in); s.traits.IsGeneral {
		in.edges, in.faces = newGivenEdges(in), newGivenFaces(in)
	}
}

// Close frees the messages.
func (s *Sides) Close() { s.plan.Close() }

// Start sends the outer layers of a register, and fills the ghost cells that need no
// other rank. The register's own cells may be read until Finish, but not changed.
func (s *Sides) Start(r patch.Register) {
	s.register = r
	s.plan.Send(s.set.Grids(r))
	s.team.RunOn(s.whole, s, nil)
}

// Do copies the ghost cells of one patch from those of this rank.
func (s *Sides) Do(_ *team.Thread, whole patch.Tile) {
	grids := s.set.Grids(s.register)
	s.plan.Copy(grids, grids, whole.Patch.Index)
}

// Finish fills the other ghost cells, for a time. The waves of the given states count
// in the ledger, as does one that is not admissible.
func (s *Sides) Finish(time float64, totals ledger.Ledger) {
	s.plan.Receive(s.set.Grids(s.register))
	s.time = time
	for _, end := range s.ends {
		end.filling.run()
	}
	for _, diode := range s.diodes {
		diode.run()
	}
	for _, in := range s.inlets {
		if s.err = in.update(); s.err != nil {
			*totals.Count(ledger.CountBadFormulas)++
			return
		}
		in.filling.run()
		for i := range in.found {
			in.found[i].waves.Enter(totals)
			s.tracers.Given.Merge(&in.found[i].tracers)
		}
	}
}

// Amend gives the patches their edges and faces, for a sweep of the register that was filled last.
func (s *Sides) Amend(r patch.Register) {
	s.register = r
	for _, in := range s.inlets {
		in.amend()
	}
}

// Fill is Start and Finish, for the current state.
func (s *Sides) Fill(time float64, totals ledger.Ledger) {
	s.Start(patch.State)
	s.Finish(time, totals)
}

// Fault returns, on every rank, what was wrong with a given state when ghost cells were last filled; nil if nothing.
func (s *Sides) Fault() error { return halo.Agree(s.set.Comm, s.err) }
