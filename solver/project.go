package solver

import (
	"fmt"
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/projection"
)

// Projected returns how much Problem.Project changed the initial field: the root
// mean square of the change, over that of the field. It is 0 if there was no need.
func (s *Solver) Projected() float64 { return s.projected }

// project removes the divergence of the current field, at fixed ρ, v and p.
func (s *Solver) project() error {
	const roundOff = 1e-12
	if !s.problem.Project || !(s.now.DivB > roundOff) {
		return nil
	}
	// No step has used the spare state yet, so it has room for the field.
	spare, count := s.block.Spare, s.block.CellCount()
	defer spare.Clear()
	var field [3][]float64
	for axis := range field {
		field[axis] = spare.From([3]int{}, 0)[axis*count:][:count]
		s.copyOut(physics.Field+axis, field[axis])
	}
	if _, err := projection.Remove(s.comm, s.layout, s.projectionSides(), field); err != nil {
		return err
	}

	var totals halo.Totals
	var failure error
	for i := range s.block.CellCount() {
		at := block.Unflatten(i, s.block.Size)
		p, b := s.problem.Initial(s.site(at, 0)), physics.Vec3{field[0][i], field[1][i], field[2][i]}
		change, volume := b.Minus(p.B), s.block.Weight(at)
		totals.Sum[0].Add(volume * change.Dot(change))
		totals.Sum[1].Add(volume * p.B.Dot(p.B))
		p.B = b
		cell, err := s.gas.Admit(p)
		if block.Cells(s.block.State, at).Set(0, cell); err != nil && failure == nil {
			failure = fmt.Errorf("the initial state at %s, once its field has no divergence: %w", s.position(s.site(at, 0)), err)
		}
	}
	halo.Reduce(s.comm, &totals)
	s.projected = math.Sqrt(totals.Sum[0].Value() / totals.Sum[1].Value())
	if err := halo.Agree(s.comm, failure); err != nil {
		return err
	}
	return s.resume(s.now.Progress)
}

// projectionSides says what each side does to the field.
func (s *Solver) projectionSides() (sides [3][2]projection.Side) {
	for axis := range sides {
		for side := range 2 {
			switch {
			case s.block.Open[axis][side]:
				sides[axis][side] = projection.Open
			case s.block.Wall[axis][side] && slices.Contains(s.odd[axis][side], physics.Field+axis):
				sides[axis][side] = projection.Wall
			case s.block.Wall[axis][side]:
				sides[axis][side] = projection.Equator
			}
		}
	}
	return sides
}
