package casefile

import (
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

func (r *resolver) readSources() {
	r.Problem.Sources = solver.Sources{
		Force:   r.source("source.f1", "source.f2", "source.f3"),
		Heating: r.source("source.heating"),
	}
}

// source returns nil if all the keys come to 0.
func (r *resolver) source(keys ...string) solver.CellFuncs {
	var terms []formula.Term
	acts := false
	for _, key := range keys {
		term := r.ofState(key)
		if value, constant := r.scope.Value(term); !constant || value != 0 {
			r.needCT5(key, "a force or heating")
			acts = true
		}
		terms = append(terms, term)
	}
	if !acts {
		return nil
	}
	return r.cellFuncs(keys[0], terms)
}

func (r *resolver) readIntegrals() {
	isGone := func(name string) bool { return r.isDroppedTracer(name) && !r.has(paramKey(name)) }
	for _, name := range r.doc.Names(document.History) {
		if key := document.History + "." + name; !r.doc.Overridden(key) && slices.ContainsFunc(r.namesIn(key), isGone) {
			r.doc.Set(key, nil)
		}
	}
	r.Integrals = r.doc.Names(document.History)
	var terms []formula.Term
	for i, name := range r.Integrals {
		key := document.History + "." + name
		switch column, clashes := spelling.Match(name, history.Columns{Sources: true}.Names()); {
		case clashes:
			r.fail(key, "history.csv has the column %s already: take another name", column)
		case name == "" || strings.IndexFunc(name, notInName) >= 0:
			r.fail(key, "the name of a column takes only letters, digits, _ and -")
		case i == mostIntegrals:
			r.fail(key, "the limit is %d columns of your own", mostIntegrals)
		}
		terms = append(terms, r.ofState(key))
	}
	if len(terms) > 0 {
		r.Problem.Integrands, r.Problem.Integrals = r.cellFuncs(document.History, terms), len(terms)
	}
}

func notInName(c rune) bool {
	return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-", c)
}

// ofState compiles a key that may depend on the site and the state. An absent key is 0.
func (r *resolver) ofState(key string) formula.Term {
	if !r.has(key) {
		return r.scope.Constant(0)
	}
	term := r.compileWith(r.scope.CompileState, key, r.doc.Get(key)).Term
	if value, constant := r.scope.Value(term); constant && !isFinite(value) {
		r.fail(key, "it comes to %g, and must be a finite number", value)
	}
	names := r.namesIn(key)
	for _, name := range r.Problem.ValueNames() {
		if slices.Contains(names, name) && r.has(paramKey(name)) {
			r.Warnings = append(r.Warnings, fmt.Sprintf("in %s, %s is the parameter, and not the field of that name: for the field, rename the parameter", key, name))
		}
	}
	return term
}

func (r *resolver) namesIn(key string) []string { return formula.Names(asText(r.doc.Get(key))) }

// cellFuncs evaluates terms for the solver, a line of cells at a time.
func (r *resolver) cellFuncs(key string, terms []formula.Term) solver.CellFuncs {
	p := r.program(key, terms...)
	if r.err != nil {
		return nil
	}
	var places []int
	for _, name := range p.program.Variables() {
		places = append(places, slices.Index(r.Problem.ValueNames(), name))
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
