package casefile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/formula"
	"rmhd/solver"
)

// formulas reads the keys that hold numbers and formulas.
type formulas struct {
	*reader
	scope    *formula.Scope
	geometry decomp.Geometry
	// usedParams holds the parameters that some key outside [params] depends on,
	// and flowParams those of the initial data, the inflow and the sources.
	usedParams, flowParams map[string]bool
	// columnDigests tells apart what a name in [history] may stand for.
	columnDigests map[string]string
	// flowDigests do so for the keys that decide the flow.
	flowDigests map[string]uint64
	warnings    []string
}

// newFormulas begins with the parameters, and with the variables that formulas of the state know.
func newFormulas(in *reader, variables []string) *formulas {
	f := &formulas{reader: in, scope: formula.NewScope(), usedParams: map[string]bool{}, flowParams: map[string]bool{}}
	f.columnDigests, f.flowDigests = map[string]string{}, map[string]uint64{}
	for _, name := range variables {
		in.check(tracersKey, f.scope.DefineVariable(name))
	}
	defineParams(in, f.scope)
	return f
}

// defineMesh lets the formulas that follow use the mesh's coordinates, and dx, dy and dz. Those are
// the widths on the finest level, so that a formula means the same on all levels, and a step made of them is stable.
func (f *formulas) defineMesh(mesh decomp.Mesh, levels int) {
	f.geometry = mesh.Geometry
	f.scope.DefineGeometry(mesh.Geometry)
	for axis := range 3 {
		least, _ := place.Widths(mesh.Refined(levels), axis)
		f.scope.DefineConstant("d"+decomp.AxisName(axis), least)
	}
}

// compile reads a value of the key as a formula, with one of a scope's compilers.
func (f *formulas) compile(compiler func(string) (formula.Formula, error), key string, value any) formula.Term {
	f.refuseCartesianName(key)
	compiled, err := compiler(f.formulaText(key, value))
	f.check(key, err)
	maps.Copy(f.usedParams, compiled.Params)
	if decidesFlow(key) {
		maps.Copy(f.flowParams, compiled.Params)
		f.flowDigests[key] = f.scope.Digest(compiled.Term)
	}
	return compiled.Term
}

// refuseCartesianName keeps Bz on a spherical mesh from being taken for B3, which lies along phi.
func (f *formulas) refuseCartesianName(key string) {
	typed, g := f.typed.Typed(key), f.geometry
	if !strings.HasSuffix(key, "."+typed) && !place.NamesComponent(g, typed) {
		f.fail(key, "it was given as %s, but a %s mesh has no such component: 1, 2 and 3 lie along %s, %s and %s", typed, g,
			place.Coordinate(g, 0), place.Coordinate(g, 1), place.Coordinate(g, 2))
	}
}

// ofSite compiles a key that may depend on the site. An absent key is 0.
func (f *formulas) ofSite(key string) formula.Term {
	if !f.typed.Has(key) {
		return f.scope.Constant(0)
	}
	return f.compile(f.scope.Compile, key, f.scalar(key))
}

// zero stands for a key of a state that is left at 0, and writes that out.
func (f *formulas) zero(key string) formula.Term {
	f.resolved[key] = 0.0
	return f.compile(f.scope.Compile, key, 0.0)
}

func (f *formulas) uses(terms []formula.Term, input formula.Input) bool {
	return slices.ContainsFunc(terms, func(term formula.Term) bool { return f.scope.Uses(term, input) })
}

// program computes the terms at the sites of a problem.
func (f *formulas) program(p solver.Problem, key string, terms ...formula.Term) *siteProgram {
	program, err := f.scope.Program(terms...)
	f.check(key, err)
	return &siteProgram{grid: newGrid(p), program: program, noisy: f.uses(terms, formula.Cell)}
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

// evaluate reads a value of the key as one finite number.
func (f *formulas) evaluate(key string, value any) float64 {
	number, constant := f.scope.Value(f.compile(f.scope.Compile, key, value))
	if !constant {
		f.fail(key, "it is one number, so it cannot depend on x, y, z, t or noise")
	} else if !isFinite(number) {
		f.fail(key, "it comes to %g, and must be a finite number", number)
	}
	return number
}

func (f *formulas) number(key string) float64 { return f.evaluate(key, f.scalar(key)) }

// positive returns 0 if the key is absent.
func (f *formulas) positive(key string) float64 {
	if !f.typed.Has(key) {
		return 0
	}
	number := f.number(key)
	if number <= 0 {
		f.fail(key, `it must be positive, or "auto" to leave it unset`)
	}
	return number
}

// count reads a value of the key as a whole number, least or more.
func (f *formulas) count(key string, value any, least int) int {
	const most = 1 << 53
	number := f.evaluate(key, value)
	if number != math.Trunc(number) || number < float64(least) || number > most {
		f.fail(key, "%g is not a whole number from %d to 2^53", number, least)
		return least
	}
	return int(number)
}

func (f *formulas) numbers(key string) (numbers []float64) {
	for _, entry := range f.list(key) {
		numbers = append(numbers, f.evaluate(key, entry))
	}
	f.noteList(key, f.list(key))
	return numbers
}

func (f *formulas) counts(key string, least int) (counts []int) {
	var written []any
	for _, entry := range f.bareList(key) {
		count := f.count(key, entry, least)
		if entry == fmt.Sprint(count) {
			entry = float64(count)
		}
		counts, written = append(counts, count), append(written, entry)
	}
	f.noteList(key, written)
	return counts
}
