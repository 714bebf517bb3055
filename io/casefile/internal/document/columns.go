package document

import (
	"fmt"
	"strings"

	"rmhd/internal/text/spelling"
)

// A column of the history is a formula to integrate over the volume, or a table with one of
// the first three of these keys. At goes with Surface.
const (
	Max     = "max"
	Min     = "min"
	Surface = "surface"
	At      = "at"
)

// ColumnKinds lists the parts that may hold a column's formula; "" is the column itself.
func ColumnKinds() []string { return []string{"", Max, Min, Surface} }

// ColumnKey returns the key of a part of a column.
func ColumnKey(name, part string) string { return strings.TrimSuffix(History+"."+name+"."+part, ".") }

// ColumnNames lists the user's columns of the history, in the order of the alphabet.
func (d *Document) ColumnNames() []string { return d.namedIn(History) }

// splitColumn takes "history.NAME.PART" apart. The name is "" for a key of any other table.
func splitColumn(path string) (name, part string) { return splitNamed(History, path) }

func canonicalColumnKey(name, part string) (string, error) {
	parts := []string{Max, Min, Surface, At}
	if known, ok := spelling.Match(part, parts); ok {
		return ColumnKey(name, known), nil
	}
	return "", fmt.Errorf("the name of a column has no dot, and as a table it has no such key: %s", spelling.Suggest(part, parts))
}

// otherKindsOfColumn returns the keys that an override of a column's formula replaces.
func otherKindsOfColumn(key string, isRemoved bool) (keys []string) {
	name, part := splitColumn(key)
	if name == "" || part == At || part != "" && isRemoved {
		return nil
	}
	for _, kind := range ColumnKinds() {
		keys = append(keys, ColumnKey(name, kind))
	}
	if part != Surface {
		keys = append(keys, ColumnKey(name, At))
	}
	return keys
}
