package diff

import (
	"fmt"
	"math"
	"testing"

	"rmhd/internal/analysis/fixture"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

func difference(t *testing.T, a, b *casefile.Case, name string) Difference {
	t.Helper()
	return fixture.Must(Compare(fixture.Snapshot(t, a), fixture.Snapshot(t, b), []string{name})).Fields[0]
}

func TestNormsOfOneChangedCell(t *testing.T) {
	got := difference(t, fixture.Case("initial.p=2"), fixture.Case("initial.p=x == 0.625 && y == 2.25 ? 8 : 2"), "p")
	want := Difference{Field: "p", L1: 6.0 / 48, L2: 6 / math.Sqrt(48), Max: 6, At: [3]float64{0.625, 2.25}, Scale: 8}
	if got != want || got.Relative().Max != 0.75 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestNaNDiffersFromANumberButNotFromNaN(t *testing.T) {
	var d Difference
	if d.add(math.NaN(), math.NaN(), 1); d.Max != 0 {
		t.Errorf("NaN against NaN gives %v", d.Max)
	}
	d.add(math.NaN(), 1, 1)
	if d.add(1, 5, 1); !math.IsNaN(d.Max) || !math.IsNaN(d.L1) || !math.IsNaN(d.L2) {
		t.Errorf("NaN against 1 gives %+v", d)
	}
}

func TestNestedMeshesAgreeOnAPolynomial(t *testing.T) {
	const polynomial = "initial.p=1 + x^7 + x*y^3*z^2 + (z/5)^6"
	for _, cells := range []string{"[8,12,10]", "[12,6,15]", "[16,18,30]"} {
		d := difference(t, fixture.Solid(polynomial, "mesh.cells="+cells), fixture.Solid(polynomial), "p").Relative()
		if !(d.Max < 1e-14) {
			t.Errorf("%s cells differ from [4,6,5] by %g", cells, d.Max)
		}
	}
	if d := difference(t, fixture.Case("initial.p=0.1", "mesh.cells=[16,6]"),
		fixture.Case("initial.p=0.1", "mesh.cells=[8,12]"), "p"); d.Max != 0 {
		t.Errorf("a constant differs by %g", d.Max)
	}
}

func TestPeriodicInterpolationHasOrderEight(t *testing.T) {
	wave := func(n int) *casefile.Case {
		return fixture.Case("boundary.x=periodic", "initial.p=2 + sin(pi*x + 1)", fmt.Sprintf("mesh.cells=[%d,6]", n))
	}
	coarse, fine := difference(t, wave(8), wave(16), "p").L2, difference(t, wave(16), wave(32), "p").L2
	if order := math.Log2(coarse / fine); !(math.Abs(order-8) <= 0.1) {
		t.Errorf("order %.2f, from %g and %g", order, coarse, fine)
	}
}

func TestSnapshotsThatCannotBeCompared(t *testing.T) {
	base := fixture.Snapshot(t, fixture.Case(`output.fields=["rho"]`))
	for phrase, other := range map[string]*casefile.Case{
		"along x":          fixture.Case("mesh.cells=[12,6]"),
		"along z":          fixture.Solid("mesh.cells=[8,6,4]"),
		"domains differ":   fixture.Case("mesh.upper=[2,4]"),
		"no field is in b": fixture.Case(`output.fields=["p"]`),
	} {
		_, err := Compare(base, fixture.Snapshot(t, other), nil)
		fixture.ExpectError(t, err, phrase)
	}
}

func TestDifferencesAreMeansOverTheVolume(t *testing.T) {
	// The inner half of the radius is a quarter of a cylinder. A cone of 60° is a quarter of a ball.
	if d := difference(t, fixture.Cylinder("initial.p=1 + 2*(r < 1)"), fixture.Cylinder(), "p"); !fixture.Near(d.L1, 0.5, 1e-14) ||
		!fixture.Near(d.L2, 1, 1e-14) {
		t.Errorf("cylinder: %+v", d)
	}
	if d := difference(t, fixture.Ball("mesh.cells=[8,9]", "initial.p=1 + (r < 1 && theta < pi/3)"),
		fixture.Ball("mesh.cells=[8,9]"), "p"); !fixture.Near(d.L1, 1.0/32, 1e-14) {
		t.Errorf("ball: %+v", d)
	}
	const polynomial = "initial.p=1 + r^7 + r*z^5"
	coarse := fixture.Cylinder(polynomial, "mesh.map.x=sinh(2*s)")
	for _, other := range []*casefile.Case{fixture.Cylinder(polynomial),
		fixture.Cylinder(polynomial, "mesh.cells=[37,1,60]", "mesh.map.x=exp(s)", "mesh.map.z=s + s^2")} {
		if d, back := difference(t, coarse, other, "p"), difference(t, other, coarse, "p"); !(d.Relative().Max < 1e-13) || d != back {
			t.Errorf("other stretches give %+v, and the other way round %+v", d, back)
		}
	}
	_, err := Compare(fixture.Snapshot(t, fixture.Ball()), fixture.Snapshot(t, fixture.Case("mesh.cells=[28,26]")), nil)
	fixture.ExpectError(t, err, "is spherical, and")
}

func TestViewsAreComparedLikeSnapshots(t *testing.T) {
	folder := snapshot.Folder{Dir: fixture.ViewRun(t), View: "mid"}
	if got := fixture.Must(Compare(fixture.Open(t, folder.Path(1)), fixture.Open(t, folder.Path(2)), nil)).Fields[0].L1; got != 1 {
		t.Errorf("the second view is %g below the third, want 1", got)
	}
}
