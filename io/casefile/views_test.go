package casefile

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"rmhd/decomp"
)

func TestEverySpellingOfAViewMeansTheSame(t *testing.T) {
	want := decomp.Block{Start: [3]int{0, 5, 0}, Size: [3]int{12, 1, 1}}
	for text, overrides := range map[string][]string{
		`slice = "y=0"`:             nil,
		`slice = "Y = 0.1"`:         nil,
		`slice = "y"`:               nil,
		`slice = ["y=A/5", "z=0"]`:  nil,
		`slice = "x=0:, y=0:0.2"`:   nil,
		`slice = {y = 0.1}`:         nil,
		`slice = {y = [0, "A/2"]}`:  nil,
		`slice.y = "A/5"`:           nil,
		`slice = "x=1"`:             {"views.line.slice=y=0"},
		`slice = "x=2"`:             {"VIEWS.Line.Slice={y=0}"},
		`slice = {x = 1, y = -1}`:   {"views.line.slice.y=0", "views.line.slice.x=auto"},
		"slice = 'y'\ncoarsen = 12": {"views.line.coarsen=3,1"},
	} {
		c := mustParse(t, sample+"[views.Line]\n"+text, append([]string{"views.line.coarsen=3"}, overrides...)...)
		if v := c.Views[0]; len(c.Views) != 1 || v.Name != "Line" || v.Box != want || v.Mesh.Cells != [3]int{4, 1, 1} || len(v.Fields) != 8 {
			t.Errorf("%s %v gives %+v", text, overrides, c.Views)
		}
		if again := mustParse(t, c.TOML()); !reflect.DeepEqual(again.Views, c.Views) || again.TOML() != c.TOML() {
			t.Errorf("%s does not come back from\n%s", text, c.TOML())
		}
	}
	if c := mustParse(t, sample+"[views.A]\nevery = 1\n[views.b]\nevery = 1", "views.a=auto"); len(c.Views) != 1 || c.Views[0].Name != "b" {
		t.Errorf("left %+v", c.Views)
	}
}

func TestBadViewsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"[views]\nevery = 1":                            "such as [views.film]",
		"[views.a]":                                     "some of the keys",
		"[view.a]\nevery = 1":                           "did you mean views.a.every?",
		"[views.a]\ncoarse = 2":                         `did you mean "coarsen"`,
		"[views.snap]\nevery = 1":                       "cannot be named",
		"[views.'a/b']\nevery = 1":                      "goes into file names",
		"[views.a]\nevery = 1\n[views.A]\nevery = 1":    "cannot tell",
		"[views.a]\nevery = 0":                          "must be positive",
		"[views.a]\nevery = 1e-30":                      "the limit is",
		"[views.a]\nfields = 'rh'":                      `"rho"`,
		"[views.a]\nslice = 0.5":                        "write an axis",
		"[views.a]\nslice = 'r=1'":                      "the axes are x, y and z",
		"[views.a]\nslice = 'y=2'":                      "y runs from -1 to 1",
		"[views.a]\nslice = 'y=0.5:0'":                  "must be below",
		"[views.a]\nslice = 'y=3:4'":                    "no cell centre",
		"[views.a]\nslice = 'y=t'":                      "cannot depend",
		"[views.a]\nslice = 'y=0,y=1'":                  "already cut",
		"[views.a]\nslice = 'x,y'":                      "single cell",
		"[views.a]\ncoarsen = 4":                        "10 cells along y: the nearest that does is 5",
		"[views.a]\ncoarsen = 0":                        "whole number",
		"[views.a]\ncoarsen = [2, 2, 2, 2]":             "one for each direction",
		"[views.a]\nevery = 1\nprecision = 'float32'\n": "output.precision",
	} {
		_, err := Parse([]byte(sample+text), "sample.toml", nil)
		wantError(t, err, "view", want)
	}
	many := sample
	for i := range 101 {
		many += fmt.Sprintf("[views.v%d]\nevery = 1\n", i)
	}
	_, err := Parse([]byte(many), "sample.toml", nil)
	wantError(t, err, "101 views: the limit is 100")
}

func TestTimesThatDifferByRoundingAreOneStop(t *testing.T) {
	c := mustParse(t, sample, "time.end=0.45", "output.times=[0.1+0.2,0.35]", "views.a.every=0.1", "views.b.coarsen=2")
	var stops, a, b []float64
	for now := 0.0; now < c.End; now = c.NextStop(now) {
		stops = append(stops, c.NextStop(now))
		if c.IsDue(c.Views[0], now) {
			a = append(a, c.NextStop(now))
		}
		if c.IsDue(c.Views[1], now) {
			b = append(b, c.NextStop(now))
		}
	}
	third := c.Output.Times[0]
	if !slices.Equal(stops, []float64{0.1, 0.2, third, 0.35, 0.4, 0.45}) ||
		!slices.Equal(a, []float64{0.1, 0.2, third, 0.4, 0.45}) || !slices.Equal(b, []float64{third, 0.35, 0.45}) {
		t.Errorf("the run stops at %v, for one view at %v and for the other at %v", stops, a, b)
	}
}
