package casefile

import (
	"errors"
	"fmt"
	"strings"

	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/formula"
)

// reader takes values from the typed case, and notes each in resolved, in its standard
// spelling. So a key that is never read is left out of the resolved case.
// It keeps the first error; after that, values mean nothing.
type reader struct {
	typed    *document.Document
	resolved document.Values
	err      error
}

// check blames err, if there is one, on the key or on the parameter at fault.
func (in *reader) check(key string, err error) {
	if err == nil || in.err != nil {
		return
	}
	if param, ok := errors.AsType[*formula.ParamError](err); ok {
		key, err = paramKey(param.Name), param.Err
	}
	value, isRead := in.resolved[key]
	if !isRead {
		value = in.typed.Get(key)
	}
	in.err = in.typed.Fault(key, value, err)
}

func (in *reader) fail(key, format string, args ...any) { in.check(key, fmt.Errorf(format, args...)) }

func (in *reader) require(key, example string) {
	if !in.typed.Has(key) {
		dot := strings.LastIndex(key, ".")
		in.fail(key, "it is missing: add a line such as %s = %s under [%s]", key[dot+1:], example, key[:dot])
	}
}

// outranks reports whether only the first key is from the command line. A key of the
// file gives way to an override that leaves it without meaning.
func (in *reader) outranks(key, other string) bool {
	return in.typed.Overridden(key) && !in.typed.Overridden(other)
}

func (in *reader) valueOr(key string, byDefault any) any {
	if in.typed.Has(key) {
		return in.typed.Get(key)
	}
	return byDefault
}

// list returns the entries of a key. A single value is a list of one.
func (in *reader) list(key string) []any {
	value := in.typed.Get(key)
	entries, ok := value.([]any)
	if !ok && value != nil {
		entries = []any{value}
	}
	return entries
}

// bareList also takes "a,b" for [a, b]; it is for keys where the comma cannot be decimal.
func (in *reader) bareList(key string) []any {
	if text, ok := in.typed.Get(key).(string); ok {
		return anyList(document.SplitList(text))
	}
	return in.list(key)
}

// noteList notes the entries of a key that the case has.
func (in *reader) noteList(key string, entries []any) {
	if in.typed.Has(key) {
		in.resolved[key] = entries
	}
}

func anyList[T any](entries []T) []any {
	list := make([]any, len(entries))
	for i, entry := range entries {
		list[i] = entry
	}
	return list
}

// choose reads a value of the key as one of the choices, in any letter case.
func (in *reader) choose(key string, value any, choices []string) string {
	text := document.Text(value)
	word, ok := spelling.Match(spelling.Component(text), choices)
	if !ok {
		in.fail(key, "unknown word %q: %s", spelling.Shorten(text), spelling.Suggest(text, choices))
	}
	return word
}

// word reads a key that is one of the choices. An absent key has the default, unless that is "".
func (in *reader) word(key, byDefault string, choices []string) string {
	if !in.typed.Has(key) && byDefault == "" {
		return ""
	}
	word := in.choose(key, in.valueOr(key, byDefault), choices)
	in.resolved[key] = word
	return word
}

// flag reads a key that is true by default.
func (in *reader) flag(key string) (isOn bool) {
	switch strings.ToLower(document.Text(in.valueOr(key, true))) {
	case "true", "yes", "on", "1":
		isOn = true
	case "false", "no", "off", "0":
	default:
		in.fail(key, "it must be true or false")
	}
	in.resolved[key] = isOn
	return isOn
}

// formulaText returns the formula in a value of the key.
func (in *reader) formulaText(key string, value any) string {
	text, ok := document.FormulaText(value)
	if !ok {
		in.fail(key, "it must be a number, or a formula in quotes")
	} else if number, ok := value.(float64); ok && !isFinite(number) {
		in.fail(key, "it must be a finite number")
	}
	return text
}

// scalar returns the value of a key that holds one number or formula.
func (in *reader) scalar(key string) any {
	value := in.typed.Get(key)
	if _, isText := value.(string); isText {
		value = in.formulaText(key, value)
	}
	in.resolved.Set(key, value)
	return value
}
