package solver

import (
	"fmt"
	"slices"

	"rmhd/halo"
	"rmhd/solver/fields"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// FieldNames lists what Field gives besides the tracers; the primitive variables come first.
func FieldNames() []string { return fields.Names(fields.Primitive | fields.Derived) }

// FieldNames is the function of that name, followed by the tracers.
func (p Problem) FieldNames() []string { return append(FieldNames(), p.tracerNames()...) }

// StateNames lists the arrays that, with Progress, fix the rest of a run bit for bit.
func (p Problem) StateNames() []string {
	return append(fields.Names(fields.Stored|fields.Saved), p.heldNames()...)
}

// registerNames lists the fields of a register.
func (p Problem) registerNames() []string {
	return append(fields.Names(fields.Stored), p.heldNames()...)
}

// Field fills dst with a field of this rank's Block, x fastest. "entropy_production" is the rate per volume
// at which the dissipation now removes ℰ, and "limited" the number of stages of the last step in which the
// cell took a share of the first-order flux. It communicates only if Options.Patches leave their ranks' blocks.
func (f *Flow) Field(name string, dst []float64) error {
	if err := f.checkRequest(name, f.problem.FieldNames(), dst); err != nil {
		return err
	}
	// Each field is made in the scratch of the patches.
	switch name {
	case "entropy_production":
		f.observe()
	case "limited":
		f.eachLine(func(_ *team.Thread, line patch.Line) { f.limiter.Read(line, line.Values(patch.Start, 0)) })
	case "divb":
		f.eachLine(func(on *team.Thread, line patch.Line) {
			copy(line.Values(patch.Start, 0), f.sweeper.Rooms[on.Number].DivB(line, patch.State, false).Values(0, line.N))
		})
	default:
		index := slices.Index(f.problem.ValueNames(), name)
		f.eachLine(func(on *team.Thread, line patch.Line) {
			described := f.survey.Describe(on, line, f.moment(patch.State, f.now.Time))
			copy(line.Values(patch.Start, 0), described.Values[index])
		})
	}
	f.patches.Gather(patch.Start, 0, f.layout, dst)
	return nil
}

// State fills dst with one of the problem's StateNames, as Field does.
func (f *Flow) State(name string, dst []float64) error {
	if err := f.checkRequest(name, f.problem.StateNames(), dst); err != nil {
		return err
	}
	field := slices.Index(f.problem.registerNames(), name)
	if field < 0 {
		return f.Field(name, dst)
	}
	f.patches.Gather(patch.State, field, f.layout, dst)
	return nil
}

// Restore replaces the state by a saved one, of which read gives this rank's
// Block. All ranks must call it. After an error the flow is only fit to Close.
func (f *Flow) Restore(progress Progress, read func(name string, dst []float64) error) error {
	values := make([]float64, f.Block().CellCount())
	load := func(name string, r patch.Register, field int) error {
		err := halo.Agree(f.comm, read(name, values))
		if err == nil {
			f.patches.Scatter(r, field, f.layout, values)
		}
		return err
	}
	for field, name := range f.problem.registerNames() {
		if err := load(name, patch.State, field); err != nil {
			return err
		}
	}
	if err := load("limited", patch.Start, 0); err != nil {
		return err
	}
	for _, tile := range f.team.Tiles {
		for line := range tile.Lines() {
			f.limiter.Write(line, line.Values(patch.Start, 0))
		}
	}
	f.resume(progress)
	return f.sides.Fault()
}

func (f *Flow) checkRequest(name string, names []string, dst []float64) error {
	if cells := f.Block().CellCount(); len(dst) != cells {
		return fmt.Errorf("%s: room for %d values, but the block has %d cells", name, len(dst), cells)
	}
	return oneOf("field", name, names...)
}

// eachLine visits the lines of all patches, on all threads.
func (f *Flow) eachLine(visit func(*team.Thread, patch.Line)) {
	f.team.Run(team.Func(func(on *team.Thread, tile patch.Tile) {
		for line := range tile.Lines() {
			visit(on, line)
		}
	}), nil)
}
