package document

import (
	"slices"
	"strings"
)

// Some tables hold tables that the user names.

func (d *Document) namedIn(table string) (names []string) {
	for _, key := range d.Names(table) {
		name, _, _ := strings.Cut(key, ".")
		names = append(names, name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func splitNamed(table, path string) (name, rest string) {
	if first, inside, _ := strings.Cut(path, "."); strings.EqualFold(first, table) {
		name, rest, _ = strings.Cut(inside, ".")
	}
	return name, rest
}
