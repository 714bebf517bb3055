package solver

import (
	"fmt"

	"rmhd/physics"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/sides"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers"
)

// start evaluates and checks the initial state.
func (f *Flow) start() error {
	initial := f.problem.initial()
	f.team.Run(team.Func(func(on *team.Thread, tile patch.Tile) {
		for at := range tile.Cells() {
			if initialise(patch.Cell{Patch: tile.Patch, At: at}, &initial, &f.tracers.Held[on.Number]) != nil {
				on.Fail(tile.Patch, at)
				return
			}
		}
	}), nil)
	if err := blame(f.comm, f.team, func(cell patch.Cell) error {
		return fmt.Errorf("the initial state at %s: %w", position(cell), initialise(cell, &initial, new(tracers.Extremes)))
	}); err != nil {
		return err
	}
	f.resume(Progress{TracerRange: f.tracers.HeldRanges()})
	if err := f.sides.Fault(); err != nil {
		return err
	}
	f.keepTracersInRange()
	return f.project()
}

func initialise(cell patch.Cell, initial *sides.Given, seen *tracers.Extremes) error {
	site, register := cell.Site(cell.At, 0), cell.Registers[patch.State]
	state, err := cell.Gas.Admit(initial.State(site))
	if patch.Cells(register, cell.At).Set(0, state); err != nil || cell.Tracers == 0 {
		return err
	}
	values, err := tracers.Evaluate(initial.Tracers, site)
	for i, y := range values[:cell.Tracers] {
		register.From(cell.At, patch.FirstTracer+i)[0] = state.U[physics.Mass] * y
	}
	seen.See(values[:cell.Tracers])
	return err
}
