package document

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"rmhd/internal/text/spelling"
)

// Tracers lists the names in physics.tracers, which may also be written "a,b".
func (d *Document) Tracers() (names []string) {
	value := d.values["physics.tracers"]
	entries, isList := value.([]any)
	if !isList {
		return SplitList(Text(value))
	}
	for _, entry := range entries {
		names = append(names, Text(entry))
	}
	return names
}

// FileHasTracer reports whether the name is a tracer before the overrides.
func (d *Document) FileHasTracer(name string) bool {
	_, has := spelling.Match(name, d.filesTracers)
	return has
}

// IsDroppedTracer reports whether the name is a tracer of the file that an override has taken away.
func (d *Document) IsDroppedTracer(name string) bool {
	_, stays := spelling.Match(name, d.Tracers())
	return d.FileHasTracer(name) && !stays
}

// nameTracers settles the keys of states that can only be tracers: it spells them as
// the tracers are spelt, leaves out those of the dropped ones, and refuses any other.
func (d *Document) nameTracers() error {
	tracers := d.Tracers()
	for _, table := range Tables() {
		for _, name := range d.ownNames(table) {
			key := table.Name + "." + name
			tracer, isTracer := spelling.Match(name, tracers)
			switch spelt := table.Name + "." + tracer; {
			case isTracer && spelt != key && d.inFile[key] && d.inFile[spelt]:
				return d.Fault(key, d.values[key], fmt.Errorf("%s is given twice, in different spellings", spelt))
			case isTracer && spelt != key:
				if d.overridden[key] || !d.overridden[spelt] {
					d.values.Set(spelt, d.values[key])
					d.overridden[spelt] = d.overridden[key]
				}
				d.values.Set(key, nil)
			case isTracer:
			case d.FileHasTracer(name) && !d.overridden[key]:
				d.values.Set(key, nil)
			default:
				return d.Fault(key, d.values[key], notATracer(table, name, tracers))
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
