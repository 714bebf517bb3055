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

// mostColumns bounds the user's columns of the history, each of which is a reduction over all ranks.
const mostColumns = 64

// readColumns leaves out the file's columns that use a tracer which an override has dropped.
func readColumns(f *formulas, p solver.Problem) (names []string, densities solver.CellFuncs, extremes map[int]float64) {
	isGone := func(name string) bool { return f.typed.IsDroppedTracer(name) && !f.typed.Has(paramKey(name)) }
	var terms []formula.Term
	var surfaces []surfaceColumn
	extremes = map[int]float64{}
	for _, name := range f.typed.ColumnNames() {
		kind := readColumnKind(f.reader, name)
		key, at := document.ColumnKey(name, kind), plane{}
		if !f.typed.Overridden(key) && slices.ContainsFunc(f.namesIn(key), isGone) {
			continue
		}
		checkColumnName(f.reader, p, key, name, len(names))
		switch kind {
		case document.Max:
			extremes[len(names)] = 1
		case document.Min:
			extremes[len(names)] = -1
		case document.Surface:
			at = readPlane(f, p.Mesh, document.ColumnKey(name, document.At))
			surfaces = append(surfaces, surfaceColumn{len(names), newByLevel(p, at.on)})
		}
		names, terms = append(names, name), append(terms, f.ofState(p, key))
		f.columnDigests[name] = fmt.Sprint(kind, at, f.scope.Digest(terms[len(terms)-1]))
	}
	if len(terms) == 0 {
		return nil, nil, nil
	}
	return names, withSurfaces(f.cellFuncs(p, document.History, terms), surfaces), extremes
}

// readColumnKind returns the part of a column that holds its formula.
func readColumnKind(in *reader, name string) string {
	const example = `as in {surface = "rho*v1", at = "x=1"}`
	kinds := slices.DeleteFunc(document.ColumnKinds(), func(kind string) bool { return !in.typed.Has(document.ColumnKey(name, kind)) })
	at := document.ColumnKey(name, document.At)
	switch isSurface := slices.Contains(kinds, document.Surface); {
	case len(kinds) > 1:
		in.fail(document.ColumnKey(name, kinds[1]), "%s is set too: a column has one formula", document.ColumnKey(name, kinds[0]))
	case in.typed.Has(at) && !isSurface:
		in.fail(at, "it places a surface, and needs its formula, %s", example)
	case !in.typed.Has(at) && isSurface:
		in.fail(at, "it is missing: a surface needs its place, %s", example)
	default:
		return kinds[0]
	}
	return ""
}

func checkColumnName(in *reader, p solver.Problem, key, name string, before int) {
	switch column, clashes := spelling.Match(name, history.Columns{Sources: true, Levels: p.Refine.Levels > 0}.Names()); {
	case clashes:
		in.fail(key, "history.csv has the column %s already: take another name", column)
	case name == "" || strings.IndexFunc(name, notInName) >= 0:
		in.fail(key, "the name of a column takes only letters, digits, _ and -")
	case before == mostColumns:
		in.fail(key, "the limit is %d columns of your own", mostColumns)
	}
}

func notInName(c rune) bool {
	return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-", c)
}
