package casefile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/physics"
	"rmhd/solver"
	"rmhd/solver/fields"
)

// readSources also returns the terms of their formulas.
func readSources(f *formulas, p solver.Problem) (solver.Sources, []formula.Term) {
	force, forces, key := readSource(f, p, "source.f1", "source.f2", "source.f3")
	p.Sources.Force, p.Sources.Blind = force, !slices.ContainsFunc(forces, f.scope.UsesState)
	judge(f.reader, key, p)
	heating, rates, key := readSource(f, p, "source.heating")
	terms := slices.Concat(forces, rates)
	p.Sources.Heating, p.Sources.Steady = heating, !f.uses(terms, formula.T)
	judge(f.reader, key, p)
	return p.Sources, terms
}

// readSource returns nil if all the keys come to 0, and otherwise also the first key that does not.
func readSource(f *formulas, p solver.Problem, keys ...string) (source solver.CellFuncs, terms []formula.Term, acting string) {
	for _, key := range keys {
		term := f.ofState(p, key)
		if value, constant := f.scope.Value(term); !constant || value != 0 {
			acting = cmp.Or(acting, key)
		}
		terms = append(terms, term)
	}
	if acting == "" {
		return nil, nil, keys[0]
	}
	return f.cellFuncs(p, keys[0], terms), terms, acting
}

// ofState compiles a key that may depend on the site and the state. An absent key is 0.
func (f *formulas) ofState(p solver.Problem, key string) formula.Term {
	if !f.typed.Has(key) {
		return f.scope.Constant(0)
	}
	term := f.compile(f.scope.CompileState, key, f.scalar(key))
	if value, constant := f.scope.Value(term); constant && !isFinite(value) {
		f.fail(key, "it comes to %g, and must be a finite number", value)
	}
	names := f.namesIn(key)
	for _, name := range p.ValueNames() {
		if slices.Contains(names, name) && f.typed.Has(paramKey(name)) {
			const text = "in %s, %s is the parameter, and not the field of that name: for the field, rename the parameter"
			f.warnings = append(f.warnings, fmt.Sprintf(text, key, name))
		}
	}
	return term
}

func (f *formulas) namesIn(key string) []string {
	text, _ := document.FormulaText(f.typed.Get(key)) // what is no formula has no names
	return formula.Names(text)
}

// cellFuncs evaluates terms for the solver, a line of cells at a time.
func (f *formulas) cellFuncs(problem solver.Problem, key string, terms []formula.Term) solver.CellFuncs {
	p := f.program(problem, key, terms...)
	if f.err != nil {
		return nil
	}
	variables, pointwise := p.program.Variables(), fields.Pointwise(problem.Gas())
	var places []int
	for _, name := range variables {
		places = append(places, slices.Index(problem.ValueNames(), name))
	}
	return func() solver.CellFunc {
		rows, line := p.program.Rows(), formula.Row{State: make([][]float64, len(places))}
		return func(cells *solver.Cells, dst [][]float64) {
			line.X, line.Y, line.Z, line.T = cells.X, cells.First.Y, cells.First.Z, cells.First.T
			for i, place := range places {
				if place >= 0 {
					line.State[i] = cells.Values[place]
				} else {
					line.State[i] = appendPointwise(line.State[i][:0], pointwise[variables[i]], cells)
				}
			}
			line.Cell = line.Cell[:0]
			for site := cells.First; p.noisy && len(line.Cell) < len(cells.X); site.Cell[0]++ {
				line.Cell = append(line.Cell, p.noiseKey(site))
			}
			rows.Run(line, dst...)
		}
	}
}

func appendPointwise(dst []float64, field func(physics.Primitive) float64, cells *solver.Cells) []float64 {
	for i := range cells.X {
		var state physics.Primitive
		for k := range fields.PrimitiveCount {
			*fields.Component(&state, k) = cells.Values[k][i]
		}
		dst = append(dst, field(state))
	}
	return dst
}

// variablesOf lists the names that formulas of the state know. A parameter keeps the name of a pointwise field, in any letter case.
func variablesOf(typed *document.Document, p solver.Problem) []string {
	names := p.ValueNames()
	for _, name := range slices.Sorted(maps.Keys(fields.Pointwise(physics.Gas{}))) {
		if _, isTaken := spelling.Match(name, typed.Names(document.Params)); !isTaken {
			names = append(names, name)
		}
	}
	return names
}
