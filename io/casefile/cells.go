package casefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/io/history"
	"rmhd/solver"
)

// mostIntegrals bounds the user's columns of the history, each of which is a sum over all ranks.
const mostIntegrals = 64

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

// readIntegrals leaves out the file's columns that use a tracer which an override has dropped.
func readIntegrals(f *formulas, p solver.Problem) (names []string, integrands solver.CellFuncs) {
	isGone := func(name string) bool { return f.typed.IsDroppedTracer(name) && !f.typed.Has(paramKey(name)) }
	var terms []formula.Term
	for _, name := range f.typed.Names(document.History) {
		key := document.History + "." + name
		if !f.typed.Overridden(key) && slices.ContainsFunc(f.namesIn(key), isGone) {
			continue
		}
		switch column, clashes := spelling.Match(name, history.Columns{Sources: true}.Names()); {
		case clashes:
			f.fail(key, "history.csv has the column %s already: take another name", column)
		case name == "" || strings.IndexFunc(name, notInName) >= 0:
			f.fail(key, "the name of a column takes only letters, digits, _ and -")
		case len(names) == mostIntegrals:
			f.fail(key, "the limit is %d columns of your own", mostIntegrals)
		}
		names, terms = append(names, name), append(terms, f.ofState(p, key))
		f.columnDigests[name] = fmt.Sprint(f.scope.Digest(terms[len(terms)-1]))
	}
	if len(terms) == 0 {
		return nil, nil
	}
	return names, f.cellFuncs(p, document.History, terms)
}

func notInName(c rune) bool {
	return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-", c)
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
	var places []int
	for _, name := range p.program.Variables() {
		places = append(places, slices.Index(problem.ValueNames(), name))
	}
	return func() solver.CellFunc {
		rows, line := p.program.Rows(), formula.Row{State: make([][]float64, len(places))}
		return func(cells *solver.Cells, dst [][]float64) {
			line.X, line.Y, line.Z, line.T = cells.X, cells.First.Y, cells.First.Z, cells.First.T
			for i, place := range places {
				line.State[i] = cells.Values[place]
			}
			line.Cell = line.Cell[:0]
			for cell := cells.First.Cell; p.noisy && len(line.Cell) < len(cells.X); cell[0]++ {
				line.Cell = append(line.Cell, p.noiseKey(cell))
			}
			rows.Run(line, dst...)
		}
	}
}
