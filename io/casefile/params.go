package casefile

import (
	"slices"

	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
)

func paramKey(name string) string { return document.Params + "." + name }

func defineParams(in *reader, scope *formula.Scope) {
	for _, name := range in.typed.Names(document.Params) {
		key := paramKey(name)
		value := in.scalar(key)
		if _, ok := value.(bool); ok {
			value = document.Text(value)
		}
		in.check(key, scope.DefineParam(name, in.formulaText(key, value)))
	}
}

// checkParams finds the faults in parameters that nothing uses.
func checkParams(f *formulas) {
	for _, name := range f.typed.Names(document.Params) {
		if f.err != nil {
			return
		}
		_, err := f.scope.Param(name)
		f.check(paramKey(name), err)
	}
}

// refuseIdleParams catches a misspelt override, which would otherwise change nothing.
func refuseIdleParams(f *formulas) {
	names := f.typed.Names(document.Params)
	known := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !f.typed.InFile(paramKey(name)) })
	for _, name := range names {
		if f.typed.InFile(paramKey(name)) || f.usedParams[name] {
			continue
		}
		advice := "the case has no parameters"
		if len(known) > 0 {
			advice = spelling.Suggest(name, known)
		}
		f.fail(paramKey(name), "unknown key, for no formula uses this parameter: %s", advice)
	}
}
