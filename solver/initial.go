package solver

import (
	"fmt"

	"rmhd/physics"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/rk"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/sides"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers"
)

// start evaluates and checks the initial state.
func (f *Flow) start() error {
	initial := f.problem.initial()
	if err := f.evaluate(initial); err != nil {
		return err
	}
	f.resume(Progress{Time: f.problem.StartTime, TracerRange: f.tracers.InitialRanges(initial.Tracers)})
	if err := f.sides.Fault(); err != nil {
		return err
	}
	f.keepEquilibria(initial)
	if f.keepTracersInRange(); f.refined == nil {
		return f.project()
	}
	if len(f.patches.Staggered()) == 0 {
		if err := f.project(); err != nil {
			return err
		}
		initial.State = f.withNormalField(initial.State)
	}
	return f.startLevels(initial)
}

// withNormalField returns a state with the normal field that the projection has left on a mesh of one dimension.
func (f *Flow) withNormalField(state StateFunc) StateFunc {
	if f.projected == 0 {
		return state
	}
	axis, field := f.patches.Axes()-1, f.now.NormalField[0]
	return func(site Site) physics.Primitive {
		levelled := state(site)
		levelled.B[axis] = field
		return levelled
	}
}

// evaluate gives all cells a state, covered or not.
func (f *Flow) evaluate(initial sides.Given) error {
	phase := "the initial state"
	if f.refined != nil {
		phase += fmt.Sprintf(" up to level %d", f.Levels().Finest())
	}
	err := f.visitCells(phase, func(on *team.Thread, cell patch.Cell) error {
		return initialise(cell, &initial, &f.tracers.Held[on.Number])
	})
	if err != nil {
		return err
	}
	return blame(f.comm, f.team, func(cell patch.Cell) error {
		return fmt.Errorf("the initial state at %s: %w", position(cell), initialise(cell, &initial, new(tracers.Extremes)))
	})
}

// keepEquilibria lets the open ends try the background, which stands in for the initial state beside them meanwhile.
func (f *Flow) keepEquilibria(initial sides.Given) {
	if !f.sides.HasSteps() {
		return
	}
	paint := func(state StateFunc) {
		given := sides.Given{State: state, Tracers: initial.Tracers}
		f.team.Run(team.Func(func(_ *team.Thread, tile patch.Tile) {
			var unused tracers.Extremes
			for at := range tile.Cells() {
				cell := patch.Cell{Patch: tile.Patch, At: at}
				if f.sides.IsNearOpenEnd(cell) && initialise(cell, &given, &unused) != nil {
					_ = initialise(cell, &initial, &unused) // that has been admitted
				}
			}
		}), nil)
		f.resume(f.now.Progress)
	}
	paint(f.problem.Background)
	dt := 1e-6 / f.waves.Rates.Sum
	stage := scheme.NewStage(rk.Euler(), 0, dt)
	stage.Moment = f.moment(patch.State, f.now.Time)
	f.sweepStage(stage, f.totals)
	f.sides.KeepEquilibria(dt)
	paint(initial.State)
}

func initialise(cell patch.Cell, initial *sides.Given, seen *tracers.Extremes) error {
	site, register := cell.Site(cell.At, cell.StartTime), cell.Registers[patch.State]
	state, err := cell.Gas.Admit(initial.State(site))
	if patch.Cells(register, cell.At).Set(0, state); err != nil || cell.Tracers == 0 {
		return err
	}
	var values [MaxTracers]float64
	err = tracers.Evaluate(initial.Tracers, site, values[:])
	for i, y := range values[:cell.Tracers] {
		register.From(cell.At, patch.FirstTracer+i)[0] = state.U[physics.Mass] * y
	}
	seen.See(values[:cell.Tracers])
	return err
}
