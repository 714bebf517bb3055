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
	"unicode/utf8"

	"rmhd/internal/text/spelling"
	"rmhd/internal/text/typed"
)

// Document is a case as it was typed: a file, with the overrides of the command line
// on top. Nothing changes it once Read has returned it.
type Document struct {
	source     string
	values     Values
	overridden map[string]bool
	inFile     map[string]bool
	// typed holds the name with which each key was last given.
	typed map[string]string
	// filesTracers are the tracers before the overrides.
	filesTracers []string
}

// Read decodes a case file and applies the overrides in order. Source names it in messages.
func Read(data []byte, source string, overrides []string) (*Document, error) {
	d, err := decode(data, source)
	if err != nil {
		return nil, err
	}
	d.filesTracers = d.Tracers()
	for _, override := range overrides {
		if err := d.override(override); err != nil {
			return nil, err
		}
	}
	return d, d.nameTracers()
}

func decode(data []byte, source string) (*Document, error) {
	text, err := typed.Decode(data)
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
	d := &Document{source: source, values: Values{}, overridden: map[string]bool{}, inFile: map[string]bool{}, typed: map[string]string{}}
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

// Has reports whether the key has a value.
func (d *Document) Has(key string) bool { return d.values[key] != nil }

// Overridden reports whether the key was set on the command line.
func (d *Document) Overridden(key string) bool { return d.overridden[key] }

// Typed returns the last part of a key, as the user spelt it.
func (d *Document) Typed(key string) string { return d.typed[key] }

func lastName(path string) string { return path[strings.LastIndex(path, ".")+1:] }

// InFile reports whether the file has the key.
func (d *Document) InFile(key string) bool { return d.inFile[key] }

// Names lists the keys that are set in a table, without the table's name.
func (d *Document) Names(table string) []string { return d.values.names(table) }

// Fault returns an error that names the source, the key, a value and the cause.
func (d *Document) Fault(key string, value any, cause error) error {
	source := d.source
	if d.overridden[key] {
		source += " (command line)"
	}
	return fault(source, key, value, cause)
}

func fault(source, key string, value any, cause error) error {
	if key = spelling.Shorten(key); value != nil {
		key += " = " + spelling.Shorten(Format(value))
	}
	if strings.ContainsRune(key, utf8.RuneError) {
		cause = fmt.Errorf("%w; %s", cause, notUTF8)
	}
	return fmt.Errorf("%s: %s: %w", source, key, cause)
}
