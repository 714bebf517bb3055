package solver

import (
	"fmt"
	"math"

	"rmhd/halo"
	"rmhd/internal/block"
	"rmhd/internal/projection"
	"rmhd/internal/vec"
	"rmhd/physics"
)

// Projected returns how much Problem.Project changed the initial field: the root
// mean square of the change, over that of the field. It is 0 if there was no need.
func (s *Solver) Projected() float64 { return s.projected }

// project removes the divergence of the current field, at fixed ρ, v and p.
func (s *Solver) project() error {
	const roundOff = 1e-12
	if !s.problem.Project || !s.problem.Mesh.IsUniform() || !(s.now.DivB > roundOff) {
		return nil
	}
	var field [3][]float64
	var sides [3][2]projection.Side
	for axis := range field {
		field[axis] = make([]float64, s.block.CellCount())
		s.copyOut(physics.Field+axis, field[axis])
		for side := range 2 {
			if s.block.Open[axis][side] {
				sides[axis][side] = projection.Open
			} else if s.block.Wall[axis][side] {
				sides[axis][side] = projection.Wall
			}
		}
	}
	projection.Remove(s.comm, s.layout, sides, field)

	var totals halo.Totals
	var failure error
	for i := range s.block.CellCount() {
		at := block.Unflatten(i, s.block.Size)
		p, b := s.problem.Initial(s.site(at, 0)), vec.V{field[0][i], field[1][i], field[2][i]}
		change := b.Minus(vec.V(p.B))
		totals.Sum[0].Add(change.Dot(change))
		totals.Sum[1].Add(vec.V(p.B).Dot(vec.V(p.B)))
		p.B = physics.Vec3(b)
		cell, err := s.gas.Admit(p)
		if block.Cells(s.block.Registers[0], at).Set(0, cell); err != nil && failure == nil {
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
