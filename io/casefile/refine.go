package casefile

import (
	"slices"

	"rmhd/decomp"
	"rmhd/io/formula"
	"rmhd/solver"
	"rmhd/solver/fields"
)

const (
	levelsKey    = "refine.levels"
	toleranceKey = "refine.tolerance"
	atLeastKey   = "refine.at_least"
	atMostKey    = "refine.at_most"
)

// readLevels comes before the formulas know dx, which depends on it.
func readLevels(f *formulas, p solver.Problem) int {
	if !f.typed.Has(levelsKey) {
		return 0
	}
	levels := f.count(levelsKey, f.scalar(levelsKey), 0)
	if levels > decomp.MostLevels {
		f.fail(levelsKey, "the limit is %d levels, each with half the spacing of the one before", decomp.MostLevels)
	}
	if f.err != nil || levels == 0 {
		delete(f.resolved, levelsKey)
		return 0
	}
	p.Refine.Levels = levels
	culprit := levelsKey
	if p.Mesh.CheckLevels(levels) != nil {
		culprit = f.overriddenOr("mesh.cells", levelsKey)
	}
	judge(f.reader, culprit, p)
	for _, tracer := range p.Tracers {
		if slices.Contains(fields.OfLevels(), tracer.Name) {
			f.fail(tracersKey, "%s clashes with a name in the files of a refined run: give the tracer another name", tracer.Name)
		}
	}
	if f.err != nil {
		return 0
	}
	return levels
}

// readRefinement completes the problem's. The file's keys give way to an override that leaves no levels.
func readRefinement(f *formulas, p solver.Problem) solver.Refinement {
	r := p.Refine
	if r.Levels == 0 {
		for _, key := range []string{toleranceKey, atLeastKey, atMostKey} {
			if f.typed.Has(key) && !f.typed.Has(levelsKey) && !f.outranks(levelsKey, key) {
				f.fail(key, "it needs refine.levels, the number of levels that are finer than the mesh")
			}
		}
		return r
	}
	if r.Tolerance = f.positive(toleranceKey); r.Tolerance == 0 {
		r.Tolerance, f.resolved[toleranceKey] = solver.DefaultTolerance, solver.DefaultTolerance
	}
	var least, most float64
	r.AtLeast, least = readLevelBound(f, p, atLeastKey, 0)
	r.AtMost, most = readLevelBound(f, p, atMostKey, float64(r.Levels))
	switch {
	case least > float64(r.Levels):
		f.fail(atLeastKey, "it is above refine.levels, which is %d", r.Levels)
	case least > most:
		f.fail(f.overriddenOr(atMostKey, atLeastKey), "refine.at_least is %g, and so above refine.at_most, which is %g", least, most)
	}
	return r
}

// readLevelBound also returns the bound if that is constant, and otherwise the default.
func readLevelBound(f *formulas, p solver.Problem, key string, byDefault float64) (solver.CellFuncs, float64) {
	if !f.typed.Has(key) {
		return nil, byDefault
	}
	term := f.ofState(p, key)
	value, isConstant := f.scope.Value(term)
	if !isConstant {
		value = byDefault
	} else if value < 0 {
		f.fail(key, "a level cannot be negative: the mesh itself is level 0")
	}
	return f.cellFuncs(p, key, []formula.Term{term}), value
}
