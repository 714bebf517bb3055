package casefile

import (
	"slices"

	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
)

func paramKey(name string) string { return document.Params + "." + name }

func (r *resolver) defineParams() { r.defineParamsIn(r.scope) }

func (r *resolver) defineParamsIn(scope *formula.Scope) {
	for _, name := range r.doc.Names(document.Params) {
		key := paramKey(name)
		value := r.doc.Get(key)
		if _, ok := value.(bool); ok {
			value = asText(value)
		}
		r.check(key, scope.DefineParam(name, r.formulaText(key, value)))
	}
}

// checkParams finds the faults in parameters that nothing uses.
func (r *resolver) checkParams() {
	for _, name := range r.doc.Names(document.Params) {
		if r.err != nil {
			return
		}
		_, err := r.scope.Param(name)
		r.check(paramKey(name), err)
	}
}

// refuseIdleParams catches a misspelt override, which would otherwise change nothing.
func (r *resolver) refuseIdleParams() {
	names := r.doc.Names(document.Params)
	known := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !r.doc.InFile(paramKey(name)) })
	for _, name := range names {
		if r.doc.InFile(paramKey(name)) || r.usedParams[name] {
			continue
		}
		advice := "the case has no parameters"
		if len(known) > 0 {
			advice = spelling.Suggest(name, known)
		}
		r.fail(paramKey(name), "unknown key, for no formula uses this parameter: %s", advice)
	}
}
