package analysis

import (
	"fmt"
	"math"
	"testing"

	"rmhd/io/casefile"
)

func difference(t *testing.T, a, b *casefile.Case, name string) Difference {
	t.Helper()
	return must(Compare(formulaSnapshot(t, a), formulaSnapshot(t, b), []string{name})).Fields[0]
}

func TestNormsOfOneChangedCell(t *testing.T) {
	got := difference(t, newCase("initial.p=2"), newCase("initial.p=x == 0.625 && y == 2.25 ? 8 : 2"), "p")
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
		d := difference(t, solid(polynomial, "mesh.cells="+cells), solid(polynomial), "p").Relative()
		if !(d.Max < 1e-14) {
			t.Errorf("%s cells differ from [4,6,5] by %g", cells, d.Max)
		}
	}
	if d := difference(t, newCase("initial.p=0.1", "mesh.cells=[16,6]"), newCase("initial.p=0.1", "mesh.cells=[8,12]"), "p"); d.Max != 0 {
		t.Errorf("a constant differs by %g", d.Max)
	}
}

func TestPeriodicInterpolationHasOrderEight(t *testing.T) {
	wave := func(n int) *casefile.Case {
		return newCase("boundary.x=periodic", "initial.p=2 + sin(pi*x + 1)", fmt.Sprintf("mesh.cells=[%d,6]", n))
	}
	coarse, fine := difference(t, wave(8), wave(16), "p").L2, difference(t, wave(16), wave(32), "p").L2
	if order := math.Log2(coarse / fine); !(math.Abs(order-8) <= 0.1) {
		t.Errorf("order %.2f, from %g and %g", order, coarse, fine)
	}
}

func TestSnapshotsThatCannotBeCompared(t *testing.T) {
	base := formulaSnapshot(t, newCase(`output.fields=["rho"]`))
	for phrase, other := range map[string]*casefile.Case{
		"along x":          newCase("mesh.cells=[12,6]"),
		"along z":          solid("mesh.cells=[8,6,4]"),
		"domains differ":   newCase("mesh.upper=[2,4]"),
		"no field is in b": newCase(`output.fields=["p"]`),
	} {
		_, err := Compare(base, formulaSnapshot(t, other), nil)
		expectError(t, err, phrase)
	}
}
