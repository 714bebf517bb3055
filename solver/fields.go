package solver

import (
	"fmt"
	"slices"

	"rmhd/decomp"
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
	names := append(fields.Names(fields.Stored|fields.Saved), p.heldNames()...)
	for _, extra := range p.extras() {
		names = append(names, extra.name)
	}
	return names
}

// registerNames lists the fields of a register.
func (p Problem) registerNames() []string {
	return append(fields.Names(fields.Stored), p.heldNames()...)
}

// Field fills dst with a field of this rank's Block, x fastest. "entropy_production" is the rate per volume
// at which the dissipation now removes ℰ, and "limited" the number of stages of the last step in which the
// cell took a share of the first-order flux. It communicates only if the mesh is refined, or Options.Patches leave their ranks' blocks.
func (f *Flow) Field(name string, dst []float64) error { return f.LevelField(name, 0, dst) }

// LevelField is Field on any level. From level 1 on, it gives this rank's granules, one after another.
// A covered cell holds the value that the finer cells have at its centre; of the two above, their mean.
func (f *Flow) LevelField(name string, level int, dst []float64) error {
	if err := f.checkRequest(name, f.problem.FieldNames(), level, dst); err != nil {
		return err
	}
	// Each field is made in the scratch of the patches.
	index := slices.Index(f.problem.ValueNames(), name)
	switch f.completeFor(index >= 0); name {
	case "entropy_production":
		f.observe()
		f.average()
	case "limited":
		f.eachLine(anyLevel, func(_ *team.Thread, line patch.Line) { f.limiter.Read(line, line.Values(patch.Start, 0)) })
		f.average()
	case "divb":
		f.eachLine(level, func(on *team.Thread, line patch.Line) {
			copy(line.Values(patch.Start, 0), f.sweeper.Rooms[on.Number].DivB(line, patch.State, false).Values(0, line.N))
		})
	default:
		f.eachLine(level, func(on *team.Thread, line patch.Line) {
			described := f.survey.Describe(on, line, f.moment(patch.State, f.now.Time))
			copy(line.Values(patch.Start, 0), described.Values[index])
		})
	}
	f.patches.Gather(patch.Start, 0, f.holding(level), dst)
	return nil
}

func (f *Flow) average() {
	if f.refined != nil {
		f.refined.Average(patch.Start)
	}
}

// State fills dst with one of the problem's StateNames, as Field does.
func (f *Flow) State(name string, dst []float64) error { return f.LevelState(name, 0, dst) }

// LevelState is State on any level.
func (f *Flow) LevelState(name string, level int, dst []float64) error {
	if err := f.checkRequest(name, f.problem.StateNames(), level, dst); err != nil {
		return err
	}
	extras := f.problem.extras()
	switch field, i := slices.Index(f.problem.registerNames(), name), slices.IndexFunc(extras, func(e extra) bool { return e.name == name }); {
	case field >= 0:
		f.complete()
		f.patches.Gather(patch.State, field, f.holding(level), dst)
	case i >= 0:
		f.readExtra(extras[i], level)
		f.patches.Gather(patch.Start, 0, f.holding(level), dst)
	default:
		return f.LevelField(name, level, dst)
	}
	return nil
}

// Restore replaces the state by a saved one, of which read gives this rank's
// Block. All ranks must call it. After an error the flow is only fit to Close.
func (f *Flow) Restore(progress Progress, read func(name string, dst []float64) error) error {
	return f.RestoreLevels(&decomp.Levels{Mesh: f.problem.Mesh}, progress, func(name string, _ int, dst []float64) error { return read(name, dst) })
}

// RestoreLevels is Restore for a refined state. It takes the levels first, so that read may ask for the Shares.
func (f *Flow) RestoreLevels(levels *decomp.Levels, progress Progress, read func(name string, level int, dst []float64) error) error {
	if err := f.takeLevels(levels); err != nil {
		return err
	}
	var values []float64
	load := func(name string, r patch.Register, field int) error {
		for level := range levels.Finest() + 1 {
			holding := f.holding(level)
			values = slices.Grow(values[:0], holding.Count)[:holding.Count]
			if err := halo.Agree(f.comm, read(name, level, values)); err != nil {
				return err
			}
			f.patches.Scatter(r, field, holding, values)
		}
		return nil
	}
	for field, name := range f.problem.registerNames() {
		if err := load(name, patch.State, field); err != nil {
			return err
		}
	}
	for _, extra := range f.problem.extras() {
		if err := load(extra.name, patch.Start, 0); err != nil {
			return err
		}
		f.writeExtra(extra)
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

// holding says what each rank reads and writes of a level.
func (f *Flow) holding(level int) patch.Holding {
	if level == 0 {
		return patch.InBlocks(f.layout, f.comm.Rank())
	}
	first, count := f.refined.shares.Granules(level, f.comm.Rank())
	return patch.InGranules(f.Levels(), level, f.comm.Rank(), first, count)
}

func (f *Flow) checkRequest(name string, names []string, level int, dst []float64) error {
	if level < 0 || level > f.Levels().Finest() {
		return fmt.Errorf("%s: there is no level %d", name, level)
	}
	if cells := f.holding(level).Count; len(dst) != cells {
		return fmt.Errorf("%s: room for %d values, but the block has %d cells", name, len(dst), cells)
	}
	return oneOf("field", name, names...)
}

const anyLevel = -1

// eachLine visits the lines of a level's patches, covered or not, on all threads.
func (f *Flow) eachLine(level int, visit func(*team.Thread, patch.Line)) {
	f.team.RunOn(f.wholeTiles(), team.Func(func(on *team.Thread, tile patch.Tile) {
		if level == anyLevel || level == tile.Patch.Mesh.Level {
			for line := range tile.Lines() {
				visit(on, line)
			}
		}
	}), nil)
}

func (f *Flow) wholeTiles() []patch.Tile {
	return f.patches.WholeTiles(f.problem.Scheme.method().Needs(f.problem.Mesh).Tiling, f.Threads())
}
