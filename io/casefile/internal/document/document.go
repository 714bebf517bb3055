// Package document holds the keys and values of a case as they were written. It
// knows every key and how to spell it, but not what the values mean.
package document

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"rmhd/internal/text/spelling"
)

// Document maps dotted keys, in their one spelling, to values. A value is a
// float64, a string, a bool, a list of values, or something that no key takes.
type Document struct {
	source     string
	values     map[string]any
	overridden map[string]bool
	inFile     map[string]bool
	// typed holds the name with which each key was last given.
	typed map[string]string
}

// Decode reads a case file. Source names it in messages.
func Decode(data []byte, source string) (*Document, error) {
	text, err := decodeText(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	tables, err := decodeTOML(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	if len(tables) == 0 {
		return nil, fmt.Errorf("%s: the case is empty; \"rmhd cases NAME\" prints one to start from", source)
	}
	d := &Document{source: source, values: map[string]any{}, overridden: map[string]bool{}, inFile: map[string]bool{}, typed: map[string]string{}}
	return d, flatten("", tables, func(path string, value any) error {
		key, err := canonical(path)
		if err == nil && d.inFile[key] {
			err = fmt.Errorf("%s is given twice, in different spellings", key)
		}
		if err != nil {
			return fault(source, path, value, err)
		}
		d.inFile[key], d.typed[key] = true, lastName(path)
		if !isAuto(value) {
			d.values[key] = normalize(key, value)
		}
		return nil
	})
}

// flatten visits the values in a tree of tables, in a fixed order.
func flatten(path string, value any, visit func(path string, value any) error) error {
	value = asCuts(path, value)
	table, ok := value.(map[string]any)
	if !ok || len(table) == 0 && path != "" && !isTable(path) {
		return visit(path, value)
	}
	for _, name := range slices.Sorted(maps.Keys(table)) {
		if err := flatten(strings.TrimPrefix(path+"."+name, "."), table[name], visit); err != nil {
			return err
		}
	}
	return nil
}

// normalize gives 1, 1.0 and "1" the same value, except in keys that hold free text.
func normalize(key string, value any) any {
	switch v := value.(type) {
	case int64:
		return float64(v)
	case string:
		if key == "initial.file" || within(key, Hints) {
			return v
		}
		v = strings.TrimSpace(v)
		if number, err := strconv.ParseFloat(v, 64); err == nil && !math.IsNaN(number) && !math.IsInf(number, 0) {
			return number
		}
		return v
	case []any:
		for i := range v {
			v[i] = normalize(key, v[i])
		}
	}
	return value
}

// Get returns the value of a key, or nil.
func (d *Document) Get(key string) any { return d.values[key] }

// Set replaces the value of a key; nil removes it.
func (d *Document) Set(key string, value any) {
	if d.values[key] = value; value == nil {
		delete(d.values, key)
	}
}

// Overridden reports whether the key was set on the command line.
func (d *Document) Overridden(key string) bool { return d.overridden[key] }

// Typed returns the last part of a key, as the user spelt it.
func (d *Document) Typed(key string) string { return d.typed[key] }

func lastName(path string) string { return path[strings.LastIndex(path, ".")+1:] }

// InFile reports whether the file has the key.
func (d *Document) InFile(key string) bool { return d.inFile[key] }

// Names lists the keys that are set in a table, without the table's name.
func (d *Document) Names(table string) []string {
	var names []string
	for key := range d.values {
		if name, ok := strings.CutPrefix(key, table+"."); ok {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Fault returns an error that names the source, the key, its value and the cause.
func (d *Document) Fault(key string, cause error) error {
	source := d.source
	if d.overridden[key] {
		source += " (command line)"
	}
	return fault(source, key, d.values[key], cause)
}

func fault(source, key string, value any, cause error) error {
	if key = spelling.Shorten(key); value != nil {
		key += " = " + spelling.Shorten(Format(value))
	}
	return fmt.Errorf("%s: %s: %w", source, key, cause)
}

// TOML writes the document in a fixed order. Decode reads it back unchanged.
func (d *Document) TOML() string {
	var sections []string
	for _, table := range d.tables() {
		lines := ""
		for _, name := range d.Keys(table) {
			if value := d.values[table.Name+"."+name]; value != nil {
				lines += fmt.Sprintf("%s = %s\n", toml.Key{name}, Format(value))
			}
		}
		if lines != "" {
			sections = append(sections, "["+table.Name+"]\n"+lines)
		}
	}
	return strings.Join(sections, "\n")
}

// Format writes a value as TOML. Numbers keep every bit.
func Format(value any) string {
	switch v := value.(type) {
	case float64:
		if v == 0 && math.Signbit(v) {
			return "-0.0"
		}
		if v == math.Trunc(v) && math.Abs(v) < 1e15 {
			return strconv.FormatFloat(v, 'f', 0, 64)
		}
		return strconv.FormatFloat(v, 'g', -1, 64)
	case string:
		if text, err := toml.Marshal(v); err == nil {
			return string(text)
		}
	case []any:
		entries := make([]string, len(v))
		for i, entry := range v {
			entries[i] = Format(entry)
		}
		return "[" + strings.Join(entries, ", ") + "]"
	case map[string]any, []map[string]any:
		return "{...}"
	}
	return fmt.Sprint(value)
}
