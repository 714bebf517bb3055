package spectrum

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/casefile"
	"rmhd/io/plot"
)

func spectraOf(t *testing.T, overrides ...string) Spectra {
	t.Helper()
	c := fixture.Case(append([]string{"mesh.cells=[12,16]", "boundary.x=periodic", "boundary.y=periodic"}, overrides...)...)
	return Spectra{Request: picture.Request{Paths: []string{fixture.Run(t, c, 0)}, DPI: 36, Warn: fixture.Ignore}, Slope: "-5/3"}
}

func tableOf(r Spectra, fields ...string) (header string, columns [][]float64) {
	var table strings.Builder
	r.Fields, r.Out, r.Stdout = fields, "-", &table
	fixture.Must(r.Save())
	return fixture.ReadColumns(table.String())
}

func TestSpectraOfASnapshot(t *testing.T) {
	// The box is 2 x 3, so two waves along x are three along the longest side.
	r := spectraOf(t, "initial.B1=noise(1)", "initial.B2=2 + noise(2)", "initial.B3=x", "initial.v3=0.2*sin(2*pi*(x + 4*y/3))")
	header, c := tableOf(r, "b")
	if want := floats.Sum(fixture.Values(fixture.Open(t, r.Paths[0]), "bmag^2/2")) / (12 * 16); header != "k,power" ||
		!fixture.Near(floats.Sum(c[1]), want, 1e-14) {
		t.Errorf("%s adds up to %v, want %v", header, floats.Sum(c[1]), want)
	}
	r.Compensate, r.Slope = true, "-2"
	header, c = tableOf(r, "v", "10*v3")
	if header != "k,power_v,compensated_v,power_10*v3,compensated_10*v3" {
		t.Fatal(header)
	}
	for k := range c[0] {
		want := map[int]float64{5: 0.01}[k]
		if c[0][k] != float64(k) || !fixture.Near(c[1][k], want, 1e-16) || !fixture.Near(c[2][k], 25*want, 1e-15) ||
			!fixture.Near(c[3][k], 100*want, 1e-14) {
			t.Errorf("shell %g has %g, %g and %g", c[0][k], c[1][k], c[2][k], c[3][k])
		}
	}
	if path := fixture.Must(r.Save()); filepath.Base(path) != "snap_00000_spectrum_v.png" {
		t.Errorf("wrote %s", path)
	}
}

func TestTheReferenceLineHasItsSlopeAndClearsTheCurve(t *testing.T) {
	curve := plot.Curve{X: wholeNumbers(17)[1:], Y: compensated(floats.Span(make([]float64, 17), 1, 1), 2)[1:]}
	line := referenceLine([]plot.Curve{curve}, -1.5, "")
	if slope := math.Log(line.Y[1]/line.Y[0]) / math.Log(line.X[1]/line.X[0]); !fixture.Near(slope, -1.5, 1e-14) ||
		!fixture.Near(line.Y[0], 0.5, 1e-14) {
		t.Errorf("got %+v", line)
	}
}

func TestSpectraThatCannotBeTaken(t *testing.T) {
	walled := spectraOf(t, "boundary.y=reflect", "initial.v1=0.2*cos(pi*x)")
	_, err := walled.Save()
	fixture.ExpectError(t, err, "not periodic along y")
	walled.Cuts = []string{"y=1"}
	if _, c := tableOf(walled); !fixture.Near(c[1][1], 0.01, 1e-16) {
		t.Errorf("along the periodic axis: %v", c[1])
	}
	for phrase, change := range map[string]func(*Spectra){
		"no range":          func(r *Spectra) { r.Cuts = []string{"y", "x=0:1"} },
		"leaves one cell":   func(r *Spectra) { r.Cuts = []string{"y", "x"} },
		"--slope x":         func(r *Spectra) { r.Slope = "x" },
		"--slope 1,5":       func(r *Spectra) { r.Slope = "1,5" },
		"cannot be none":    func(r *Spectra) { r.Slope, r.Compensate = "none", true },
		"of one run":        func(r *Spectra) { r.Paths, r.Out = []string{"a", "b"}, "-" },
		"unknown field":     func(r *Spectra) { r.Fields = []string{"E"} },
		"beta is +Inf at x": func(r *Spectra) { r.Fields = []string{"beta"} },
		"no such file":      func(r *Spectra) { r.Out = filepath.Join(r.Paths[0], "absent", "a.csv") },
	} {
		r := walled
		change(&r)
		_, err := r.Save()
		fixture.ExpectError(t, err, phrase)
	}
}

func TestSpectrumNeedsAUniformMesh(t *testing.T) {
	for phrase, c := range map[string]*casefile.Case{
		"is cylindrical":       fixture.Cylinder("boundary.z=periodic"),
		"is stretched along x": fixture.Case("boundary.x=periodic", "boundary.y=periodic", "mesh.map.x=s + sin(2*pi*s)/50"),
	} {
		_, err := Spectra{Request: picture.Request{Paths: []string{fixture.Run(t, c, 0)}, Warn: fixture.Ignore}, Slope: "none"}.Save()
		fixture.ExpectError(t, err, phrase)
	}
}

func TestSpectrumOfAView(t *testing.T) {
	var table strings.Builder
	r := picture.Request{Paths: []string{fixture.ViewRun(t)}, Moment: reader.Moment{Series: "mid"},
		Fields: []string{"p"}, Warn: fixture.Ignore}
	r.Out, r.Stdout = "-", &table
	if fixture.Must(Spectra{Request: r, Slope: "none"}.Save()); !strings.HasPrefix(table.String(), "k,power\n0,91.125") {
		t.Errorf("the spectrum is %s", table.String())
	}
}
