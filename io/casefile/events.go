package casefile

import (
	"rmhd/io/formula"
	"rmhd/solver"
)

// events gathers when the formulas of the sides and of the sources switch or peak.
type events []*formula.Events

// add watches some terms in one cell. What happens at other times elsewhere moves, and the solver's samples meet it.
func (e *events) add(f *formulas, p solver.Problem, key string, cell [3]int, terms []formula.Term) {
	site := p.Mesh.Site(cell, 0)
	found, err := f.scope.Events(formula.Inputs{formula.X: site.X, formula.Y: site.Y, formula.Z: site.Z}, terms...)
	if f.check(key, err); found != nil {
		*e = append(*e, found)
	}
}

// findEvents takes the middle of the mesh for the sources, and of each side for its given states.
func findEvents(f *formulas, p solver.Problem, initial *state, inlets [3][2]*state, sources []formula.Term) solver.Events {
	if f.err != nil {
		return nil
	}
	var all events
	middle := [3]int{p.Mesh.Cells[0] / 2, p.Mesh.Cells[1] / 2, p.Mesh.Cells[2] / 2}
	all.add(f, p, "source", middle, sources)
	for axis, sides := range inlets {
		for end, inlet := range sides {
			ghost := middle
			ghost[axis] = [2]int{-1, p.Mesh.Cells[axis]}[end]
			if inlet != nil {
				all.add(f, p, inlet.table, ghost, inlet.terms)
			}
			if p.Mesh.Active(axis) && p.Boundaries[axis][end].IsGiven() && (inlet == nil || inlet.where != nil) {
				all.add(f, p, initial.table, ghost, initial.terms)
			}
		}
	}
	return all.next
}

func (e events) next(from, to float64) (at float64, isSwitch bool) {
	at = to
	for _, some := range e {
		if next, switches := some.Next(from, to); next < at || next == at && switches {
			at, isSwitch = next, switches
		}
	}
	return at, isSwitch
}
