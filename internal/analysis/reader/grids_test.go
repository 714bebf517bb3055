package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/plot"
)

// largestGap returns the largest difference between two fields of a snapshot.
func largestGap(s *Snapshot, a, b string) float64 {
	return floats.Distance(values(s, a), values(s, b), math.Inf(1))
}

func TestTaubMathewsGasInSigmaAndMach(t *testing.T) {
	s := formulaSnapshot(t, newCase(initial("rho=10^(3*y - 4); v1=0.6; B1=2; dye=x", "physics.eos=taub-mathews", "physics.tracers=dye")...))
	// Mignone, Plewa and Bodo (2005) give h and the speed of sound.
	const h = "(2.5*p/rho + sqrt(2.25*(p/rho)^2 + 1))"
	sound := strings.ReplaceAll("(p/rho/(3*H)*(5*H - 8*p/rho)/(H - p/rho))", "H", h)
	for name, want := range map[string]string{"sigma": "4/(rho*" + h + ")", "mach": "0.75*sqrt(1/" + sound + " - 1)", "p*dye": "x"} {
		if gap := largestGap(s, name+"/("+want+")", "1 + 0*p"); !(gap < 1e-13) {
			t.Errorf("%s is off by %g", name, gap)
		}
	}
}

func TestCurlsOnCurvedAndStretchedMeshes(t *testing.T) {
	for name, c := range map[string]struct {
		run  func(...string) *casefile.Case
		keys []string
		size string
		want [3]string
	}{
		"cylindrical": {cylinder, initial("B1=r*sin(z); B2=sin(r)*z; B3=cos(r)", "mesh.map.x=sinh(2*s)"), "[%d,1,%[1]d]",
			[3]string{"-sin(r)", "r*cos(z) + sin(r)", "z*(cos(r) + sin(r)/r)"}},
		"spherical": {ball, initial("B1=r*cos(theta); B2=r^2*sin(theta); B3=sin(r)*sin(theta)", "mesh.map.y=s + s^2/2"), "[%d,%[1]d]",
			[3]string{"2*sin(r)/r*cos(theta)", "-(cos(r) + sin(r)/r)*sin(theta)", "(3*r + 1)*sin(theta)"}},
		"periodic": {newCase, initial("B3=sin(pi*x)", "boundary.x=periodic", "mesh.map.x=s + sin(2*pi*s)/20"), "[%d,%[1]d]",
			[3]string{"0*x", "-pi*cos(pi*x)", "0*x"}},
	} {
		var errors [2]float64
		for i, cells := range []int{24, 48} {
			s := formulaSnapshot(t, c.run(append(c.keys, "mesh.cells="+fmt.Sprintf(c.size, cells))...))
			for k, want := range c.want {
				errors[i] = max(errors[i], largestGap(s, components("current")[k], want))
			}
		}
		if order := math.Log2(errors[0] / errors[1]); !(order > 3.5 && errors[1] < 2e-4) {
			t.Errorf("%s: the errors are %g, of order %.2f", name, errors, order)
		}
	}
}

func TestSlicesAndTablesTakeTrueCoordinates(t *testing.T) {
	s := formulaSnapshot(t, ball("mesh.lower=[0.1,0]", "mesh.upper=[10,\"pi\"]", "mesh.cells=[40,9]", "mesh.map.x=log", "boundary.x=outflow"))
	var text strings.Builder
	check(t, must(s.Table([]string{"r*sin(theta)"}, []string{"r=1:", "theta=pi/2"})).WriteCSV(&text))
	header, c := readColumns(text.String())
	if header != "x,y,r*sin(theta)" || len(c[0]) != 20 {
		t.Fatalf("%d rows of %s", len(c[0]), header)
	}
	for i, r := range c[0] {
		if want := math.Pow(10, (float64(i)+0.5)/20); !near(r, want, 1e-13) || !near(c[2][i], want, 1e-13) {
			t.Errorf("row %d has r = %v and %v, want %v", i, r, c[2][i], want)
		}
	}
	for cut, want := range map[string]int{"r=0.1": 0, "r=0.999": 19, "r=1": 20, "r": 34, "x=10": 39} {
		if got := must(newView(s.Mesh, []string{cut})).box.Start[0]; got != want {
			t.Errorf("%s keeps cell %d, want %d", cut, got, want)
		}
	}
	_, err := newView(s.Mesh, []string{"r=10.1"})
	expectError(t, err, "r runs from 0.1 to 10")
	for _, text := range []string{"theta", "p*sin(theta)"} {
		_, err = formulaSnapshot(t, cylinder()).field(text)
		expectError(t, err, "its coordinates are r, phi and z")
	}
}

func TestDifferencesAreMeansOverTheVolume(t *testing.T) {
	// The inner half of the radius is a quarter of a cylinder. A cone of 60° is a quarter of a ball.
	if d := difference(t, cylinder("initial.p=1 + 2*(r < 1)"), cylinder(), "p"); !near(d.L1, 0.5, 1e-14) || !near(d.L2, 1, 1e-14) {
		t.Errorf("cylinder: %+v", d)
	}
	if d := difference(t, ball("mesh.cells=[8,9]", "initial.p=1 + (r < 1 && theta < pi/3)"), ball("mesh.cells=[8,9]"), "p"); !near(d.L1, 1.0/32, 1e-14) {
		t.Errorf("ball: %+v", d)
	}
	const polynomial = "initial.p=1 + r^7 + r*z^5"
	coarse := cylinder(polynomial, "mesh.map.x=sinh(2*s)")
	for _, other := range []*casefile.Case{cylinder(polynomial), cylinder(polynomial, "mesh.cells=[37,1,60]", "mesh.map.x=exp(s)", "mesh.map.z=s + s^2")} {
		if d, back := difference(t, coarse, other, "p"), difference(t, other, coarse, "p"); !(d.Relative().Max < 1e-13) || d != back {
			t.Errorf("other stretches give %+v, and the other way round %+v", d, back)
		}
	}
	_, err := Compare(formulaSnapshot(t, ball()), formulaSnapshot(t, newCase("mesh.cells=[28,26]")), nil)
	expectError(t, err, "is spherical, and")
}

// A symmetric flow, of which the run holds one half, must unfold to the whole.
func TestUnfoldingGivesTheWholeFlow(t *testing.T) {
	across := initial("p=2 + cos(z); v1=0.1*r; v2=0.02*r*z^2; v3=0.1*z; B1=r*z; B2=r*z^3; B3=1 + r*z^2")
	along := initial("rho=1 + x^2; v1=0.1*x; v2=0.1*y; B1=x*y^2; B2=x^2; B3=1", "scheme.name=ES5")
	north := initial("v1=0.1*r; v2=0.1*sin(2*theta); B1=r*cos(theta); B2=sin(theta); B3=sin(2*theta)")
	for name, pair := range map[string][2]*casefile.Case{
		"equator": {cylinder(append(across, `boundary.z=["equator","outflow"]`, "mesh.map.z=sinh(s)")...),
			cylinder(append(across, "mesh.cells=[24,1,60]", "mesh.lower=[0,0,-3]", "mesh.map.z=sinh(2*s - 1)")...)},
		"wall":  {newCase(append(along, `boundary.x="reflect"`)...), newCase(append(along, `boundary.x="reflect"`, "mesh.cells=[16,6]", "mesh.lower=[-2,0]")...)},
		"north": {ball(append(north, "mesh.cells=[28,13]", `mesh.upper=[2,"pi/2"]`, `boundary.y=["axis","equator"]`)...), ball(north...)},
	} {
		half, whole := formulaSnapshot(t, pair[0]), formulaSnapshot(t, pair[1])
		check(t, half.unfold(must(parseMirrors("all"))))
		names := append(primitiveNames(), "x + y + z", "v1*B1", "current", "vorticity2")
		if name == "wall" { // that of CT5 lies at a corner, which a mirror moves
			names = append(names, "divb")
		}
		for _, field := range names {
			if gap := floats.Distance(values(half, field), values(whole, field), math.Inf(1)); !(gap < 1e-9) {
				t.Errorf("%s: %s is off by %g", name, field, gap)
			}
		}
	}
}

func TestMapsHaveTheShapeOfTheMesh(t *testing.T) {
	jet := formulaRun(t, cylinder("mesh.map.x=sinh(2*s)", `boundary.z=["equator","outflow"]`), 0)
	m := figureOf(t, Picture{Mirror: "all"}, jet).Panels[0].(plot.Map)
	if g := m.Grid; m.XLabel != "r" || m.YLabel != "z" || !g.Mirror || g.Polar || g.Lower[1] != -3 || !near(g.Faces[0][12], 2*math.Sinh(1)/math.Sinh(2), 1e-14) {
		t.Errorf("cylinder: %+v", m)
	}
	if g := figureOf(t, Picture{Mirror: "axis"}, jet).Panels[0].(plot.Map).Grid; !g.Mirror || g.Lower[1] != 0 {
		t.Errorf("in the axis alone: %+v", g)
	}
	if m := figureOf(t, Picture{}, formulaRun(t, ball(), 0)).Panels[0].(plot.Map); m.XLabel != "r sin θ" || !m.Grid.Polar || m.Grid.Mirror {
		t.Errorf("ball: %+v", m)
	}
	// A spherical blast is no shock tube, so it has no exact curve.
	line := ball("mesh.cells=[40,1]", "mesh.lower=[0.05,0]", "mesh.map.x=log", "boundary.x=outflow", "initial.p=r < 1 ? 2 : 1")
	if g := figureOf(t, Picture{}, formulaRun(t, line, 0.1)).Panels[0].(plot.Graph); g.X.Label != "r" || !g.X.Log || len(g.Curves) != 1 {
		t.Errorf("line: %+v with %d curves", g.X, len(g.Curves))
	}
	for phrase, mirror := range map[string]string{"finds no symmetry": "all", "choose from all": "left"} {
		_, err := Picture{Paths: []string{formulaRun(t, newCase(), 0)}, Mirror: mirror, Warn: ignore}.Save()
		expectError(t, err, phrase)
	}
}

func TestSpectrumNeedsAUniformMesh(t *testing.T) {
	for phrase, c := range map[string]*casefile.Case{
		"is cylindrical":       cylinder("boundary.z=periodic"),
		"is stretched along x": newCase("boundary.x=periodic", "boundary.y=periodic", "mesh.map.x=s + sin(2*pi*s)/50"),
	} {
		_, err := Spectra{Picture: Picture{Paths: []string{formulaRun(t, c, 0)}, Warn: ignore}, Slope: "none"}.Save()
		expectError(t, err, phrase)
	}
}

func TestLargeBoxesAreSolvedInParts(t *testing.T) {
	run := newCase("mesh.cells=[1500,700]").Problem
	whole, largest := decomp.Block{Size: run.Mesh.Cells}, 0
	got := must(inWindows(run, func(box decomp.Block, dst []float64) error {
		largest = max(largest, box.CellCount())
		for offset, cell := range cellsOf(box) {
			dst[offset] = float64(offsetIn(whole, cell))
		}
		return nil
	}).all(whole))
	if !slices.Equal(got, wholeNumbers(len(got))) || largest > 2*bandCells {
		t.Errorf("the parts, of up to %d cells, do not make the whole", largest)
	}
}

func TestComponentsGoByTheirCoordinates(t *testing.T) {
	keys := initial("v1=0.1; v2=0.2; v3=0.3; B1=1; B2=2; B3=3")
	tube, sphere := formulaSnapshot(t, cylinder(keys...)), formulaSnapshot(t, ball(keys...))
	if largestGap(tube, "Bphi", "B2")+largestGap(tube, "vr*Bz", "v1*B3")+largestGap(sphere, "bphi", "B3")+largestGap(sphere, "2*vtheta", "2*v2") != 0 {
		t.Error("a component has the wrong name")
	}
	_, err := tube.field("uz")
	expectError(t, err, "lorentz*v3")
}
