package seed

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
	"rmhd/physics"
	"rmhd/solver"
)

// Linear interpolation is exact for these fields.
const ramp = `
mesh = {cells = [8, 6, 4], lower = [0, -1, 2], upper = [4, 1, 3]}
boundary = {x = "outflow", y = "outflow", z = "outflow"}
physics.gamma = 1.5
time.end = 1
[initial]
rho = "9 + x + 2*y + 3*z + x*y*z"
p = "1 + x"
v1 = "y/4"
v2 = "x/8"
v3 = "z/9"
B1 = "x*y"
B2 = "y*z"
B3 = "-x"
`

func rampCase(t *testing.T, overrides string, more ...string) *casefile.Case {
	t.Helper()
	c, err := casefile.Parse([]byte(ramp), "ramp.toml", append(strings.Fields(overrides), more...))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func siteOf(mesh decomp.Mesh, cell [3]int) solver.Site {
	return solver.Site{Cell: cell, X: mesh.Center(0, cell[0]), Y: mesh.Center(1, cell[1]), Z: mesh.Center(2, cell[2])}
}

func sitesOf(mesh decomp.Mesh, block decomp.Block) []solver.Site {
	sites := make([]solver.Site, block.CellCount())
	for n := range sites {
		nx, ny, at := block.Size[0], block.Size[1], block.Start
		sites[n] = siteOf(mesh, [3]int{at[0] + n%nx, at[1] + n/nx%ny, at[2] + n/nx/ny})
	}
	return sites
}

func whole(c *casefile.Case) decomp.Block { return decomp.Block{Size: c.Problem.Mesh.Cells} }

func valueOf(p solver.Problem, name string, site solver.Site) float64 {
	for _, tracer := range p.Tracers {
		if tracer.Name == name {
			return tracer.Initial(site)
		}
	}
	state := p.Initial(site)
	return *component(&state, name)
}

// save writes the initial data of a case as a snapshot, and returns the override that reads it.
func save(t *testing.T, c *casefile.Case) string {
	t.Helper()
	folder := snapshot.Folder{Dir: t.TempDir()}
	header := snapshot.Header{Mesh: c.Problem.Mesh, Gamma: c.Problem.Gamma, Case: c.TOML()}
	err := folder.Write(0, header, snapshot.Contents{Fields: c.Output.Fields}, func(name string, dst []float64) error {
		for n, site := range sitesOf(c.Problem.Mesh, whole(c)) {
			dst[n] = valueOf(c.Problem, name, site)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return "initial.file=" + filepath.Join(folder.Dir, snapshot.Name(0))
}

func seeded(t *testing.T, c *casefile.Case, block decomp.Block) solver.StateFunc {
	t.Helper()
	p, err := Problem(c, block)
	if err != nil {
		t.Fatal(err)
	}
	return p.Initial
}

// seedError returns the largest difference between the seeded data and the formulas of want.
func seedError(t *testing.T, c, want *casefile.Case) (largest float64) {
	t.Helper()
	c.Problem.Initial = func(solver.Site) physics.Primitive { return physics.Primitive{} }
	initial := seeded(t, c, whole(c))
	for _, site := range sitesOf(c.Problem.Mesh, whole(c)) {
		got, exact := initial(site), want.Problem.Initial(site)
		for _, name := range c.Seed.Fields {
			largest = max(largest, math.Abs(*component(&got, name)-*component(&exact, name)))
		}
	}
	return largest
}

func TestRampIsReproduced(t *testing.T) {
	file := save(t, rampCase(t, ""))
	for mesh, tolerance := range map[string]float64{
		"":                                      0,
		"mesh.cells=[4,6,4] mesh.upper=[2,1,3]": 0,
		"mesh.cells=[3,2,2]":                    1e-13,
		"mesh.cells=[19,11,7] mesh.lower=[1,-0.7,2.2] mesh.upper=[3,0.5,2.8]": 1e-13,
		"mesh.cells=[4,3,1]": 1e-13,
	} {
		if got := seedError(t, rampCase(t, mesh, file), rampCase(t, mesh)); !(got <= tolerance) {
			t.Errorf("%q: the error is %g", mesh, got)
		}
	}
}

// Linear interpolation errs by at most h²/8 times the second derivative, at a periodic boundary as anywhere else.
func TestPeriodicWaveIsExtrudedAndWraps(t *testing.T) {
	const wave = "initial=auto initial.rho=2+sin(pi*x/2) initial.p=1 boundary.x=periodic"
	file := save(t, rampCase(t, wave, "mesh.cells=[32,1,1]"))
	fine := rampCase(t, wave, "mesh.cells=[128,3,2]", file, "initial.from_file=rho")
	if got, bound := seedError(t, fine, rampCase(t, wave)), math.Pi*math.Pi/(16*16*8); !(got <= bound) {
		t.Errorf("the error is %g, above %g", got, bound)
	}
}

func TestBlocksAgreeAndReadLittle(t *testing.T) {
	const box = "boundary.x=periodic boundary.y=periodic "
	c := rampCase(t, box+"mesh.cells=[1501,7,1]", save(t, rampCase(t, box+"mesh.cells=[1200,5,1] initial.B3=noise(1)")))
	reference := seeded(t, c, whole(c))
	layout := decomp.Layout{Mesh: c.Problem.Mesh, Ranks: [3]int{5, 2, 1}}
	for rank := range 10 {
		block := layout.Block(rank)
		initial := seeded(t, c, block)
		for _, site := range sitesOf(layout.Mesh, block) {
			if initial(site) != reference(site) {
				t.Fatalf("rank %d differs in cell %v", rank, site.Cell)
			}
		}
		var all stack
		err := withFile(c, func(s source) (err error) { all, err = s.load(0, block); return err })
		if held := len(all[0].fields["rho"]); err != nil || held > (1200/5+3)*5 || int64(8*8*held) > Bytes(c, layout.Block(0)) {
			t.Errorf("rank %d holds %d values: %v", rank, held, err)
		}
	}
}

func TestFormulasKeepGhostCellsAndOtherFields(t *testing.T) {
	c := rampCase(t, "initial.B1=7 boundary.x=inflow", save(t, rampCase(t, "initial.p=42")))
	inside, ghost := siteOf(c.Problem.Mesh, [3]int{}), siteOf(c.Problem.Mesh, [3]int{-1})
	initial := seeded(t, c, whole(c))
	if got := initial(inside); got.P != 42 || got.B[0] != 7 {
		t.Errorf("got %v, want p from the file and B1 from the override", got)
	}
	if initial(ghost).P != 0.75 || Resumed(c).Initial(ghost) != initial(ghost) {
		t.Errorf("the inflow holds %v, and after a restart %v", initial(ghost), Resumed(c).Initial(ghost))
	}
}

func wantRefusal(t *testing.T, c *casefile.Case, want string) {
	t.Helper()
	if _, err := Problem(c, whole(c)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "initial.file") {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestRefusals(t *testing.T) {
	wantRefusal(t, rampCase(t, "initial.file=absent.h5"), "absent.h5")
	wantRefusal(t, rampCase(t, "initial.file=."), "name one snapshot")
	wantRefusal(t, rampCase(t, "mesh.lower=[4,-1,2] mesh.upper=[5,1,3]", save(t, rampCase(t, ""))), "covers x from 0 to 4")
	wantRefusal(t, rampCase(t, "mesh.upper=[5,1,3] initial=auto", save(t, rampCase(t, ""))), "give rho and p a formula")
	wantRefusal(t, rampCase(t, "", save(t, rampCase(t, "output.fields=rho,p"))), "initial.from_file=[rho,p]")
	spoilt := rampCase(t, "")
	spoilt.Problem.Initial = func(site solver.Site) physics.Primitive {
		return physics.Primitive{Rho: 1, P: float64(5 - site.Cell[1])}
	}
	wantRefusal(t, rampCase(t, "", save(t, spoilt)), "p is 0 at the index (z, y, x) = (0, 5, 0)")
}

func TestTheFormulasApplyBeyondTheFile(t *testing.T) {
	const tracer = "physics.tracers=jet "
	file := save(t, rampCase(t, tracer+"initial.rho=7 initial.jet=1"))
	c := rampCase(t, tracer+"mesh.cells=[14,9,4] mesh.lower=[-1,-1,2] mesh.upper=[6,2,3]", file)
	layout := decomp.Layout{Mesh: c.Problem.Mesh, Ranks: [3]int{7, 3, 1}}
	for rank := range 21 {
		p, err := Problem(c, layout.Block(rank))
		if err != nil {
			t.Fatal(err)
		}
		for _, site := range sitesOf(layout.Mesh, layout.Block(rank)) {
			want := [2]float64{valueOf(c.Problem, "rho", site), 0}
			if site.X > 0 && site.X < 4 && site.Y < 1 {
				want = [2]float64{7, 1}
			}
			if got := [2]float64{valueOf(p, "rho", site), valueOf(p, "jet", site)}; got != want {
				t.Fatalf("at %+v, rho and jet are %v, want %v", site, got, want)
			}
		}
	}
	if notes, err := Notes(c); len(notes) != 2 || !strings.Contains(notes[1], "covers y from -1 to 1") {
		t.Errorf("the notes are %q (%v)", notes, err)
	}
}
