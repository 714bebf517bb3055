package solver

import (
	"fmt"
	"math"
	"slices"

	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/projection"
)

// Projected returns how much Problem.Project changed the initial field: the root
// mean square of the change, over that of the field. It is 0 if there was no need.
func (f *Flow) Projected() float64 { return f.projected }

// project removes the divergence of the current field, at fixed ρ, v and p.
func (f *Flow) project() error {
	const roundOff = 1e-12
	if !f.problem.Project || !(f.now.DivB > roundOff) {
		return nil
	}
	count := f.Block().CellCount()
	memory := slices.Grow(f.patches.Scratch[:0], 3*count)
	var field [3][]float64
	for axis := range field {
		field[axis] = memory[axis*count : (axis+1)*count]
		f.patches.Gather(patch.State, physics.Field+axis, f.holding(0), field[axis])
	}
	if _, err := projection.Remove(f.comm, f.layout, projectionSides(f.patches.Domain, f.problem.Boundaries), field); err != nil {
		return err
	}
	for axis := range field {
		f.patches.Scatter(patch.State, physics.Field+axis, f.holding(0), field[axis])
	}
	if err := f.admitProjected(); err != nil {
		return err
	}
	f.resume(f.now.Progress)
	return f.sides.Fault()
}

// admitProjected gives each cell the initial gas, in the field that the cell now has.
func (f *Flow) admitProjected() error {
	var totals halo.Totals
	var failure error
	for _, p := range f.patches.Own {
		for at := range p.Own().Cells() {
			cell := patch.Cell{Patch: p, At: at}
			state, b := f.problem.Initial(p.Site(at, p.StartTime)), cell.In(patch.State).U.Field()
			change, volume := b.Minus(state.B), p.Weight(at)
			totals.Sum[0].Add(volume * change.Dot(change))
			totals.Sum[1].Add(volume * state.B.Dot(state.B))
			state.B = b
			admitted, err := p.Gas.Admit(state)
			if patch.Cells(p.Registers[patch.State], at).Set(0, admitted); err != nil && failure == nil {
				failure = fmt.Errorf("the initial state at %s, once its field has no divergence: %w", position(cell), err)
			}
		}
	}
	halo.Reduce(f.comm, &totals)
	f.projected = math.Sqrt(totals.Sum[0].Value() / totals.Sum[1].Value())
	return halo.Agree(f.comm, failure)
}

// projectionSides says what each side does to the field.
func projectionSides(d *patch.Domain, kinds [3][2]halo.Boundary) (sides [3][2]projection.Side) {
	for axis := range sides {
		for side := range 2 {
			switch {
			case d.Open[axis][side]:
				sides[axis][side] = projection.Open
			case d.Wall[axis][side] && slices.Contains(fields.Odd(kinds[axis][side], d.Mesh.Geometry, axis), physics.Field+axis):
				sides[axis][side] = projection.Wall
			case d.Wall[axis][side]:
				sides[axis][side] = projection.Equator
			}
		}
	}
	return sides
}
