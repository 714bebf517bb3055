// Package layout holds the source tree to its plan.
package layout

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers are the top folders, each of which may import those before it.
var layers = []string{"physics", "decomp", "halo", "solver", "io", "jobs", "cmd"}

// dependencies lists all that each package imports, also by way of others, so
// that a folder under internal/ is no way round a rule. Tests are free of the rules.
func dependencies(t *testing.T) map[string][]string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...")
	cmd.Dir = "../../.."
	cmd.Env = append(cmd.Environ(), "CGO_ENABLED=1") // or the packages that need C would not be listed
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	all := map[string][]string{}
	for line := range strings.Lines(string(output)) {
		words := strings.Fields(line)
		all[words[0]] = words[1:]
	}
	if len(all["rmhd/solver"]) == 0 {
		t.Fatalf("go list has not found the solver:\n%s", output)
	}
	return all
}

func within(path, folder string) bool { return strings.HasPrefix(path+"/", "rmhd/"+folder+"/") }

// layerOf returns -1 for a package outside the layers.
func layerOf(path string) int {
	return slices.IndexFunc(layers, func(folder string) bool { return within(path, folder) })
}

func TestImportsPointOneWay(t *testing.T) {
	for path, imports := range dependencies(t) {
		for _, imported := range imports {
			if own := layerOf(path); own >= 0 && layerOf(imported) > own {
				t.Errorf("%s depends on %s, against the order %v", path, imported, layers)
			}
		}
	}
}

func TestTheNumericalPackagesKnowNoMPI(t *testing.T) {
	for path, imports := range dependencies(t) {
		if own := layerOf(path); own < 0 || own > layerOf("rmhd/solver") || within(path, "halo/mpi") {
			continue
		}
		for _, imported := range imports {
			if within(imported, "halo/mpi") || imported == "runtime/cgo" {
				t.Errorf("%s depends on %s", path, imported)
			}
		}
	}
}

func TestInternalHasAtMostTenFolders(t *testing.T) {
	var folders []string
	for path := range dependencies(t) {
		if within(path, "internal") {
			folders = append(folders, strings.Split(path, "/")[2])
		}
	}
	slices.Sort(folders)
	if folders = slices.Compact(folders); len(folders) > 10 {
		t.Errorf("internal/ has %d folders: %v", len(folders), folders)
	}
}
