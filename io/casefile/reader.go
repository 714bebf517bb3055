package casefile

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strings"

	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/solver"
)

// resolver fills a Case from its document, and writes defaults and standard
// spellings back. It keeps the first error; after that, values mean nothing.
type resolver struct {
	*Case
	doc    *document.Document
	folder string
	scope  *formula.Scope
	// usedParams holds the parameters that some key outside [params] depends on.
	usedParams map[string]bool
	// filesTracers is the value of physics.tracers before the overrides.
	filesTracers any
	err          error
}

func newResolver(c *Case, folder string) *resolver {
	return &resolver{Case: c, doc: c.resolved, folder: folder, scope: formula.NewScope(), usedParams: map[string]bool{}}
}

// check blames err, if there is one, on the key or on the parameter at fault.
func (r *resolver) check(key string, err error) {
	if param, ok := errors.AsType[*formula.ParamError](err); ok {
		key, err = document.Params+"."+param.Name, param.Err
	}
	if err != nil && r.err == nil {
		r.err = r.doc.Fault(key, err)
	}
}

func (r *resolver) fail(key, format string, args ...any) { r.check(key, fmt.Errorf(format, args...)) }

// needCT5 refuses a key that the paper's schemes have no use for.
func (r *resolver) needCT5(key, feature string) {
	if name := r.Problem.Scheme.Name; name != solver.CT5 {
		r.fail(key, "%s needs the scheme CT5, not %s: set scheme.name=CT5", feature, name)
	}
}

// showDefault writes out the default of a key that only CT5 takes.
func (r *resolver) showDefault(key string, value any) {
	if r.Problem.Scheme.Name == solver.CT5 {
		r.setDefault(key, value)
	}
}

func (r *resolver) has(key string) bool { return r.doc.Get(key) != nil }

func (r *resolver) require(key, example string) {
	if !r.has(key) {
		dot := strings.LastIndex(key, ".")
		r.fail(key, "it is missing: add a line such as %s = %s under [%s]", key[dot+1:], example, key[:dot])
	}
}

func (r *resolver) setDefault(key string, value any) {
	if !r.has(key) {
		r.doc.Set(key, value)
	}
}

// formulaText returns the formula in a value of the key.
func (r *resolver) formulaText(key string, value any) string {
	text, ok := document.FormulaText(value)
	if !ok {
		r.fail(key, "it must be a number, or a formula in quotes")
	} else if number, ok := value.(float64); ok && !isFinite(number) {
		r.fail(key, "it must be a finite number")
	}
	if _, ok := r.doc.Get(key).(string); ok && value == r.doc.Get(key) && r.err == nil {
		r.doc.Set(key, text)
	}
	return text
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

// compile reads a value of the key as a formula.
func (r *resolver) compile(key string, value any) formula.Formula {
	return r.compileWith(r.scope.Compile, key, value)
}

func (r *resolver) compileWith(compile func(string) (formula.Formula, error), key string, value any) formula.Formula {
	r.refuseCartesianName(key)
	f, err := compile(r.formulaText(key, value))
	r.check(key, err)
	maps.Copy(r.usedParams, f.Params)
	if decidesFlow(key) {
		maps.Copy(r.flowParams, f.Params)
	}
	return f
}

// evaluate reads a value of the key as one finite number.
func (r *resolver) evaluate(key string, value any) float64 {
	number, constant := r.scope.Value(r.compile(key, value).Term)
	if !constant {
		r.fail(key, "it is one number, so it cannot depend on x, y, z, t or noise")
	} else if !isFinite(number) {
		r.fail(key, "it comes to %g, and must be a finite number", number)
	}
	return number
}

func (r *resolver) number(key string) float64 { return r.evaluate(key, r.doc.Get(key)) }

// positive returns 0 if the key is absent.
func (r *resolver) positive(key string) float64 {
	if !r.has(key) {
		return 0
	}
	number := r.number(key)
	if number <= 0 {
		r.fail(key, `it must be positive, or "auto" to leave it unset`)
	}
	return number
}

// count reads a value of the key as a whole number, least or more.
func (r *resolver) count(key string, value any, least int) int {
	const most = 1 << 53
	number := r.evaluate(key, value)
	if number != math.Trunc(number) || number < float64(least) || number > most {
		r.fail(key, "%g is not a whole number from %d to 2^53", number, least)
		return least
	}
	return int(number)
}

// list returns the entries of a key. A single value is a list of one.
func (r *resolver) list(key string) []any {
	value := r.doc.Get(key)
	entries, ok := value.([]any)
	if !ok && value != nil {
		entries = []any{value}
	}
	return entries
}

// bareList also takes "a,b" for [a, b]; it is for keys where the comma cannot be decimal.
func (r *resolver) bareList(key string) []any {
	if text, ok := r.doc.Get(key).(string); ok {
		return anyList(document.SplitList(text))
	}
	return r.list(key)
}

func anyList[T any](entries []T) []any {
	list := make([]any, len(entries))
	for i, entry := range entries {
		list[i] = entry
	}
	return list
}

func (r *resolver) numbers(key string) []float64 {
	var numbers []float64
	entries := r.list(key)
	for _, entry := range entries {
		numbers = append(numbers, r.evaluate(key, entry))
	}
	if r.err == nil && entries != nil {
		r.doc.Set(key, entries)
	}
	return numbers
}

func (r *resolver) counts(key string, least int) []int {
	var counts []int
	var written []any
	for _, entry := range r.bareList(key) {
		count := r.count(key, entry, least)
		if entry == fmt.Sprint(count) {
			entry = float64(count)
		}
		counts, written = append(counts, count), append(written, entry)
	}
	if r.err == nil && written != nil {
		r.doc.Set(key, written)
	}
	return counts
}

// asText returns a value as the user typed it, without quotes.
func asText(value any) string {
	if text, ok := value.(string); ok || value == nil {
		return text
	}
	return document.Format(value)
}

// choose reads a value of the key as one of the choices, in any letter case.
func (r *resolver) choose(key string, value any, choices []string) string {
	text := asText(value)
	word, ok := spelling.Match(spelling.Component(text), choices)
	if !ok {
		r.fail(key, "unknown word %q: %s", spelling.Shorten(text), spelling.Suggest(text, choices))
	}
	return word
}

// word returns "" if the key is absent.
func (r *resolver) word(key string, choices []string) string {
	if !r.has(key) {
		return ""
	}
	word := r.choose(key, r.doc.Get(key), choices)
	r.doc.Set(key, word)
	return word
}

// flag reads a key that is true by default.
func (r *resolver) flag(key string) bool {
	r.setDefault(key, true)
	switch strings.ToLower(asText(r.doc.Get(key))) {
	case "true", "yes", "on", "1":
		r.doc.Set(key, true)
		return true
	case "false", "no", "off", "0":
		r.doc.Set(key, false)
	default:
		r.fail(key, "it must be true or false")
	}
	return false
}
