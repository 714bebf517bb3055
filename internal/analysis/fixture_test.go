package analysis

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
	"rmhd/solver"
	"rmhd/solver/fields"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want an error with %q", err, phrase)
	}
}

const baseCase = `
mesh = {cells = [8, 6], lower = [0, 0], upper = [2, 3]}
boundary = {x = "outflow", y = "outflow"}
physics.gamma = 1.5
initial = {rho = "1 + x + 10*y + t", p = 1}
time.end = 1
`

// newCase parses baseCase with overrides.
func newCase(overrides ...string) *casefile.Case {
	return must(casefile.Parse([]byte(baseCase), "test", overrides))
}

func solid(overrides ...string) *casefile.Case {
	return newCase(append([]string{"mesh.cells=[4,6,5]", "mesh.lower=[0,0,0]", "mesh.upper=[2,3,5]", "boundary.z=outflow"}, overrides...)...)
}

// cylinder has r from 0 to 2 and z from 0 to 3.
func cylinder(overrides ...string) *casefile.Case {
	const text = `
mesh = {geometry = "cylindrical", cells = [24, 1, 30], lower = [0, 0, 0], upper = [2, 0, 3]}
boundary = {x = ["axis", "outflow"], z = "outflow"}
`
	return must(casefile.Parse([]byte(text+stillGas), "test", overrides))
}

// ball has r from 0 to 2.
func ball(overrides ...string) *casefile.Case {
	const text = `
mesh = {geometry = "spherical", cells = [28, 26], lower = [0, 0], upper = [2, "pi"]}
boundary = {x = ["axis", "outflow"], y = "axis"}
`
	return must(casefile.Parse([]byte(text+stillGas), "test", overrides))
}

const stillGas = `
physics.gamma = 1.5
initial = {rho = 1, p = 1}
time.end = 1
`

// initial turns "rho=1; p=2" into overrides.
func initial(keys string, more ...string) []string {
	for key := range strings.SplitSeq(keys, ";") {
		more = append(more, "initial."+strings.TrimSpace(key))
	}
	return more
}

func write(t *testing.T, dir string, index int, c *casefile.Case, time float64, fields []string, source snapshot.Source) {
	t.Helper()
	header := snapshot.Header{Mesh: c.Problem.Mesh, Time: time, Gamma: c.Problem.Gamma, Law: c.Problem.Law, Case: c.TOML()}
	for axis, sides := range c.Problem.Boundaries {
		header.Periodic[axis] = sides[0] == halo.Periodic
	}
	folder := snapshot.Folder{Dir: dir}
	check(t, folder.Write(index, header, snapshot.Contents{Fields: fields, Float32: c.Output.Float32}, source))
}

// formulaRun returns a folder whose snapshots hold the case's [initial] formulas at the given times.
func formulaRun(t *testing.T, c *casefile.Case, times ...float64) string {
	t.Helper()
	dir := t.TempDir()
	for index, time := range times {
		write(t, dir, index, c, time, c.Output.Fields, func(name string, dst []float64) error {
			for offset, cell := range cellsOf(decomp.Block{Size: c.Problem.Mesh.Cells}) {
				site := siteAt(c.Problem.Mesh, cell, time)
				if i := slices.IndexFunc(c.Problem.Tracers, func(t solver.Tracer) bool { return t.Name == name }); i >= 0 {
					dst[offset] = c.Problem.Tracers[i].Initial(site)
				} else {
					dst[offset] = *fields.Component(new(c.Problem.Initial(site)), slices.Index(primitiveNames(), name))
				}
			}
			return nil
		})
	}
	return dir
}

func ignore(string) {}

func open(t *testing.T, path string) *Snapshot {
	t.Helper()
	s, err := Open(path, Moment{}, ignore)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func formulaSnapshot(t *testing.T, c *casefile.Case) *Snapshot {
	t.Helper()
	return open(t, filepath.Join(formulaRun(t, c, 0), snapshot.Name(0)))
}

func values(s *Snapshot, name string, cuts ...string) []float64 {
	return must(must(s.field(name)).read.all(must(newView(s.Mesh, cuts)).box))
}
