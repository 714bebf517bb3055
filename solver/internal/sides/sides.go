// Package sides fills the ghost cells of the patches: from other patches, and from the sides of the mesh.
package sides

import (
	"slices"

	"rmhd/decomp"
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
	// FreesNormalField says that the inlet takes its normal field from the mesh.
	FreesNormalField bool
}

func (s *Side) takesWholeSide() bool { return s.Inlet.State != nil && s.Where == nil }

// Sides serves the patches of one rank.
type Sides struct {
	sides [3][2]Side
	// initial is what an Inflow side holds where it has no inlet.
	initial Given
	traits  scheme.Traits
	ghosts  halo.Ghosts

	set     *patch.Set
	team    *team.Team
	tracers *tracers.Tracers
	plan    *halo.Plan
	// whole has a tile for each patch, and filling is the register whose ghost cells are on their way.
	whole   []patch.Tile
	filling patch.Register

	inlets []*inlet
	err    error
}

// Mark tells a domain which of its sides are open, and which are walls.
func Mark(d *patch.Domain, sides [3][2]Side) {
	for axis := range sides {
		for end, side := range sides[axis] {
			if d.Mesh.Active(axis) && side.Kind != halo.Periodic {
				wall := side.Kind != halo.Outflow && side.Kind != halo.Inflow && side.Inlet.State == nil
				d.Wall[axis][end], d.Open[axis][end] = wall, !wall
			}
		}
	}
}

// New plans the ghost cells that a scheme reads.
func New(set *patch.Set, threads *team.Team, traits scheme.Traits, sides [3][2]Side, initial Given, watched *tracers.Tracers) *Sides {
	s := &Sides{sides: sides, initial: initial, traits: traits, set: set, team: threads, tracers: watched}
	s.ghosts = halo.Ghosts{Cells: set.Mesh.Cells, Depth: set.Ghost, Corners: traits.Corners}
	for axis := range sides {
		for end, side := range sides[axis] {
			s.ghosts.Boundaries[axis][end], s.ghosts.Odd[axis][end] = side.Kind, fields.Odd(side.Kind, set.Mesh.Geometry, axis)
		}
	}
	if s.ghosts.Centre = set.CrossesCentre(); s.ghosts.Centre {
		s.ghosts.Odd[0][0] = fields.OddBeyondCentre()
	}
	s.plan = s.ghosts.Plan(set.Comm, set.All, patch.FirstTracer+set.Tracers)
	for _, p := range set.Own {
		s.whole = append(s.whole, patch.Tile{Patch: p, Block: p.Own()})
		s.findInlets(p)
	}
	slices.SortStableFunc(s.inlets, func(a, b *inlet) int { return a.precedence() - b.precedence() })
	return s
}

// Close frees the messages.
func (s *Sides) Close() { s.plan.Close() }

// Start sends the outer layers of a register, and fills the ghost cells that need no
// other rank. The register's own cells may be read until Finish, but not changed.
func (s *Sides) Start(r patch.Register) {
	s.filling = r
	s.plan.Send(s.set.Grids(r))
	s.team.RunOn(s.whole, s, nil)
}

// Do copies the ghost cells of one patch from those of this rank.
func (s *Sides) Do(_ *team.Thread, whole patch.Tile) {
	grids := s.set.Grids(s.filling)
	s.plan.Copy(grids, grids, whole.Patch.Index)
}

// Finish fills the other ghost cells, for a time. The waves of the given states count
// in the ledger, as does one that is not admissible.
func (s *Sides) Finish(time float64, totals ledger.Ledger) {
	s.plan.Receive(s.set.Grids(s.filling))
	for _, in := range s.inlets {
		if s.err = in.update(time); s.err != nil {
			*totals.Count(ledger.CountBadFormulas)++
			return
		}
		in.fill(s.filling)
		in.waves.Enter(totals)
		s.tracers.Given.Merge(&in.given)
	}
}

// Fill is Start and Finish, for the current state.
func (s *Sides) Fill(time float64, totals ledger.Ledger) {
	s.Start(patch.State)
	s.Finish(time, totals)
}

// Fault returns, on every rank, what was wrong with a given state when ghost cells were last filled; nil if nothing.
func (s *Sides) Fault() error { return halo.Agree(s.set.Comm, s.err) }
