package cases_test

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"rmhd/cases"
	"rmhd/decomp"
	"rmhd/internal/platform/vector"
	"rmhd/internal/testing/pins"
	"rmhd/io/casefile"
	"rmhd/solver"
)

// digest takes enough steps for a mesh to change, and sums up their diagnostics and the state on every level.
func digest(t *testing.T, c *casefile.Case, path vector.Path) string {
	t.Helper()
	s, err := solver.New(c.Problem, solver.Options{Threads: 1, Vector: path.String()})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	steps := 6
	if mesh := c.Problem.Mesh; mesh.CellCount() == mesh.Cells[0] {
		steps = 16
	}
	var history []byte
	for range steps {
		if err := s.Step(math.Inf(1)); err != nil {
			t.Fatal(err)
		}
		history = fmt.Append(history, s.Diagnostics(), s.Integrals())
	}
	if c.Problem.Refine.Levels > 0 && s.Diagnostics().Level == 0 {
		t.Errorf("%s has not refined its mesh", c.Name)
	}
	var state []float64
	for level := range s.Diagnostics().Level + 1 {
		count := c.Problem.Mesh.CellCount()
		if level > 0 {
			count = len(s.Levels().Granules(level)) * s.Levels().Box([3]int{}, decomp.Granule).CellCount()
		}
		values := make([]float64, count)
		for _, name := range c.Problem.StateNames() {
			if err := s.LevelState(name, level, values); err != nil {
				t.Fatal(err)
			}
			state = append(state, values...)
		}
	}
	return fmt.Sprintf("%s %.8x", pins.Digest(state), sha256.Sum256(history))
}

// The built-in cases have curved and stretched meshes, tracers, sources and both gases. The others refine all of these.
// After a change that is meant to alter the bits, `make generate` pins them anew.
func TestPinnedRuns(t *testing.T) {
	runs := map[string]*casefile.Case{
		"refined-blast": load(t, "blast", "scheme=auto", "time.cfl=auto", "mesh.cells=[16,16]", "refine.levels=2", "params.B0=20"),
		"refined-jet":   load(t, "jet-axisymmetric", "mesh.cells=[16,1,24]", "refine.levels=2"),
		"refined-star":  load(t, "star", "mesh.cells=[32,8]", "refine.levels=1", "refine.at_least=r<2", "time.start=0.7"),
		"refined-3D":    load(t, "turbulence", "mesh.cells=[16,8,8]", "refine.levels=1", "refine.at_least=x+y+z<1.5"),
		"stiff-cooling": load(t, "turbulence", "mesh.cells=[12,10,1]", "initial.p=exp(sin(x))", "source.heating=1e4*rho*(T0^1.7-(p/rho)^1.7)"),
	}
	for _, name := range cases.Names() {
		runs[name] = small(t, name)
	}
	pins.CheckScalar(t, "testdata/bits.txt", func(path vector.Path) (lines []string) {
		for _, name := range slices.Sorted(maps.Keys(runs)) {
			lines = append(lines, name+" "+digest(t, runs[name], path))
		}
		return lines
	})
}
