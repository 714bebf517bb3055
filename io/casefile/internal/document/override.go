package document

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"rmhd/internal/text/spelling"
	"rmhd/internal/text/typed"
)

// isAuto reports whether a value asks for the default, as if the key were absent.
func isAuto(value any) bool {
	word, ok := value.(string)
	return ok && strings.EqualFold(word, "auto")
}

// override applies one KEY=VALUE from the command line.
func (d *Document) override(assignment string) error {
	source := d.source + " (command line)"
	if !utf8.ValidString(assignment) {
		// The resolved case could not hold it.
		return fault(source, strings.ToValidUTF8(assignment, "?"), nil, errors.New("it is not UTF-8 text"))
	}
	path, text, ok := strings.Cut(typed.WithoutMarks(assignment), "=")
	path, text = strings.TrimSpace(path), strings.TrimSpace(text)
	if !ok || path == "" || text == "" {
		cause := errors.New("an override is KEY=VALUE with no spaces, as in mesh.cells=[128,128], or all in quotes")
		return fault(source, assignment, nil, cause)
	}
	if len(text) > typed.MaxSize {
		return fault(source, path, nil, fmt.Errorf("the value is too long: the limit is %d MiB", typed.MaxSize>>20))
	}
	value, err := looseValue(text)
	if err != nil {
		return fault(source, path, text, err)
	}
	path, value = d.forViews(path, value)
	if view, rest := splitView(path); isAuto(value) && (isTable(path) || view != "" && rest == "") {
		table := strings.ToLower(path)
		if view != "" {
			table = path
		}
		for _, name := range d.Names(table) {
			delete(d.values, table+"."+name)
		}
		return nil
	}
	return flatten(path, value, func(path string, value any) error {
		key, err := canonical(path)
		if err != nil {
			return fault(source, path, value, err)
		}
		d.replace(d.existingSpelling(key), normalize(key, value))
		d.typed[key] = lastName(path)
		return nil
	})
}

func (d *Document) replace(key string, value any) {
	if rival := rivalOf(key); !isAuto(value) || key == "time.cfl" {
		delete(d.values, rival)
	}
	for _, other := range otherKindsOfColumn(key, isAuto(value)) {
		delete(d.values, other)
	}
	if isAuto(value) {
		value = nil
	}
	d.values.Set(key, value)
	d.overridden[key] = true
}

// rivalOf returns the key that says the same thing in another way, or "".
func rivalOf(key string) string {
	dot := strings.LastIndex(key, ".")
	table, name := key[:dot+1], key[dot+1:]
	if within(key, Params) || within(key, History) || within(key, Hints) {
		return ""
	}
	for _, pair := range [][2]string{{"cfl", "dt"}, {"v1", "u1"}, {"v2", "u2"}, {"v3", "u3"}} {
		for i := range pair {
			if name == pair[i] {
				return table + pair[1-i]
			}
		}
	}
	return ""
}

// existingSpelling lets params.b0 set B0, unless the case also has b0.
func (d *Document) existingSpelling(key string) string {
	if name, ok := strings.CutPrefix(key, Params+"."); ok && d.values[key] == nil {
		if match, ok := spelling.Match(name, d.Names(Params)); ok {
			return Params + "." + match
		}
	}
	if name, part := splitColumn(key); name != "" && !slices.Contains(d.ColumnNames(), name) {
		if match, ok := spelling.Match(name, d.ColumnNames()); ok {
			return ColumnKey(match, part)
		}
	}
	return key
}

// looseValue reads TOML, or what is left of it once a shell has removed the quotes.
func looseValue(text string) (any, error) {
	if _, err := typed.TidyTOML(text); err != nil {
		return nil, err
	}
	// In an unquoted value a # belongs to the text: it starts no comment.
	if tables, err := decodeTOML("value = [" + text + "]"); err == nil && len(tables) == 1 {
		if list, ok := tables["value"].([]any); ok && len(list) == 1 {
			return list[0], nil
		}
	}
	inner, isList := strings.CutPrefix(text, "[")
	if !isList {
		return text, nil
	}
	inner, closed := strings.CutSuffix(inner, "]")
	if !closed {
		return nil, errors.New("the list is not closed: write it with no spaces, or put the whole override in quotes")
	}
	var list []any
	for _, entry := range SplitList(inner) {
		value, err := looseValue(entry)
		if err != nil {
			return nil, err
		}
		list = append(list, value)
	}
	return list, nil
}

// SplitList cuts text at the commas that are outside brackets.
func SplitList(text string) []string {
	var entries []string
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ',' && depth == 0:
			entries, start = append(entries, strings.TrimSpace(text[start:i])), i+1
		}
	}
	if last := strings.TrimSpace(text[start:]); last != "" {
		entries = append(entries, last)
	}
	return entries
}

// FormulaText returns the formula that a number or string stands for, on one line.
func FormulaText(value any) (string, bool) {
	switch v := value.(type) {
	case float64:
		return Format(v), true
	case string:
		return strings.ReplaceAll(strings.Join(strings.Fields(typed.PlainSpaces(v)), " "), "**", "^"), true
	}
	return "", false
}
