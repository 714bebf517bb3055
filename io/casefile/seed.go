package casefile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rmhd/io/casefile/internal/document"
)

const (
	seedKey       = "initial.file"
	seedFieldsKey = "initial.from_file"
	// ifStored, after a tracer in initial.from_file, lets it keep its formula if the file lacks it.
	ifStored = "?"
)

func readSeed(in *reader, folder string) (seed Seed) {
	if !in.typed.Has(seedKey) {
		if in.typed.Has(seedFieldsKey) && !in.typed.Overridden(seedKey) {
			in.fail(seedFieldsKey, "it needs %s", seedKey)
		}
		return seed
	}
	seed.File = readSeedPath(in, folder)
	for _, entry := range readSeedFields(in) {
		name, isOptional := strings.CutSuffix(entry, ifStored)
		if slices.Contains(seed.Fields, name) {
			continue
		}
		if seed.Fields = append(seed.Fields, name); isOptional {
			seed.Optional = append(seed.Optional, name)
		}
		if (name == "rho" || name == "p") && !in.typed.Has("initial."+name) {
			seed.NoFormula = append(seed.NoFormula, name)
		}
	}
	return seed
}

// FieldsBeyondFormulas lists the primitive fields of the seed for whose origin the formulas of [initial] cannot stand.
// saved is the case of the run that wrote the file, if any did.
func (c *Case) FieldsBeyondFormulas(saved string) []string {
	names := slices.DeleteFunc(document.Primitives(), func(name string) bool { return !slices.Contains(c.Seed.Fields, name) })
	old, err := parseSaved(saved)
	if isForeign := err != nil || !c.beginsLike(old); isForeign {
		return names
	}
	// That run may itself have taken from a file what the case does not state.
	return slices.DeleteFunc(names, func(name string) bool {
		return old.Seed.File == "" || name[0] == 'B' && c.statesField() || name[0] != 'B' && len(c.Seed.NoFormula) == 0
	})
}

// beginsLike reports whether two cases have the same formulas for the initial gas and field.
func (c *Case) beginsLike(other *Case) bool {
	keys := keysOf(c, other)
	differs := func(key string) bool { return c.show(key) != other.show(key) }
	// Formulas that use dx have another digest on another mesh.
	sameParams := !slices.ContainsFunc(keys, func(key string) bool { return strings.HasPrefix(key, document.Params+".") && differs(key) })
	for _, name := range slices.Concat(document.Primitives(), []string{"u1", "u2", "u3", "A1", "A2", "A3"}) {
		if key := "initial." + name; c.flowDigests[key] != other.flowDigests[key] && (differs(key) || !sameParams) {
			return false
		}
	}
	return true
}

// statesField reports whether the initial data or an inflow have a formula for B.
func (c *Case) statesField() bool {
	for key, value := range c.resolved {
		switch key[strings.LastIndex(key, ".")+1:] {
		case "B1", "B2", "B3", "A1", "A2", "A3":
			if decidesFlow(key) && value != 0.0 {
				return true
			}
		}
	}
	return false
}

func readSeedPath(in *reader, folder string) string {
	path, ok := in.typed.Get(seedKey).(string)
	if !ok || path == "" {
		in.fail(seedKey, `it must be the path of an HDF5 file, such as "coarse/snap_00002.h5"`)
	}
	if rest, ok := strings.CutPrefix(path, "~/"); ok { // no shell expands it after "initial.file="
		home, err := os.UserHomeDir()
		in.check(seedKey, err)
		path = filepath.Join(home, rest)
	}
	if !filepath.IsAbs(path) && !in.typed.Overridden(seedKey) {
		path = filepath.Join(folder, path)
	}
	path, err := filepath.Abs(path)
	in.check(seedKey, err)
	in.resolved[seedKey] = path
	return path
}

func readSeedFields(in *reader) []string {
	// A field typed on the command line is meant to count, so the file does not replace it.
	isOverridden := func(entry string) bool {
		name := strings.TrimSuffix(entry, ifStored)
		return in.typed.Overridden("initial."+name) || len(name) == 2 && in.typed.Overridden("initial."+strings.Replace(name, "v", "u", 1))
	}
	var optional []string
	for _, name := range in.typed.Tracers() {
		optional = append(optional, name+ifStored)
	}
	choices := slices.Concat(document.Primitives(), in.typed.Tracers(), optional)
	return readFields(in, seedFieldsKey, choices, slices.DeleteFunc(append(document.Primitives(), optional...), isOverridden))
}
