package document

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
)

// Keys lists the keys that a table has or may have, without the table's name.
func (d *Document) Keys(table Table) []string {
	if table.Keys != nil && !table.IsState() {
		return table.Keys
	}
	own := slices.DeleteFunc(d.Names(table.Name), func(name string) bool { return slices.Contains(table.Keys, name) })
	return slices.Concat(table.Keys, own)
}

// NameTracers settles the keys of states that can only be tracers: it spells them as
// the tracers are spelt, drops those of the retired ones, and refuses any other.
func (d *Document) NameTracers(tracers, retired []string) error {
	for _, table := range Tables() {
		for _, name := range d.ownNames(table) {
			key := table.Name + "." + name
			tracer, isTracer := spelling.Match(name, tracers)
			_, isRetired := spelling.Match(name, retired)
			switch spelt := table.Name + "." + tracer; {
			case isTracer && spelt != key && d.inFile[key] && d.inFile[spelt]:
				return d.Fault(key, fmt.Errorf("%s is given twice, in different spellings", spelt))
			case isTracer && spelt != key:
				if d.overridden[key] || !d.overridden[spelt] {
					d.Set(spelt, d.values[key])
					d.overridden[spelt] = d.overridden[key]
				}
				d.Set(key, nil)
			case isTracer:
			case isRetired && !d.overridden[key]:
				d.Set(key, nil)
			default:
				return d.Fault(key, notATracer(table, name, tracers))
			}
		}
	}
	return nil
}

// ownNames lists the names in a state that are none of its fixed keys, even those set to "auto".
func (d *Document) ownNames(table Table) (names []string) {
	given := maps.Clone(d.inFile)
	maps.Copy(given, d.overridden)
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if name, ok := strings.CutPrefix(key, table.Name+"."); ok && table.IsState() && !slices.Contains(table.Keys, name) {
			names = append(names, name)
		}
	}
	return names
}

func notATracer(table Table, name string, tracers []string) error {
	if nearest, near := spelling.Nearest(name, slices.Concat(table.Keys, tracers)); near && slices.Contains(tracers, nearest) {
		return fmt.Errorf("unknown key: did you mean %s.%s?", table.Name, nearest)
	}
	return fmt.Errorf("%w; a tracer must first be listed in physics.tracers", unknownKey(table.Name+"."+name))
}
