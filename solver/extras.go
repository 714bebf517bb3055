package solver

import (
	"fmt"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/levels"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// extra is an array that only the state of a refined mesh has: a component of b̃ on one side of each cell, or a field of Ũ - U.
type extra struct {
	name   string
	isFace bool
	// isBackground marks the uniform field along an axis that the faces leave out, which all cells repeat.
	isBackground bool
	field        int
	axis, side   int
}

func (p Problem) extras() (all []extra) {
	if p.Refine.Levels <= 0 {
		return nil
	}
	staggered := p.domain(0).Staggered()
	for j, axis := range staggered {
		for side := range 2 {
			all = append(all, extra{name: fmt.Sprintf("face%d_%s", axis+1, decomp.SideName(side)), isFace: true, field: j, axis: axis, side: side})
		}
	}
	for _, axis := range levels.Directions(&p.Mesh, staggered) {
		all = append(all, extra{name: fmt.Sprintf("background%d", axis+1), isBackground: true, axis: axis})
	}
	for field, name := range p.registerNames() {
		if field != patch.FieldXi {
			all = append(all, extra{name: "excess_" + name, field: field})
		}
	}
	return all
}

func (e extra) faces(line patch.Line) []float64 {
	return line.Faces[patch.State].From(decomp.Moved(line.First, e.axis, e.side), e.field)[:line.N]
}

// readExtra copies a level's to the scratch of the patches.
func (f *Flow) readExtra(e extra, level int) {
	f.eachLine(level, func(_ *team.Thread, line patch.Line) {
		if clear(line.Values(patch.Start, 0)); e.isFace {
			copy(line.Values(patch.Start, 0), e.faces(line))
		}
		for i := 0; e.isBackground && i < line.N; i++ {
			line.Values(patch.Start, 0)[i] = f.refined.Background[e.axis]
		}
	})
	if !e.isFace && !e.isBackground {
		f.refined.ReadExcess(e.field, patch.Start, 0)
	}
}

// writeExtra is the inverse, for all levels.
func (f *Flow) writeExtra(e extra) {
	switch {
	case e.isFace:
		f.eachLine(anyLevel, func(_ *team.Thread, line patch.Line) { copy(e.faces(line), line.Values(patch.Start, 0)) })
	case e.isBackground:
		found := ledger.New(1)
		for _, p := range f.patches.Own {
			found.Raise(0, p.Registers[patch.Start].From([3]int{}, 0)[0])
		}
		halo.Reduce(f.comm, &found[0])
		f.refined.Background[e.axis] = found.Max(0)
	default:
		f.refined.WriteExcess(e.field, patch.Start, 0)
	}
}

// takeLevels gives the flow those of a saved state.
func (f *Flow) takeLevels(saved *decomp.Levels) error {
	switch {
	case saved.Mesh.Cells != f.problem.Mesh.Cells:
		return fmt.Errorf("the saved state has %v cells on its base, not %v", saved.Mesh.Cells, f.problem.Mesh.Cells)
	case saved.Finest() > f.problem.Refine.Levels:
		return fmt.Errorf("the saved state has %d finer levels, and the problem allows %d", saved.Finest(), f.problem.Refine.Levels)
	case f.refined == nil:
		return nil
	}
	if err := f.refined.CheckNesting(saved); err != nil {
		return fmt.Errorf("the saved state: %w", err)
	}
	shares, err := f.share(saved)
	if err == nil {
		f.lay(saved, shares)
	}
	return err
}
