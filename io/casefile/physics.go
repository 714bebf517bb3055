package casefile

import (
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
	"rmhd/physics"
	"rmhd/solver"
	"rmhd/solver/fields"
)

const (
	eosKey     = "physics.eos"
	gammaKey   = "physics.gamma"
	tracersKey = "physics.tracers"

	idealGas    = "ideal"
	taubMathews = "taub-mathews"
)

func (r *resolver) readGas() {
	if len(r.Problem.Tracers) > 0 {
		r.needCT5(tracersKey, "a tracer")
	}
	// PLUTO calls it TAUB, and papers TM.
	letters := strings.NewReplacer("-", "", "_", "", " ", "").Replace(asText(r.doc.Get(eosKey)))
	if _, ok := spelling.Match(letters, []string{"taubmathews", "taub", "tm"}); ok {
		r.doc.Set(eosKey, taubMathews)
	}
	r.showDefault(eosKey, idealGas)
	if r.word(eosKey, []string{idealGas, taubMathews}) != taubMathews {
		r.readGamma()
		return
	}
	r.needCT5(eosKey, "the Taub-Mathews gas")
	if r.doc.Overridden(eosKey) && !r.doc.Overridden(gammaKey) {
		r.doc.Set(gammaKey, nil)
	}
	if r.has(gammaKey) {
		r.fail(gammaKey, "the Taub-Mathews gas takes no gamma, since its index follows from its temperature: remove the key")
	}
	r.Problem.Law = physics.TaubMathews
}

func (r *resolver) readGamma() {
	r.require(gammaKey, `"5/3"`)
	gamma := r.number(gammaKey)
	if gamma <= 1 || gamma > 2 {
		r.fail(gammaKey, "the adiabatic index must be in (1, 2], or sound could outrun light; it is %g", gamma)
	}
	r.Problem.Gamma = gamma
	r.defineGas(r.scope)
}

func (r *resolver) defineGas(scope *formula.Scope) {
	if r.Problem.Law == physics.IdealGas {
		scope.DefineConstant("gamma", r.Problem.Gamma)
	}
}

// readTracers comes before any formula, since the tracers are part of the state that formulas know.
func (r *resolver) readTracers() {
	names := wordsOf(r.doc.Get(tracersKey))
	if len(names) > solver.MaxTracers {
		r.fail(tracersKey, "that is %d tracers: the limit is %d", len(names), solver.MaxTracers)
	}
	for _, name := range r.Problem.ValueNames() {
		r.check(tracersKey, r.scope.DefineVariable(name))
	}
	for i, name := range names {
		if clash := clashOf(name, names[:i]); clash != "" {
			r.fail(tracersKey, "%s clashes with %s: give the tracer another name", spelling.Shorten(name), clash)
		}
		r.check(tracersKey, r.scope.DefineVariable(name))
		r.Problem.Tracers = append(r.Problem.Tracers, solver.Tracer{Name: name})
	}
	if r.doc.Set(tracersKey, nil); len(names) > 0 {
		r.doc.Set(tracersKey, anyList(names))
	}
	if r.err == nil {
		r.err = r.doc.NameTracers(names, wordsOf(r.filesTracers))
	}
}

// clashOf says what else goes by a tracer's name, in any letter case, or returns "".
func clashOf(name string, tracers []string) string {
	var keys []string
	for _, table := range document.Tables() {
		if table.IsState() {
			keys = append(keys, table.Keys...)
		}
	}
	known := slices.Concat(solver.FieldNames(), fields.Reserved(), fields.Computed())
	if field, ok := spelling.Match(name, known); ok {
		return "the field or dataset " + field
	}
	if quantity := spelling.Quantity(name); quantity != "" {
		return "a spelling of " + quantity
	}
	if key, ok := spelling.Match(spelling.Component(name), keys); ok {
		return "the key " + key
	}
	if word, ok := spelling.Match(name, strings.Fields("t r theta phi pi gamma dx dy dz")); ok {
		return "the name " + word + " in formulas"
	}
	if other, ok := spelling.Match(name, tracers); ok {
		return "the tracer " + other
	}
	if strings.HasPrefix(strings.ToLower(name), "log_") {
		return "the logarithms log_NAME of plots"
	}
	if strings.HasPrefix(name, "D_") || slices.Contains(solver.StateNames(), name) {
		return "an array of the checkpoints"
	}
	return ""
}

// wordsOf reads a list of words, which may also be written "a,b".
func wordsOf(value any) (words []string) {
	entries, isList := value.([]any)
	if !isList {
		return document.SplitList(asText(value))
	}
	for _, entry := range entries {
		words = append(words, asText(entry))
	}
	return words
}

func (r *resolver) tracerNames() []string { return r.Problem.FieldNames()[len(solver.FieldNames()):] }

// isDroppedTracer reports whether the name is a tracer of the file that an override has taken away.
func (r *resolver) isDroppedTracer(name string) bool {
	_, was := spelling.Match(name, wordsOf(r.filesTracers))
	_, is := spelling.Match(name, r.tracerNames())
	return was && !is
}
