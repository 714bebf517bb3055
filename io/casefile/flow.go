package casefile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/solver"
)

const projectKey = "initial.project"

func (r *resolver) readInitial() {
	r.readSeed()
	r.showDefault(projectKey, true)
	r.Problem.Project = r.has(projectKey) && r.flag(projectKey)
	inflow := false
	for axis, sides := range r.Problem.Boundaries {
		for side := range sides {
			inflow = inflow || r.holdsInitial(axis, side)
		}
	}
	for _, name := range []string{"rho", "p"} {
		key := "initial." + name
		if !slices.Contains(r.Seed.Fields, name) {
			r.require(key, "1")
		} else if inflow && !r.has(key) {
			r.fail(key, "it is missing: an inflow boundary holds the formulas of [initial], not the data of initial.file")
		}
	}
	s := r.readState("initial")
	if r.err != nil {
		return
	}
	r.Problem.Initial, r.Problem.SteadyInitial = s.at, s.steady
	for i, tracer := range s.tracers {
		r.Problem.Tracers[i].Initial = tracer
	}
	if r.Seed.File == "" {
		r.probe(s, interior(r.Problem.Mesh), 0, nil)
	}
}

// holdsInitial reports whether some ghost cells of a side may hold [initial].
func (r *resolver) holdsInitial(axis, side int) bool {
	table := document.InflowTable(axis, side)
	return r.Problem.Boundaries[axis][side] == halo.Inflow && (len(r.doc.Names(table)) == 0 || r.has(table+".where"))
}

func (r *resolver) readSeed() {
	const fileKey, fieldsKey = "initial.file", "initial.from_file"
	if !r.has(fileKey) {
		if r.has(fieldsKey) && !r.doc.Overridden(fileKey) {
			r.fail(fieldsKey, "it needs %s", fileKey)
		}
		r.doc.Set(fieldsKey, nil)
		return
	}
	path, ok := r.doc.Get(fileKey).(string)
	if !ok || path == "" {
		r.fail(fileKey, `it must be the path of an HDF5 file, such as "coarse/snap_00002.h5"`)
	}
	if rest, ok := strings.CutPrefix(path, "~/"); ok { // no shell expands it after "initial.file="
		home, err := os.UserHomeDir()
		r.check(fileKey, err)
		path = filepath.Join(home, rest)
	}
	if !filepath.IsAbs(path) && !r.doc.Overridden(fileKey) {
		path = filepath.Join(r.folder, path)
	}
	path, err := filepath.Abs(path)
	r.check(fileKey, err)
	r.doc.Set(fileKey, path)

	r.Seed.File = path
	r.readSeedFields(fieldsKey)
}

// ifStored, after a tracer in initial.from_file, lets it keep its formula if the file lacks it.
const ifStored = "?"

func (r *resolver) readSeedFields(key string) {
	// A field typed on the command line is meant to count, so the file does not replace it.
	typed := func(entry string) bool {
		name := strings.TrimSuffix(entry, ifStored)
		return r.doc.Overridden("initial."+name) || len(name) == 2 && r.doc.Overridden("initial."+strings.Replace(name, "v", "u", 1))
	}
	var optional []string
	for _, name := range r.tracerNames() {
		optional = append(optional, name+ifStored)
	}
	choices := slices.Concat(document.Primitives(), r.tracerNames(), optional)
	for _, entry := range r.fieldList(key, choices, slices.DeleteFunc(append(document.Primitives(), optional...), typed)) {
		name, isOptional := strings.CutSuffix(entry, ifStored)
		if slices.Contains(r.Seed.Fields, name) {
			continue
		}
		if r.Seed.Fields = append(r.Seed.Fields, name); isOptional {
			r.Seed.Optional = append(r.Seed.Optional, name)
		}
	}
}

func (r *resolver) readInlets() {
	for axis, sides := range r.Problem.Boundaries {
		for side := range sides {
			if len(r.doc.Names(document.InflowTable(axis, side))) > 0 {
				r.readInlet(axis, side)
			}
		}
	}
}

func (r *resolver) readInlet(axis, side int) {
	table := document.InflowTable(axis, side)
	s := r.readCompleteState(table)
	inlet := solver.Inlet{State: s.at, Steady: s.steady}
	if key := table + ".where"; r.has(key) {
		term := r.field(key)
		where := r.program(key, term)
		inlet.Where = func(site solver.Site) bool { return where.value(site) != 0 }
		inlet.Steady = inlet.Steady && !r.scope.Uses(term, formula.T)
	}
	if r.err != nil || !r.Problem.Mesh.Active(axis) {
		return
	}
	if r.Problem.Boundaries[axis][side] == halo.Periodic {
		r.fail(table, "a periodic boundary has no inflow: change the boundary, or drop the table with %s=auto", table)
	}
	r.Problem.Inlets[axis][side] = inlet
	for i, tracer := range s.tracers {
		r.Problem.Tracers[i].Inlets[axis][side] = tracer
	}
	r.judge(table)
	r.probe(s, place.Layer(r.Problem.Mesh, axis, side, -1), 0, inlet.Where)
}

func (r *resolver) readExact() {
	if len(r.doc.Names("exact")) == 0 {
		return
	}
	s := r.readCompleteState("exact")
	r.Exact, r.ExactTracers = s.at, s.tracers
	r.probe(s, interior(r.Problem.Mesh), r.End, nil)
}

func (r *resolver) readCompleteState(table string) *state {
	r.require(table+".rho", "1")
	r.require(table+".p", "1")
	return r.readState(table)
}

func (r *resolver) readState(table string) *state {
	s := &state{table: table, fourVelocity: r.usesFourVelocity(table)}
	var terms []formula.Term
	for _, name := range s.fieldNames() {
		key := table + "." + name
		if name != "rho" && name != "p" {
			r.setDefault(key, 0.0)
		}
		terms = append(terms, r.field(key))
	}
	s.fields = r.program(table, terms...)
	for i := range 3 {
		key := fmt.Sprintf("%s.A%d", table, i+1)
		term := r.field(key)
		terms = append(terms, term)
		s.curl = append(s.curl, r.curlTerms(key, term, i)...)
	}
	for _, name := range r.tracerNames() {
		key := table + "." + name
		r.setDefault(key, 0.0)
		term := r.field(key)
		terms = append(terms, term)
		s.tracerNames, s.tracers = append(s.tracerNames, name), append(s.tracers, r.program(key, term).value)
	}
	s.steady = !r.uses(terms, formula.T)
	return s
}

// fieldNames returns the keys behind the outputs of s.fields.
func (s *state) fieldNames() []string {
	names := document.Primitives()
	if s.fourVelocity {
		copy(names[1:], []string{"u1", "u2", "u3"})
	}
	return names
}

// usesFourVelocity also drops the zeros of the other kind, which say nothing.
func (r *resolver) usesFourVelocity(table string) bool {
	moving := map[string]string{}
	for _, kind := range []string{"v", "u"} {
		for _, component := range []string{"3", "2", "1"} {
			key := table + "." + kind + component
			if r.doc.Get(key) == 0.0 {
				r.doc.Set(key, nil)
			} else if r.has(key) {
				moving[kind] = key
			}
		}
	}
	if len(moving) == 2 {
		r.fail(moving["u"], "%s is set too: give the velocity as v1, v2, v3 or as u1, u2, u3, not a mixture", moving["v"])
	}
	return moving["u"] != ""
}

// field compiles a key that may depend on the site. An absent key is 0.
func (r *resolver) field(key string) formula.Term {
	value := r.doc.Get(key)
	if value == nil {
		return r.scope.Constant(0)
	}
	return r.compile(key, value).Term
}

func (r *resolver) uses(terms []formula.Term, input formula.Input) bool {
	return slices.ContainsFunc(terms, func(term formula.Term) bool { return r.scope.Uses(term, input) })
}

func (r *resolver) program(key string, terms ...formula.Term) *siteProgram {
	program, err := r.scope.Program(terms...)
	r.check(key, err)
	return &siteProgram{grid: newGrid(r.Problem), program: program, noisy: r.uses(terms, formula.Cell)}
}
