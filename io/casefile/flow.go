package casefile

import (
	"fmt"
	"slices"

	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/solver"
)

const projectKey = "initial.project"

// readProjection is on by default for a scheme that keeps what it achieves.
func readProjection(in *reader, scheme solver.Scheme) bool {
	return (in.typed.Has(projectKey) || scheme.Traits().KeepsDivB) && in.flag(projectKey)
}

func readInitial(f *formulas, p solver.Problem, seed Seed) *state {
	for _, name := range []string{"rho", "p"} {
		key := "initial." + name
		if !slices.Contains(seed.Fields, name) {
			f.require(key, "1")
		} else if holdsInitial(f.typed, p.Boundaries) && !f.typed.Has(key) {
			f.fail(key, "it is missing: an inflow boundary holds the formulas of [initial], not the data of initial.file")
		}
	}
	s := readState(f, p, "initial")
	if seed.File == "" {
		s.probe(f.reader, interior(p.Mesh), p.StartTime)
	}
	return s
}

// holdsInitial reports whether some ghost cells may hold [initial].
func holdsInitial(typed *document.Document, boundaries [3][2]halo.Boundary) bool {
	for axis, sides := range boundaries {
		for side, kind := range sides {
			if table := document.InflowTable(axis, side); kind.IsGiven() && (len(typed.Names(table)) == 0 || typed.Has(table+".where")) {
				return true
			}
		}
	}
	return false
}

// readInlets returns nil for a side that has none.
func readInlets(f *formulas, p solver.Problem) (inlets [3][2]*state) {
	for axis, sides := range p.Boundaries {
		for side, kind := range sides {
			table := document.InflowTable(axis, side)
			if len(f.typed.Names(table)) == 0 {
				continue
			}
			s := readInlet(f, p, table)
			if !p.Mesh.Active(axis) {
				continue
			}
			if kind == halo.Periodic {
				f.fail(table, "a periodic boundary has no inflow: change the boundary, or drop the table with %s=auto", table)
			}
			inlets[axis][side], p.Inlets[axis][side] = s, s.inlet()
			judge(f.reader, table, p)
			s.probe(f.reader, place.Layer(p.Mesh, axis, side, -1), p.StartTime)
		}
	}
	return inlets
}

func readInlet(f *formulas, p solver.Problem, table string) *state {
	s := readCompleteState(f, p, table)
	if key := table + ".where"; f.typed.Has(key) {
		term := f.ofSite(key)
		where := f.program(p, key, term)
		s.where = func(site solver.Site) bool { return where.value(site) != 0 }
		s.terms, s.steady = append(s.terms, term), s.steady && !f.scope.Uses(term, formula.T)
	}
	return s
}

// withStates returns the problem with the initial data and the inlets, also of its tracers.
func withStates(p solver.Problem, initial *state, inlets [3][2]*state) solver.Problem {
	p.Initial, p.SteadyInitial, p.Tracers = initial.at, initial.steady, slices.Clone(p.Tracers)
	for i, tracer := range initial.tracers {
		p.Tracers[i].Initial = tracer
	}
	for axis, sides := range inlets {
		for side, s := range sides {
			if s == nil {
				continue
			}
			p.Inlets[axis][side] = s.inlet()
			for i, tracer := range s.tracers {
				p.Tracers[i].Inlets[axis][side] = tracer
			}
		}
	}
	return p
}

func readExact(f *formulas, p solver.Problem, end float64) (gas solver.StateFunc, tracers []func(solver.Site) float64) {
	if len(f.typed.Names("exact")) == 0 {
		return nil, nil
	}
	s := readCompleteState(f, p, "exact")
	s.probe(f.reader, interior(p.Mesh), end)
	return s.at, s.tracers
}

func readCompleteState(f *formulas, p solver.Problem, table string) *state {
	f.require(table+".rho", "1")
	f.require(table+".p", "1")
	return readState(f, p, table)
}

func readState(f *formulas, p solver.Problem, table string) *state {
	s := &state{table: table, fourVelocity: usesFourVelocity(f.reader, table)}
	var terms []formula.Term
	for _, name := range s.fieldNames() {
		switch key := table + "." + name; {
		case name == "rho", name == "p", name[0] == 'B' && f.typed.Has(key), moves(f.typed, key):
			terms = append(terms, f.ofSite(key))
		default:
			terms = append(terms, f.zero(key))
		}
	}
	s.fields = f.program(p, table, terms...)
	var curl []curlTerm
	for i := range 3 {
		key := fmt.Sprintf("%s.A%d", table, i+1)
		term := f.ofSite(key)
		terms = append(terms, term)
		curl = append(curl, curlTerms(f, p, key, term, i)...)
	}
	s.curl = newByLevel(p, func(onLevel solver.Problem) []curlTerm { return placed(curl, onLevel) })
	for _, tracer := range p.Tracers {
		key, read := table+"."+tracer.Name, f.zero
		if f.typed.Has(key) {
			read = f.ofSite
		}
		term := read(key)
		terms = append(terms, term)
		s.tracerNames, s.tracers = append(s.tracerNames, tracer.Name), append(s.tracers, f.program(p, key, term).value)
	}
	s.terms, s.steady = terms, !f.uses(terms, formula.T)
	return s
}

// moves reports whether a component of the velocity says anything: a zero may be of either kind.
func moves(typed *document.Document, key string) bool { return typed.Has(key) && typed.Get(key) != 0.0 }

func usesFourVelocity(in *reader, table string) bool {
	moving := map[string]string{}
	for _, kind := range []string{"v", "u"} {
		for _, component := range []string{"3", "2", "1"} {
			if key := table + "." + kind + component; moves(in.typed, key) {
				moving[kind] = key
			}
		}
	}
	if len(moving) == 2 {
		in.fail(moving["u"], "%s is set too: give the velocity as v1, v2, v3 or as u1, u2, u3, not a mixture", moving["v"])
	}
	return moving["u"] != ""
}
