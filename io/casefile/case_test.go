package casefile

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/casefile/internal/document"
	"rmhd/physics"
	"rmhd/solver"
)

func TestSampleMeansWhatItSays(t *testing.T) {
	c := mustParse(t, sample)
	mesh := decomp.Mesh{Cells: [3]int{12, 10, 1}, Lower: [3]float64{0, -1, -0.5}, Upper: [3]float64{2 * math.Pi, 1, 0.5}}
	got := []any{c.Name, c.Problem.Mesh, c.Problem.Boundaries[1], c.Problem.Gamma, c.Problem.Stepping.CFL, c.End, c.MaxSteps,
		c.Output, c.CheckpointInterval, c.Problem.SteadyInitial, c.Exact == nil, c.Problem.Initial(solver.Site{X: math.Pi / 2, Y: 3})}
	want := []any{"sample", mesh, [2]halo.Boundary{halo.Reflect, halo.Outflow}, 4.0 / 3, 0.4, 2.0, math.MaxInt,
		Output{Times: []float64{0.5, 1.5}, Snapshots: true, Fields: strings.Fields("rho v1 v2 v3 B1 B2 B3 p")}, 30 * time.Minute, true, true,
		physics.Primitive{Rho: 1, P: 11, V: physics.Vec3{-0.5}, B: physics.Vec3{-0.25}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(edited(t, "A sample", "Alfvén, 45°", "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := mustParse(t, sample).TOML()
	for name, text := range map[string]string{
		"byte-order mark": encode(unicode.UTF8BOM),
		"UTF-16LE":        encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":        encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"Latin-1":         encode(charmap.ISO8859_1),
		"CR":              edited(t, "\n", "\r"),
		"DOS end":         sample + "\x1a",
		"odd spaces":      edited(t, " = ", "\u00a0=\t", "2 + y", "2\u00a0+ y"),
		"odd comment":     edited(t, "A sample", "it's \"−0,5\" in [0, 1) \f"),
		"letter case":     edited(t, "[mesh]", "[Mesh]", "cells", "CELLS", "periodic", "Periodic", "ES5", "es5", "fluid", "FLUID", "B1", "b1", "true", "True"),
		"numbers":         edited(t, "[12, 10]", "[12.0, 1e1]", "rho = 1", "rho = 1.0", "end = 2", `end = "2"`),
		"other names":     edited(t, "v1", "vx", "B1", "Bx", "y^2", "y**2"),
		"pair for a word": edited(t, `"periodic"`, `["periodic", "periodic"]`),
	} {
		if c, err := Parse([]byte(text), name, nil); err != nil {
			t.Error(err)
		} else if c.TOML() != want {
			t.Errorf("%s resolves to\n%s", name, c.TOML())
		}
	}
	for _, unmarked := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		_, err := Parse([]byte(encode(unmarked)), "sample.toml", nil)
		wantError(t, err, "saved as UTF-8")
	}
	if got, want := initialAt(mustParse(t, strings.ToUpper(sample)), 1, 2, 0), initialAt(mustParse(t, sample), 1, 2, 0); got != want {
		t.Errorf("in capitals the state is %v, want %v", got, want)
	}
}

func TestOverrides(t *testing.T) {
	problem := mustParse(t, sample).Problem
	defaults, err := solver.Stepping{}.WithDefaults(problem.Scheme, problem.Mesh)
	if err != nil {
		t.Fatal(err)
	}
	stepping := func(c *Case) any { return c.Problem.Stepping }
	fixedStep := func(c *Case) any { return c.Problem.Stepping.FixedStep }
	cells := func(c *Case) any { return c.Problem.Mesh.Cells }
	sides := func(c *Case) any { return c.Problem.Boundaries[1] }
	state := func(c *Case) physics.Primitive { return c.Problem.Initial(solver.Site{X: math.Pi / 2}) }
	for _, test := range []struct {
		overrides string
		get       func(*Case) any
		want      any
	}{
		{"time.dt=0.5*dy", fixedStep, 0.1},
		{"time.dt=0.01 time.cfl=0.3", fixedStep, 0.0},
		{"time.cfl=auto", stepping, defaults},
		{"time.dt=0.01 TIME.CFL=Auto", stepping, defaults},
		{"time.dt=0.01 time.dt=auto", stepping, defaults},
		{"time.max_steps=1e3", func(c *Case) any { return c.MaxSteps }, 1000},
		{"scheme.dissipation=Roe", func(c *Case) any { return c.Problem.Scheme }, solver.Scheme{Name: "ES5", Dissipation: "roe", Basis: "eigen"}},
		{"scheme.positivity=off", func(c *Case) any { return c.Problem.Scheme.NoPositivity }, true},
		{"mesh.cells=128 mesh.lower=0 mesh.upper=2*pi", cells, [3]int{128, 1, 1}},
		{"mesh.cells=16,8", cells, [3]int{16, 8, 1}},
		{"mesh.cells=[16,8,1] boundary.z=reflect", cells, [3]int{16, 8, 1}},
		{"mesh.cells=[n,2*n] params.n=8", cells, [3]int{8, 16, 1}},
		{"mesh.upper=[max(1,2),4*A]", func(c *Case) any { return c.Problem.Mesh.Upper }, [3]float64{2, 2, 0.5}},
		{"mesh.ranks=[4,0,1]", func(c *Case) any { return c.Ranks }, [3]int{4, 0, 1}},
		{"boundary.y=[inflow,outflow]", sides, [2]halo.Boundary{halo.Inflow, halo.Outflow}},
		{`boundary.y=["inflow",'reflect']`, sides, [2]halo.Boundary{halo.Inflow, halo.Reflect}},
		{"params.a=.25", func(c *Case) any { return state(c).V }, physics.Vec3{-0.25}},
		{"initial.ux=0.75", func(c *Case) any { return state(c).V }, physics.Vec3{0.6}},
		{"physics.gamma=3/2 initial.p=x>1?gamma:1", func(c *Case) any { return state(c).P }, 1.5},
		{"exact.rho=1 exact.p=1 exact=auto", func(c *Case) any { return c.Exact == nil }, true},
		{"output.fields=divb,Bx,RHO,rho", func(c *Case) any { return c.Output.Fields }, []string{"rho", "B1", "divb"}},
		{"output.precision=Float32", func(c *Case) any { return c.Output.Float32 }, true},
		{"output.times=[]", func(c *Case) any { return c.NextOutput(0) }, 2.0},
		{"checkpoint.interval=1h30m", func(c *Case) any { return c.CheckpointInterval }, 90 * time.Minute},
		{"checkpoint.interval=0.5", func(c *Case) any { return c.CheckpointInterval }, time.Second / 2},
		{"checkpoint.interval=never", func(c *Case) any { return c.CheckpointInterval }, time.Duration(0)},
		{`io.alignment=2^20 io.hints.striping_unit=4194304 io.hints.file_perm=0644 io.hints.a=x"<&#y`, func(c *Case) any { return c.IO },
			IO{1 << 20, map[string]string{"striping_unit": "4194304", "file_perm": "0644", "a": `x"<&#y`}}},
	} {
		c := mustParse(t, sample, strings.Fields(test.overrides)...)
		again := mustParse(t, c.TOML())
		if got := test.get(c); !reflect.DeepEqual(got, test.want) {
			t.Errorf("%s: got %v, want %v", test.overrides, got, test.want)
		}
		if again.TOML() != c.TOML() || !reflect.DeepEqual(test.get(again), test.want) {
			t.Errorf("%s: the resolved case is another case:\n%s\n%s", test.overrides, c.TOML(), again.TOML())
		}
	}
}

func TestFixedStepInAFileReplacesCFL(t *testing.T) {
	c := mustParse(t, edited(t, "cfl = 0.4", "cfl = 0.4\ndt = 0.01"))
	if c.Problem.Stepping.FixedStep != 0.01 || strings.Contains(c.TOML(), "cfl") {
		t.Errorf("got %+v from\n%s", c.Problem.Stepping, c.TOML())
	}
}

func TestOutputTimes(t *testing.T) {
	for overrides, want := range map[string][]float64{
		"":                           {0.5, 1.5, 2},
		"time.end=1":                 {0.5, 1},
		"output.times=[2,0,1,1,0.5]": {0.5, 1, 2},
		"output.every=0.1 output.times=[0.25,0.3] time.end=0.4": {0.1, 0.2, 0.25, 0.3, 0.4},
		"output.every=0.1 time.end=0.35":                        {0.1, 0.2, 0.3, 0.35},
		"output.every=1/3 output.times=auto time.end=1+1e-15":   {1.0 / 3, 2.0 / 3, 1 + 1e-15},
	} {
		c := mustParse(t, sample, strings.Fields(overrides)...)
		var got []float64
		for now := 0.0; now < c.End; got = append(got, now) {
			now = c.NextOutput(now)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", overrides, got, want)
		}
	}
}

func TestReadPrefersAFileButNotAFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("blast", 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile("rotor", []byte(sample), 0o600); err != nil {
		t.Fatal(err)
	}
	for source, want := range map[string]int{"blast": 400, "Orszag-Tang": 600, "rotor": 12} {
		if c, err := Load(source); err != nil || c.Problem.Mesh.Cells[0] != want {
			t.Errorf("%s: %v, %v", source, c, err)
		}
	}
	_, err := Load("orszag_tang")
	wantError(t, err, `did you mean "orszag-tang"`)
	_, err = Load(".")
	wantError(t, err, "is a folder")
}

func TestSeedPathsAndFields(t *testing.T) {
	t.Chdir(t.TempDir())
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	inFile := mustParse(t, edited(t, "rho = 1", `file = "a b.h5"`))
	if want := filepath.Join(here, "dir", "a b.h5"); inFile.Seed.File != want || len(inFile.Seed.Fields) != 8 {
		t.Errorf("got %v, want all fields of %s", inFile.Seed, want)
	}
	t.Setenv("HOME", "/home/me")
	if got := mustParse(t, sample, "initial.file=~/a.h5").Seed.File; got != "/home/me/a.h5" {
		t.Errorf("~/a.h5 is %s", got)
	}
	typed := mustParse(t, sample, "initial.file=a.h5", "initial.Bz=1")
	want := Seed{File: filepath.Join(here, "a.h5"), Fields: strings.Fields("rho v1 v2 v3 B1 B2 p")}
	if again := mustParse(t, typed.TOML()); !reflect.DeepEqual(typed.Seed, want) || !reflect.DeepEqual(again.Seed, want) {
		t.Errorf("got %v and then %v, want %v", typed.Seed, again.Seed, want)
	}
}

func TestResolvingLeavesTheTypedCaseAlone(t *testing.T) {
	overrides := strings.Fields("scheme.name=ct5 physics.eos=tm physics.tracers=a time.dt=dx**2 output.fields=[p,Bx] views.v.slice=y")
	read := func() *document.Document {
		typed, err := document.Read([]byte(sample), "sample.toml", overrides)
		if err != nil {
			t.Fatal(err)
		}
		return typed
	}
	typed := read()
	if _, err := resolve(typed, "."); err != nil || !reflect.DeepEqual(typed, read()) {
		t.Errorf("the case has become %v (%v)", typed, err)
	}
}
