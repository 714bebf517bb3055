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
	"rmhd/solver/internal/team"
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
	sides := projectionSides(f.patches.Domain, f.problem.Boundaries)
	if _, err := projection.Remove(f.comm, f.layout, sides, field, f.watcher.of("the projection of B")); err != nil {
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
	totals := make([]halo.Totals, f.Threads())
	admit := func(cell patch.Cell, sums *halo.Totals) error {
		state, b := f.problem.Initial(cell.Site(cell.At, cell.StartTime)), cell.In(patch.State).U.Field()
		change, volume := b.Minus(state.B), cell.Weight(cell.At)
		sums.Sum[0].Add(volume * change.Dot(change))
		sums.Sum[1].Add(volume * state.B.Dot(state.B))
		state.B = b
		admitted, err := cell.Gas.Admit(state)
		if err == nil {
			patch.Cells(cell.Registers[patch.State], cell.At).Set(0, admitted)
		}
		return err
	}
	err := f.visitCells("the gas in that field", func(on *team.Thread, cell patch.Cell) error { return admit(cell, &totals[on.Number]) })
	if err != nil {
		return err
	}
	var all halo.Totals
	for i := range totals {
		all.Merge(&totals[i])
	}
	halo.Reduce(f.comm, &all)
	f.projected = math.Sqrt(all.Sum[0].Value() / all.Sum[1].Value())
	return blame(f.comm, f.team, func(cell patch.Cell) error {
		return fmt.Errorf("the initial state at %s, once its field has no divergence: %w", position(cell), admit(cell, new(halo.Totals)))
	})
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
