package plot

import (
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/casefile"
	"rmhd/io/plot"
	"rmhd/io/snapshot"
)

type request = picture.Request

func figureOfFiles(t *testing.T, p Picture, files ...string) plot.Figure {
	t.Helper()
	p.Labels, p.Warn = []string{"A", "B"}, func(message string) { t.Error("warning:", message) }
	sc := &scene{Picture: p}
	t.Cleanup(func() { fixture.Check(t, sc.shots.Close()) })
	return fixture.Must(sc.figure(files))
}

// figureOf draws the first snapshot of each run.
func figureOf(t *testing.T, p Picture, dirs ...string) plot.Figure {
	t.Helper()
	var files []string
	for _, dir := range dirs {
		files = append(files, filepath.Join(dir, snapshot.Name(0)))
	}
	return figureOfFiles(t, p, files...)
}

func TestSlicesOfASolid(t *testing.T) {
	dir := fixture.Run(t, fixture.Solid("initial.v1=(x + 10*y + 100*z)/1024"), 0.5)
	if f := figureOf(t, Picture{}, dir); f.Title != "t = 0.5,  z = 2.5" || f.Panels[0].(plot.Map).Label != "log₁₀ ρ" {
		t.Errorf("by default: %+v", f)
	}
	m := figureOf(t, Picture{Request: request{Fields: []string{"v1"}, Cuts: []string{"x=0.6", "z=1:"}}}, dir).Panels[0].(plot.Map)
	if m.XLabel != "y" || m.YLabel != "z" || m.Colors != "diverging" || m.Grid.Lower != [2]float64{0, 1} || m.Grid.Upper != [2]float64{3, 5} {
		t.Fatalf("got %+v", m)
	}
	row := make([]float64, m.Grid.Cells[0])
	for j := range m.Grid.Cells[1] {
		fixture.Check(t, m.Grid.ReadRow(j, row))
		for i, got := range row {
			if want := (0.75 + 10*(0.25+0.5*float64(i)) + 100*(1.5+float64(j))) / 1024; got != want {
				t.Fatalf("cell %d of row %d is %v, want %v", i, j, got, want)
			}
		}
	}
}

func TestProfilesLieOverTheExactSolution(t *testing.T) {
	run := func(cells string) string {
		return fixture.Run(t, fixture.Must(casefile.Load("alfven", "mesh.cells="+cells)), 0.25)
	}
	dir := run("[16]")
	curves := figureOf(t, Picture{Request: request{Fields: []string{"v2"}}}, dir, run("[24]")).Panels[0].(plot.Graph).Curves
	if len(curves) != 4 || len(curves[1].X) != 24 || curves[2].Label != "exact" {
		t.Fatalf("got %d curves", len(curves))
	}
	speed := 1 / math.Sqrt(1+1.025/0.96)
	for i, x := range curves[2].X {
		if want := 0.2 * math.Sin(2*math.Pi*(x+0.25*speed)); !(math.Abs(curves[2].Y[i]-want) <= 1e-14) {
			t.Fatalf("the exact v2 at %g is %g, want %g", x, curves[2].Y[i], want)
		}
	}
	if f := figureOf(t, Picture{NoExact: true}, dir); len(f.Panels) != 9 || len(f.Panels[0].(plot.Graph).Curves) != 1 {
		t.Errorf("without the exact solution: %d panels", len(f.Panels))
	}
}

func TestShockTubeGetsItsExactSolution(t *testing.T) {
	dir := fixture.Run(t, fixture.Must(casefile.Load("riemann-4", "mesh.cells=[20]")), 0.5)
	curves := figureOf(t, Picture{Request: request{Fields: []string{"log_lorentz"}}}, dir).Panels[0].(plot.Graph).Curves
	if len(curves) != 2 || curves[1].Style != plot.Reference || len(slices.Compact(curves[1].Y)) < 3 {
		t.Errorf("got %d curves", len(curves))
	}
}

func TestRunsAtDifferentTimesSayWhichIsWhich(t *testing.T) {
	f := figureOf(t, Picture{Request: request{Cuts: []string{"y=0"}}}, fixture.Run(t, fixture.Case(), 1), fixture.Run(t, fixture.Case(), 2))
	if curves := f.Panels[0].(plot.Graph).Curves; f.Title != "y = 0.25" || curves[0].Label != "A, t = 1" || curves[1].Label != "B, t = 2" {
		t.Errorf("%q over %q and %q", f.Title, curves[0].Label, curves[1].Label)
	}
}

func TestFilesAreNamedForWhatTheyShow(t *testing.T) {
	dir, empty := fixture.Run(t, fixture.Case("output.precision=float32"), 0, 1, 2), t.TempDir()
	const rows = "step,time,dt,mass,energy,entropy,divb,max_lorentz\n0,0,0,1,2,3,0,1\n1,0.1,0.1,1,2,2.5,0,1\n"
	fixture.Check(t, os.WriteFile(filepath.Join(empty, "history.csv"), []byte(rows), 0o600))
	schlieren := Picture{Schlieren: true}
	schlieren.Fields, schlieren.Cuts, schlieren.Moment.Index = []string{"P"}, []string{"x=0:1"}, new(0)
	for want, p := range map[string]Picture{
		filepath.Join(dir, "snap_00002_log_rho.png"):           {},
		filepath.Join(dir, "snap_00000_p_schlieren_x0to1.png"): schlieren,
		filepath.Join(dir, "log_rho.gif"):                      {Animate: true, FrameRate: 5},
		filepath.Join(empty, "history.png"):                    {},
	} {
		p.Paths, p.DPI, p.Warn = []string{filepath.Dir(want)}, 36, fixture.Ignore
		if got, err := p.Save(); err != nil || got != want || fixture.Must(os.Stat(got)).Size() == 0 {
			t.Errorf("got %s and error %v, want %s", got, err, want)
		}
	}
	film := fixture.Must(gif.DecodeAll(strings.NewReader(string(fixture.Must(os.ReadFile(filepath.Join(dir, "log_rho.gif")))))))
	if !slices.Equal(film.Delay, []int{20, 20, 20}) {
		t.Errorf("frames last %v", film.Delay)
	}
}

func TestPicturesThatCannotBeDrawn(t *testing.T) {
	dir := fixture.Run(t, fixture.Case(), 0)
	line := fixture.Run(t, fixture.Must(casefile.Load("alfven")), 0)
	for phrase, p := range map[string]Picture{
		"leaves one cell":       {Request: request{Cuts: []string{"x", "y"}}},
		"needs a plane":         {Request: request{Cuts: []string{"x"}}, Schlieren: true},
		"--lines needs a plane": {Request: request{Cuts: []string{"x"}}, Lines: "v"},
		"choose B for":          {Lines: "E"},
		"cut both to a line":    {Request: request{Paths: []string{line}}},
		"2 labels for 1":        {Request: request{Labels: []string{"a", "b"}}},
		"need snapshots":        {History: true, Animate: true},
		"must end in .gif":      {Request: request{Out: "a.png"}, Animate: true},
		".png, .svg or .pdf":    {Request: request{Out: "a.jpg"}},
		"no such file or f":     {Request: request{Paths: []string{filepath.Join(dir, "absent")}}},
	} {
		p.Paths, p.Warn = append(p.Paths, dir), fixture.Ignore
		_, err := p.Save()
		fixture.ExpectError(t, err, phrase)
	}
}

func TestRoundOffIsFlatButAWeakFieldIsNot(t *testing.T) {
	dir := fixture.Run(t, fixture.Case("initial.v3=1e-26*(x > 1)", "initial.B1=1e-20*(1 + y)", "initial.B3=1e-36*x"), 0)
	for name, flat := range map[string]bool{"v3": true, "B3": true, "current2": true, "B1": false, "current3": false} {
		graph := figureOf(t, Picture{Request: request{Fields: []string{name}, Cuts: []string{"y"}}}, dir).Panels[0].(plot.Graph)
		m := figureOf(t, Picture{Request: request{Fields: []string{name}}}, dir).Panels[0].(plot.Map)
		if size := fixture.Largest(fixture.Open(t, dir), name); size < graph.Y.RoundOff != flat || size < m.RoundOff != flat {
			t.Errorf("%s reaches %g, and its round-off is %g", name, size, graph.Y.RoundOff)
		}
	}
}

func TestWarningsOfAPicture(t *testing.T) {
	dir := fixture.Run(t, fixture.Case("initial.B3=1"), 0)
	for phrase, p := range map[string]Picture{"lacks \"⊙\"": {Request: request{Title: "M⊙"}}, "B1 and B2 are zero": {Lines: "b"}} {
		var warnings string
		p.Paths, p.DPI, p.Warn = []string{dir}, 36, func(message string) { warnings += message }
		if _, err := p.Save(); err != nil || !strings.Contains(warnings, phrase) {
			t.Errorf("got %q and error %v, want %q", warnings, err, phrase)
		}
	}
}

func TestMapsHaveTheShapeOfTheMesh(t *testing.T) {
	jet := fixture.Run(t, fixture.Cylinder("mesh.map.x=sinh(2*s)", `boundary.z=["equator","outflow"]`), 0)
	m := figureOf(t, Picture{Request: request{Mirror: "all"}}, jet).Panels[0].(plot.Map)
	if g := m.Grid; m.XLabel != "r" || m.YLabel != "z" || !g.Mirror || g.Polar || g.Lower[1] != -3 ||
		!fixture.Near(g.Faces[0][12], 2*math.Sinh(1)/math.Sinh(2), 1e-14) {
		t.Errorf("cylinder: %+v", m)
	}
	if g := figureOf(t, Picture{Request: request{Mirror: "axis"}}, jet).Panels[0].(plot.Map).Grid; !g.Mirror || g.Lower[1] != 0 {
		t.Errorf("in the axis alone: %+v", g)
	}
	if m := figureOf(t, Picture{}, fixture.Run(t, fixture.Ball(), 0)).Panels[0].(plot.Map); m.XLabel != "r sin θ" ||
		!m.Grid.Polar || m.Grid.Mirror {
		t.Errorf("ball: %+v", m)
	}
	// A spherical blast is no shock tube, so it has no exact curve.
	line := fixture.Ball("mesh.cells=[40,1]", "mesh.lower=[0.05,0]", "mesh.map.x=log", "boundary.x=outflow", "initial.p=r < 1 ? 2 : 1")
	if g := figureOf(t, Picture{}, fixture.Run(t, line, 0.1)).Panels[0].(plot.Graph); g.X.Label != "r" || !g.X.Log || len(g.Curves) != 1 {
		t.Errorf("line: %+v with %d curves", g.X, len(g.Curves))
	}
	for phrase, mirror := range map[string]string{"finds no symmetry": "all", "choose from all": "left"} {
		_, err := Picture{Request: request{Paths: []string{fixture.Run(t, fixture.Case(), 0)}, Mirror: mirror, Warn: fixture.Ignore}}.Save()
		fixture.ExpectError(t, err, phrase)
	}
}

func TestMapsAndFilmsOfAView(t *testing.T) {
	dir := fixture.ViewRun(t)
	second := filepath.Join(dir, "mid_00001.h5")
	if f := figureOfFiles(t, Picture{}, second); f.Title != "t = 1,  z = 3.5" || f.Panels[0].(plot.Map).YLabel != "y" {
		t.Errorf("the map is called %q", f.Title)
	}
	if figureOfFiles(t, Picture{Lines: "B"}, second).Panels[0].(plot.Map).Lines.Solenoidal {
		t.Error("the field in a slice is taken to have no divergence")
	}
	p := Picture{Request: request{Paths: []string{dir}, Moment: reader.Moment{Series: "mid"}, Fields: []string{"p"},
		DPI: 36, Warn: fixture.Ignore}, Animate: true, FrameRate: 5}
	if got := fixture.Must(p.Save()); got != filepath.Join(dir, "mid_p.gif") {
		t.Errorf("the film is called %s", got)
	}
}
