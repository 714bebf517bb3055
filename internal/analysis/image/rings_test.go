package image

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/casefile"
)

// seen maps a case's initial state with α = 0.6, as the command does.
func seen(t *testing.T, c *casefile.Case, theta, phi float64, electrons string, cuts ...string) *sky {
	t.Helper()
	p := picture.Request{Mirror: "equator", Cuts: cuts, Warn: func(message string) { t.Error("warning:", message) }}
	p.Labels = []string{""}
	shots := fixture.Must(p.Open([]string{fixture.Snapshot(t, c).Path}))
	defer func() { fixture.Check(t, shots.Close()) }()
	return fixture.Must(RadioMap{Request: p, Theta: theta, Phi: phi, Alpha: 0.6, Electrons: electrons, Pixels: 32}.observe(shots[0]))
}

const axialInBall = "B1=cos(theta); B2=-sin(theta)"

func TestUniformBodiesOfRevolution(t *testing.T) {
	const share = (0.6 + 1) / (0.6 + 5.0/3)
	sin, cos := math.Sincos(50 * math.Pi / 180)
	moving := fixture.Initial("B3=1; v3=0.96", "mesh.cells=[6,1,4]", "mesh.map.x=sinh(s)")
	// Along the flow B is the same in both frames, and aberration turns sin θ into δ sin θ.
	doppler := 0.28 / (1 - 0.96*cos)
	sector := []string{"mesh.cells=[4,40]", "mesh.lower=[1,0.5]", "mesh.upper=[2,2]", "boundary.x=outflow", "boundary.y=outflow"}
	for name, body := range map[string]struct {
		run           *casefile.Case
		volume, boost float64
	}{
		"moving cylinder": {fixture.Cylinder(moving...), 12 * math.Pi, math.Pow(doppler, 2.6) * math.Pow(doppler, 1.6)},
		"tube above an equator": {fixture.Cylinder("initial.B3=1", "mesh.cells=[3,1,3]", "mesh.lower=[1,0,0]",
			"boundary.x=outflow", `boundary.z=["equator","outflow"]`), 18 * math.Pi, 1},
		"ball":   {fixture.Ball(fixture.Initial(axialInBall, "mesh.cells=[4,70]")...), 32 * math.Pi / 3, 1},
		"sector": {fixture.Ball(fixture.Initial(axialInBall, sector...)...), 14 * math.Pi / 3 * (math.Cos(0.5) - math.Cos(2)), 1},
	} {
		m := seen(t, body.run, 50, 77, "1")
		if want := body.volume * body.boost * math.Pow(sin, 1.6); !fixture.Near(flux(m)/want, 1, 2e-3) {
			t.Errorf("%s: the flux is %g, want %g", name, flux(m), want)
		}
		if total := floats.Sum(m.planes[0]); !fixture.Near(floats.Sum(m.planes[1])/total, -share, 1e-3) ||
			!fixture.Near(floats.Norm(m.planes[2], 1)/total, 0, 1e-3) {
			t.Errorf("%s: Q/I is %g, want %g", name, floats.Sum(m.planes[1])/total, -share)
		}
	}
}

// Nearly all the light of this wind comes from within one pixel.
func TestASmallCoreKeepsItsFlux(t *testing.T) {
	wind := fixture.Ball("mesh.cells=[200,1]", "mesh.lower=[1e-3,0]", "mesh.map.x=log", "boundary.x=outflow", "initial.B1=1")
	// Round a sphere, a radial field has the mean sin^1.6 θ = √π Γ(1.8)/(2 Γ(2.3)).
	want := 4 * math.Pi * (1e3 - 0.5) * math.Sqrt(math.Pi) * math.Gamma(1.8) / (2 * math.Gamma(2.3))
	if got := flux(seen(t, wind, 30, 0, "r^-4")); !fixture.Near(got/want, 1, 0.01) {
		t.Errorf("the flux is %g, want %g", got, want)
	}
}

func TestOneFlowOnFourMeshes(t *testing.T) { compareMeshes(t, 35) }

// compareMeshes looks at a twisted, spinning and widening jet, which must be the same on every mesh.
func compareMeshes(t *testing.T, theta float64) {
	t.Helper()
	const electrons = "exp(-3*R^2 - 2*(Z - 0.2)^2)"
	in := func(text string, names ...string) string { return strings.NewReplacer(names...).Replace(text) }
	flow := func(names ...string) (vectors [2][3]string) {
		for i, text := range [2]string{"0.1*R;0.15*R;0.6", "0.3*R*Z;R;0.5"} {
			vectors[i] = [3]string(strings.Split(in(text, names...), ";"))
		}
		return vectors
	}
	keys := func(turn [3]string, names ...string) (list []string) {
		for i, vector := range flow(names...) {
			for k, text := range turn {
				list = append(list, "initial."+reader.Components("vB"[i : i+1])[k]+"="+in(text, "OUT", vector[0], "ROUND", vector[1], "UP", vector[2]))
			}
		}
		return append(list, "initial.p="+in(electrons, names...))
	}
	flat := keys([3]string{"(OUT*x - ROUND*y)/hypot(x,y)", "(OUT*y + ROUND*x)/hypot(x,y)", "UP"}, "R", "hypot(x,y)", "Z", "z")
	flat = append(flat, "mesh.cells=[48,48,48]", "mesh.lower=[-2,-2,-2]", "mesh.upper=[2,2,2]", "initial.rho=1")
	rings := keys([3]string{"OUT", "ROUND", "UP"}, "R", "r", "Z", "z")
	shells := keys([3]string{"OUT*sin(theta) + UP*cos(theta)", "OUT*cos(theta) - UP*sin(theta)", "ROUND"},
		"R", "(r*sin(theta))", "Z", "(r*cos(theta))")

	want := seen(t, fixture.Solid(flat...), theta, 0, "p")
	for name, c := range map[string]*casefile.Case{
		"stretched": fixture.Solid(append(flat, "mesh.map.x=sinh(4*s - 2)", "mesh.map.z=sinh(2*s - 1)")...),
		"cylindrical": fixture.Cylinder(append(rings, "mesh.cells=[24,1,48]", "mesh.lower=[0,0,-2]",
			"mesh.upper=[2,0,2]", "mesh.map.x=sinh(2*s)")...),
		"spherical": fixture.Ball(append(shells, "mesh.cells=[28,48]")...),
	} {
		got, gap := seen(t, c, theta, 0, "p"), 0.0
		for k, plane := range want.planes {
			if theta == 90 { // all these meshes then have the same outline, and so the same pixels
				gap = max(gap, floats.Distance(got.planes[k], plane, math.Inf(1))/floats.Max(want.planes[0]))
			}
			a, b := moments(got, k), moments(want, k)
			gap = max(gap, floats.Distance(a[:], b[:], math.Inf(1))/flux(want))
		}
		if !(gap < 0.01) {
			t.Errorf("%s from %g° differs by %g", name, theta, gap)
		}
	}
}

// moments returns the integrals of a Stokes parameter times 1, x, y and xy.
func moments(m *sky, plane int) (sums [4]float64) {
	for n, value := range m.planes[plane] {
		x, y := m.center(0, n%m.pixels[0]), m.center(1, n/m.pixels[0])
		floats.AddScaled(sums[:], value*m.pitch*m.pitch, []float64{1, x, y, x * y})
	}
	return sums
}

func TestAnAxisymmetricToroidalFieldLooksSymmetric(t *testing.T) {
	lopsided := func(axial string) float64 {
		return lopsidedness(seen(t, fixture.Cylinder("mesh.cells=[8,1,4]", "initial.v3=0.5", "initial.B2=r", "initial.B3="+axial), 60, 0, "p"))
	}
	if toroidal, helical := lopsided("0"), lopsided("0.5"); !(toroidal < 1e-10 && helical > 0.2) {
		t.Errorf("the halves differ by %g for a toroidal field, and %g for a helical one", toroidal, helical)
	}
}
