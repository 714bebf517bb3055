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

func readGas(f *formulas, scheme solver.Scheme) physics.Gas {
	// PLUTO calls it TAUB, and papers TM.
	letters := strings.NewReplacer("-", "", "_", "", " ", "").Replace(document.Text(f.typed.Get(eosKey)))
	if _, ok := spelling.Match(letters, []string{"taubmathews", "taub", "tm"}); ok {
		if f.typed.Has(gammaKey) && !f.outranks(eosKey, gammaKey) {
			f.fail(gammaKey, "the Taub-Mathews gas takes no gamma, since its index follows from its temperature: remove the key")
		}
		f.resolved[eosKey] = taubMathews
		return physics.Gas{Law: physics.TaubMathews}
	}
	f.word(eosKey, generalDefault(scheme, idealGas), []string{idealGas, taubMathews})
	f.require(gammaKey, `"5/3"`)
	gamma := f.number(gammaKey)
	if gamma <= 1 || gamma > 2 {
		f.fail(gammaKey, "the adiabatic index must be in (1, 2], or sound could outrun light; it is %g", gamma)
	}
	return physics.Gas{Gamma: gamma}
}

func defineGas(scope *formula.Scope, gas physics.Gas) {
	if gas.Law == physics.IdealGas {
		scope.DefineConstant("gamma", gas.Gamma)
	}
}

// readTracers returns them with only their names.
func readTracers(in *reader) (tracers []solver.Tracer) {
	names := in.typed.Tracers()
	if len(names) > solver.MaxTracers {
		in.fail(tracersKey, "that is %d tracers: the limit is %d", len(names), solver.MaxTracers)
		return nil
	}
	for i, name := range names {
		if clash := clashOf(name, names[:i]); clash != "" {
			in.fail(tracersKey, "%s clashes with %s: give the tracer another name", spelling.Shorten(name), clash)
		}
		tracers = append(tracers, solver.Tracer{Name: name})
	}
	if len(names) > 0 {
		in.resolved[tracersKey] = anyList(names)
	}
	return tracers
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
	if strings.HasPrefix(name, "D_") || slices.Contains(solver.Problem{}.StateNames(), name) {
		return "an array of the checkpoints"
	}
	return ""
}
