// Package cases holds the built-in problems, which are ordinary case files.
package cases

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

//go:generate env RMHD_PIN=1 go test -count=1 -vet=off -run TestPinnedRuns .

//go:embed *.toml
var files embed.FS

// Names lists the built-in cases in alphabetical order.
func Names() []string {
	names, err := fs.Glob(files, "*.toml")
	if err != nil {
		panic(err) // only a malformed pattern fails
	}
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".toml")
	}
	slices.Sort(names)
	return names
}

// Text returns the file of a built-in case, whose name may be in any letter case.
func Text(name string) ([]byte, bool) {
	text, err := files.ReadFile(strings.ToLower(name) + ".toml")
	return text, err == nil
}

// Description returns the first line of a built-in case, or "" if there is no such case.
func Description(name string) string {
	text, _ := Text(name)
	line, _, _ := strings.Cut(string(text), "\n")
	return strings.TrimPrefix(line, "# ")
}
