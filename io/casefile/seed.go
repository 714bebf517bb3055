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
