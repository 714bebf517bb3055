package analysis

import (
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/io/casefile"
	"rmhd/io/history"
	"rmhd/io/plot"
	"rmhd/io/snapshot"
)

func figureOf(t *testing.T, p Picture, dirs ...string) plot.Figure {
	t.Helper()
	p.Labels, p.Warn = []string{"A", "B"}, func(message string) { t.Error("warning:", message) }
	sc := &scene{Picture: p}
	t.Cleanup(func() { check(t, sc.close()) })
	var files []string
	for _, dir := range dirs {
		files = append(files, filepath.Join(dir, snapshot.Name(0)))
	}
	return must(sc.figure(files))
}

func TestSlicesOfASolid(t *testing.T) {
	dir := formulaRun(t, solid("initial.v1=(x + 10*y + 100*z)/1024"), 0.5)
	if f := figureOf(t, Picture{}, dir); f.Title != "t = 0.5,  z = 2.5" || f.Panels[0].(plot.Map).Label != "log₁₀ ρ" {
		t.Errorf("by default: %+v", f)
	}
	m := figureOf(t, Picture{Fields: []string{"v1"}, Cuts: []string{"x=0.6", "z=1:"}}, dir).Panels[0].(plot.Map)
	if m.XLabel != "y" || m.YLabel != "z" || m.Colors != "diverging" || m.Grid.Lower != [2]float64{0, 1} || m.Grid.Upper != [2]float64{3, 5} {
		t.Fatalf("got %+v", m)
	}
	row := make([]float64, m.Grid.Cells[0])
	for j := range m.Grid.Cells[1] {
		check(t, m.Grid.ReadRow(j, row))
		for i, got := range row {
			if want := (0.75 + 10*(0.25+0.5*float64(i)) + 100*(1.5+float64(j))) / 1024; got != want {
				t.Fatalf("cell %d of row %d is %v, want %v", i, j, got, want)
			}
		}
	}
}

func TestProfilesLieOverTheExactSolution(t *testing.T) {
	run := func(cells string) string {
		return formulaRun(t, must(casefile.Load("alfven", "mesh.cells="+cells)), 0.25)
	}
	dir := run("[16]")
	curves := figureOf(t, Picture{Fields: []string{"v2"}}, dir, run("[24]")).Panels[0].(plot.Graph).Curves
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
	dir := formulaRun(t, must(casefile.Load("riemann-4", "mesh.cells=[20]")), 0.5)
	curves := figureOf(t, Picture{Fields: []string{"log_lorentz"}}, dir).Panels[0].(plot.Graph).Curves
	if len(curves) != 2 || curves[1].Style != plot.Reference || len(slices.Compact(curves[1].Y)) < 3 {
		t.Errorf("got %d curves", len(curves))
	}
}

func TestRunsAtDifferentTimesSayWhichIsWhich(t *testing.T) {
	f := figureOf(t, Picture{Cuts: []string{"y=0"}}, formulaRun(t, newCase(), 1), formulaRun(t, newCase(), 2))
	if curves := f.Panels[0].(plot.Graph).Curves; f.Title != "y = 0.25" || curves[0].Label != "A, t = 1" || curves[1].Label != "B, t = 2" {
		t.Errorf("%q over %q and %q", f.Title, curves[0].Label, curves[1].Label)
	}
}

func TestShortNames(t *testing.T) {
	for paths, want := range map[string]string{
		"/out/es5/":                               "es5",
		"/out/es5/snap_1.h5 /out/ec6/snap_1.h5":   "es5 ec6",
		"/out/es5/snap_1.h5 /out/es5/snap_2.h5":   "snap_1.h5 snap_2.h5",
		"/a/x/run /b/y/run":                       "a/x b/y",
		"/out/es5 /out/es5/snap_1.h5 /out/es5/s2": "es5 es5/snap_1.h5 es5/s2",
	} {
		if got := strings.Join(shortNames(strings.Fields(paths)), " "); got != want {
			t.Errorf("%s gives %q, want %q", paths, got, want)
		}
	}
}

func TestFilesAreNamedForWhatTheyShow(t *testing.T) {
	dir, empty := formulaRun(t, newCase("output.precision=float32"), 0, 1, 2), t.TempDir()
	const rows = "step,time,dt,mass,energy,entropy,divb,max_lorentz\n0,0,0,1,2,3,0,1\n1,0.1,0.1,1,2,2.5,0,1\n"
	check(t, os.WriteFile(filepath.Join(empty, "history.csv"), []byte(rows), 0o600))
	for want, p := range map[string]Picture{
		filepath.Join(dir, "snap_00002_log_rho.png"):           {},
		filepath.Join(dir, "snap_00000_p_schlieren_x0to1.png"): {Fields: []string{"P"}, Schlieren: true, Cuts: []string{"x=0:1"}, Moment: Moment{Index: new(0)}},
		filepath.Join(dir, "log_rho.gif"):                      {Animate: true, FrameRate: 5},
		filepath.Join(empty, "history.png"):                    {},
	} {
		p.Paths, p.DPI, p.Warn = []string{filepath.Dir(want)}, 36, ignore
		if got, err := p.Save(); err != nil || got != want || must(os.Stat(got)).Size() == 0 {
			t.Errorf("got %s and error %v, want %s", got, err, want)
		}
	}
	film := must(gif.DecodeAll(strings.NewReader(string(must(os.ReadFile(filepath.Join(dir, "log_rho.gif")))))))
	if !slices.Equal(film.Delay, []int{20, 20, 20}) {
		t.Errorf("frames last %v", film.Delay)
	}
}

func TestHistoryCurves(t *testing.T) {
	table := &history.Table{Names: []string{"time", "dt", "divb"}, Columns: [][]float64{{0, 1, 3}, {0, 1, 2}, {0, 1e-9, 1e-3}}}
	warnings := 0
	p := Picture{Warn: func(string) { warnings++ }}
	if curve, _, err := p.historyCurve(table, "dt"); err != nil || !slices.Equal(curve.X, []float64{1, 3}) || !slices.Equal(curve.Y, []float64{1, 2}) {
		t.Errorf("dt gives %+v and error %v", curve, err)
	}
	if _, axis, err := p.historyCurve(table, "log_divb"); err != nil || !axis.Log || warnings != 1 {
		t.Errorf("log_divb gives %+v, %d warnings and error %v", axis, warnings, err)
	}
}

func TestPicturesThatCannotBeDrawn(t *testing.T) {
	dir := formulaRun(t, newCase(), 0)
	line := formulaRun(t, must(casefile.Load("alfven")), 0)
	for phrase, p := range map[string]Picture{
		"leaves one cell":       {Cuts: []string{"x", "y"}},
		"needs a plane":         {Cuts: []string{"x"}, Schlieren: true},
		"--lines needs a plane": {Cuts: []string{"x"}, Lines: "v"},
		"choose B for":          {Lines: "E"},
		"cut both to a line":    {Paths: []string{line}},
		"2 labels for 1":        {Labels: []string{"a", "b"}},
		"need snapshots":        {History: true, Animate: true},
		"must end in .gif":      {Animate: true, Out: "a.png"},
		".png, .svg or .pdf":    {Out: "a.jpg"},
		"no such file or f":     {Paths: []string{filepath.Join(dir, "absent")}},
	} {
		p.Paths, p.Warn = append(p.Paths, dir), ignore
		_, err := p.Save()
		expectError(t, err, phrase)
	}
}

// The first row is from a release that had none of the later columns.
func TestBudgetsAndColumnsThatBeginLate(t *testing.T) {
	nan := math.NaN()
	table := &history.Table{
		Names:   strings.Fields("time entropy entropy_produced entropy_outflow energy energy_field energy_kinetic energy_added source_energy source_entropy own"),
		Columns: [][]float64{{0, 1, 2}, {5, 4, 7}, {0, 2, 3}, {0, 1, 1}, {9, 8, 6}, {nan, 1, math.E}, {nan, 0, 0}, {nan, 1, 1}, {0, -2, -4}, {0, 2, 6}, {1, 2, 4}},
	}
	addBudgets(table)
	var said []string
	say := func(line string) { said = append(said, line) }
	p := Picture{Warn: say, Report: say, Fit: &plot.Range{Min: nan, Max: nan}}
	for name, want := range map[string][]float64{"entropy_budget": {0, 0, 0}, "energy_budget": {0, 0}} {
		if curve, _, err := p.historyCurve(table, name); err != nil || !slices.Equal(curve.Y, want) {
			t.Errorf("%s is %v, with error %v", name, curve.Y, err)
		}
	}
	if names := must(p.defaultColumns([]*history.Table{table})); !slices.Equal(names, []string{"energy_field", "own"}) {
		t.Errorf("a fit takes %v", names)
	}
	said = nil
	check(t, p.addHistory(new(plot.Graph), table, "energy_field", ""))
	if len(said) != 2 || said[0] != "energy_field is not known before t = 1" || !strings.Contains(said[1], "growth rate 1, from 2 rows") {
		t.Errorf("it said %q", said)
	}
}
