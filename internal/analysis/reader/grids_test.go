package reader_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/reader"
	"rmhd/io/casefile"
)

// largestGap returns the largest difference between two fields of a snapshot.
func largestGap(s *reader.Snapshot, a, b string) float64 {
	return floats.Distance(fixture.Values(s, a), fixture.Values(s, b), math.Inf(1))
}

func TestTaubMathewsGasInSigmaAndMach(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Case(fixture.Initial("rho=10^(3*y - 4); v1=0.6; B1=2; dye=x",
		"physics.eos=taub-mathews", "physics.tracers=dye")...))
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
		"cylindrical": {fixture.Cylinder, fixture.Initial("B1=r*sin(z); B2=sin(r)*z; B3=cos(r)", "mesh.map.x=sinh(2*s)"), "[%d,1,%[1]d]",
			[3]string{"-sin(r)", "r*cos(z) + sin(r)", "z*(cos(r) + sin(r)/r)"}},
		"spherical": {fixture.Ball, fixture.Initial("B1=r*cos(theta); B2=r^2*sin(theta); B3=sin(r)*sin(theta)", "mesh.map.y=s + s^2/2"),
			"[%d,%[1]d]",
			[3]string{"2*sin(r)/r*cos(theta)", "-(cos(r) + sin(r)/r)*sin(theta)", "(3*r + 1)*sin(theta)"}},
		"periodic": {fixture.Case, fixture.Initial("B3=sin(pi*x)", "boundary.x=periodic", "mesh.map.x=s + sin(2*pi*s)/20"), "[%d,%[1]d]",
			[3]string{"0*x", "-pi*cos(pi*x)", "0*x"}},
	} {
		var errors [2]float64
		for i, cells := range []int{24, 48} {
			s := fixture.Snapshot(t, c.run(append(c.keys, "mesh.cells="+fmt.Sprintf(c.size, cells))...))
			for k, want := range c.want {
				errors[i] = max(errors[i], largestGap(s, reader.Components("current")[k], want))
			}
		}
		if order := math.Log2(errors[0] / errors[1]); !(order > 3.5 && errors[1] < 2e-4) {
			t.Errorf("%s: the errors are %g, of order %.2f", name, errors, order)
		}
	}
}

func TestSlicesTakeTrueCoordinates(t *testing.T) {
	s := fixture.Snapshot(t, fixture.Ball("mesh.lower=[0.1,0]", "mesh.upper=[10,\"pi\"]",
		"mesh.cells=[40,9]", "mesh.map.x=log", "boundary.x=outflow"))
	for cut, want := range map[string]int{"r=0.1": 0, "r=0.999": 19, "r=1": 20, "r": 34, "x=10": 39} {
		if got := fixture.Must(reader.NewSlice(s.Mesh, []string{cut})).Box.Start[0]; got != want {
			t.Errorf("%s keeps cell %d, want %d", cut, got, want)
		}
	}
	_, err := reader.NewSlice(s.Mesh, []string{"r=10.1"})
	fixture.ExpectError(t, err, "r runs from 0.1 to 10")
	for _, text := range []string{"theta", "p*sin(theta)"} {
		_, err = fixture.Snapshot(t, fixture.Cylinder()).Field(text)
		fixture.ExpectError(t, err, "its coordinates are r, phi and z")
	}
}

// A symmetric flow, of which the run holds one half, must unfold to the whole.
func TestUnfoldingGivesTheWholeFlow(t *testing.T) {
	across := fixture.Initial("p=2 + cos(z); v1=0.1*r; v2=0.02*r*z^2; v3=0.1*z; B1=r*z; B2=r*z^3; B3=1 + r*z^2")
	along := fixture.Initial("rho=1 + x^2; v1=0.1*x; v2=0.1*y; B1=x*y^2; B2=x^2; B3=1", "scheme.name=ES5")
	north := fixture.Initial("v1=0.1*r; v2=0.1*sin(2*theta); B1=r*cos(theta); B2=sin(theta); B3=sin(2*theta)")
	for name, pair := range map[string][2]*casefile.Case{
		"equator": {fixture.Cylinder(append(across, `boundary.z=["equator","outflow"]`, "mesh.map.z=sinh(s)")...),
			fixture.Cylinder(append(across, "mesh.cells=[24,1,60]", "mesh.lower=[0,0,-3]", "mesh.map.z=sinh(2*s - 1)")...)},
		"wall": {fixture.Case(append(along, `boundary.x="reflect"`)...),
			fixture.Case(append(along, `boundary.x="reflect"`, "mesh.cells=[16,6]", "mesh.lower=[-2,0]")...)},
		"north": {fixture.Ball(append(north, "mesh.cells=[28,13]", `mesh.upper=[2,"pi/2"]`, `boundary.y=["axis","equator"]`)...),
			fixture.Ball(north...)},
	} {
		half, whole := fixture.Snapshot(t, pair[0]), fixture.Snapshot(t, pair[1])
		fixture.Check(t, half.Unfold(fixture.Must(reader.ParseMirrors("all"))))
		names := append(reader.PrimitiveNames(), "x + y + z", "v1*B1", "current", "vorticity2")
		if name == "wall" { // that of CT5 lies at a corner, which a mirror moves
			names = append(names, "divb")
		}
		for _, field := range names {
			if gap := floats.Distance(fixture.Values(half, field), fixture.Values(whole, field), math.Inf(1)); !(gap < 1e-9) {
				t.Errorf("%s: %s is off by %g", name, field, gap)
			}
		}
	}
}

func TestLargeBoxesAreSolvedInParts(t *testing.T) {
	run := fixture.Case("mesh.cells=[1500,700]").Problem
	whole, most := decomp.Block{Size: run.Mesh.Cells}, 0
	got := fixture.Must(reader.InWindows(run, func(box decomp.Block, dst []float64) error {
		most = max(most, box.CellCount())
		for offset, cell := range reader.Cells(box) {
			dst[offset] = float64(reader.OffsetIn(whole, cell))
		}
		return nil
	}).All(whole))
	if !slices.Equal(got, floats.Span(make([]float64, len(got)), 0, float64(len(got)-1))) || most > 2*reader.BandCells {
		t.Errorf("the parts, of up to %d cells, do not make the whole", most)
	}
}

func TestComponentsGoByTheirCoordinates(t *testing.T) {
	keys := fixture.Initial("v1=0.1; v2=0.2; v3=0.3; B1=1; B2=2; B3=3")
	tube, sphere := fixture.Snapshot(t, fixture.Cylinder(keys...)), fixture.Snapshot(t, fixture.Ball(keys...))
	if largestGap(tube, "Bphi", "B2")+largestGap(tube, "vr*Bz", "v1*B3")+largestGap(sphere,
		"bphi", "B3")+largestGap(sphere, "2*vtheta", "2*v2") != 0 {
		t.Error("a component has the wrong name")
	}
	_, err := tube.Field("uz")
	fixture.ExpectError(t, err, "lorentz*v3")
}
