package image

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/plot"
	"rmhd/physics/synchrotron"
)

// radioOf looks at solid's box of 2 x 3 x 5.
func radioOf(t *testing.T, theta, phi float64, overrides ...string) RadioMap {
	t.Helper()
	p := picture.Request{Paths: []string{fixture.Run(t, fixture.Solid(overrides...), 0.5)}, DPI: 36,
		Warn: func(message string) { t.Error("warning:", message) }}
	return RadioMap{Request: p, Theta: theta, Phi: phi, Alpha: 0.6, Electrons: "p", Pixels: 40}
}

func observed(t *testing.T, r RadioMap) *sky {
	t.Helper()
	s := fixture.Open(t, r.Paths[0])
	return fixture.Must(r.observe(&picture.Shot{Snapshot: s, Slice: fixture.Must(reader.NewSlice(s.Mesh, r.Cuts))}))
}

func flux(m *sky) float64 { return floats.Sum(m.planes[0]) * m.pitch * m.pitch }

func TestAUniformFieldIsPolarisedAcrossItself(t *testing.T) {
	const share = (0.6 + 1) / (0.6 + 5.0/3)
	// Seen from +x, y is to the right. The last field leans right, so the electric vector leans left.
	for field, want := range map[string][2]float64{"B3=2": {-share, 0}, "B2=2": {share, 0}, "B2=sqrt(2) B3=sqrt(2) B1=9": {0, share}} {
		var table strings.Builder
		r := radioOf(t, 90, 0, strings.Fields("initial.p=3 initial."+strings.ReplaceAll(field, " ", " initial."))...)
		r.Out, r.Stdout = "-", &table
		fixture.Must(r.Save())
		header, c := fixture.ReadColumns(table.String())
		if last := len(c[0]) - 1; header != "x,y,I,Q,U" || c[0][1] != 0.1875 || c[1][1] != 0.0625 ||
			c[0][last] != 2.9375 || c[1][last] != 4.9375 {
			t.Fatalf("%s, with the second pixel at (%g, %g)", header, c[0][1], c[1][1])
		}
		for i, intensity := range c[2] {
			if !fixture.Near(intensity, 2*3*math.Pow(2, 1.6), 1e-12) || !fixture.Near(c[3][i]/intensity, want[0], 1e-14) ||
				!fixture.Near(c[4][i]/intensity, want[1], 1e-14) {
				t.Fatalf("%s: I, Q and U are %g, %g and %g", field, intensity, c[3][i], c[4][i])
			}
		}
		tick := r.figure(observed(t, r), "").Panels[0].(plot.Map).Strokes[0]
		angle := math.Atan2(tick[0][0]-tick[1][0], tick[1][1]-tick[0][1])
		if !fixture.Near(share*math.Cos(2*angle), want[0], 1e-9) || !fixture.Near(share*math.Sin(2*angle), want[1], 1e-9) {
			t.Errorf("%s: a tick runs from %v to %v", field, tick[0], tick[1])
		}
	}
}

func TestAMovingSlabBrightensAsDopplerToTwoPlusAlpha(t *testing.T) {
	for _, theta := range []float64{0, 20, 90, 150} {
		// The field is across both the flow and the ray, and is 1 in the fluid's frame.
		still := flux(observed(t, radioOf(t, theta, 0, "initial.B2=abs(y - 1.5) < 0.5")))
		moving := flux(observed(t, radioOf(t, theta, 0, "initial.B2=(abs(y - 1.5) < 0.5)/0.28", "initial.v3=0.96*(abs(y - 1.5) < 0.5)")))
		doppler := 0.28 / (1 - 0.96*math.Cos(theta*math.Pi/180))
		if !fixture.Near(moving/still/math.Pow(doppler, 2.6), 1, 1e-12) || !fixture.Near(still, 10, 0.02) {
			t.Errorf("from %g°: the flux goes from %g to %g, with δ = %g", theta, still, moving, doppler)
		}
	}
}

// lopsidedness is the largest difference between a map and its mirror image, over its peak.
func lopsidedness(m *sky) (worst float64) {
	for n := range m.planes[0] {
		mirror := n + m.pixels[0] - 1 - 2*(n%m.pixels[0])
		for k, parity := range []float64{1, 1, -1} {
			worst = max(worst, math.Abs(m.planes[k][n]-parity*m.planes[k][mirror]))
		}
	}
	return worst / floats.Max(m.planes[0])
}

func TestOnlyAHelicalFieldLooksLopsided(t *testing.T) {
	lopsided := func(theta float64, axial string) float64 {
		return lopsidedness(observed(t, radioOf(t, theta, 0, "mesh.cells=[12,12,4]", "mesh.lower=[-1,-1,0]", "mesh.upper=[1,1,3]",
			"initial.rho=1", "initial.v3=0.5", "initial.B1=-y*(hypot(x,y) < 1)", "initial.B2=x*(hypot(x,y) < 1)",
			"initial.B3=(hypot(x,y) < 1)*"+axial)))
	}
	for _, theta := range []float64{90, 30} {
		if toroidal, helical := lopsided(theta, "0"), lopsided(theta, "0.5"); !(toroidal < 1e-13 && helical > 0.2) {
			t.Errorf("from %g°: the halves differ by %g for a toroidal field, and %g for a helical one", theta, toroidal, helical)
		}
	}
}

func TestFluxIsTheSumOverCellsInAnyBands(t *testing.T) {
	for _, view := range [][2]float64{{90, 90}, {180, 0}, {55, 130}} {
		r := radioOf(t, view[0], view[1], "mesh.cells=[8,9,22]", "initial.B1=1", "initial.B3=1", "initial.p=1.5 + noise(1)")
		r.Cuts, r.Pixels = []string{"z=1:"}, 0
		m, s := observed(t, r), fixture.Open(t, r.Paths[0])
		light := m.Emission(new(synchrotron.NewSource(1, r3.Vec{}, r3.Vec{X: 1, Z: 1})))[0]
		if want := light * floats.Sum(fixture.Values(s, "p", r.Cuts...)) * s.Mesh.CellVolume(); !fixture.Near(flux(m)/want, 1, 3e-3) {
			t.Errorf("from %v: the flux is %g, want %g", view, flux(m), want)
		}

		g, _, err := newGlow(&picture.Shot{Snapshot: s, Slice: fixture.Must(reader.NewSlice(s.Mesh, r.Cuts))}, m.Observer, "p")
		fixture.Check(t, err)
		whole := slices.Clone(m.planes[0])
		clear(m.planes[0])
		fixture.Check(t, g.shine(m, 1))
		if gap := floats.Distance(whole, m.planes[0], 1) / floats.Sum(whole); !(gap < 3e-3) {
			t.Errorf("from %v: thin bands change the map by %g", view, gap)
		}
	}
}

func TestImagesThatCannotBeMade(t *testing.T) {
	good := radioOf(t, 60, 10, "initial.B1=1")
	for phrase, change := range map[string]func(*RadioMap){
		"from 0 to 180":         func(r *RadioMap) { r.Theta = 181 },
		"has a positive one":    func(r *RadioMap) { r.Alpha = -0.7 },
		"--beam NaN":            func(r *RadioMap) { r.Beam = math.NaN() },
		"only 6.164 across":     func(r *RadioMap) { r.Beam = 7 },
		"--pixels -1":           func(r *RadioMap) { r.Pixels = -1 },
		".fits, .csv":           func(r *RadioMap) { r.Out = "map.jpg" },
		"unknown name jet":      func(r *RadioMap) { r.Electrons = "p*jet" },
		"sqrt(1 - z) is NaN at": func(r *RadioMap) { r.Electrons = "sqrt(1 - z)" },
		"overflows":             func(r *RadioMap) { r.Electrons = "1e308" },
		"2D mesh or slice":      func(r *RadioMap) { r.Cuts = []string{"z"} },
	} {
		r := good
		change(&r)
		_, err := r.Save()
		fixture.ExpectError(t, err, phrase)
	}
	for electrons, phrase := range map[string]string{"0": "dark", "z - 1": "down to -0.5"} {
		r, warnings := good, ""
		r.Electrons, r.Log, r.Beam, r.Warn = electrons, true, 0.5, func(message string) { warnings += message }
		if path := fixture.Must(r.Save()); filepath.Base(path) != "snap_00000_image_60_10.png" || !strings.Contains(warnings, phrase) {
			t.Errorf("%s: wrote %s, and warned %q", electrons, path, warnings)
		}
	}
}
