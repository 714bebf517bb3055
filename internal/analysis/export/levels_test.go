package export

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
)

func exported(t *testing.T, s *reader.Snapshot, names string, cuts ...string) (header string, columns [][]float64) {
	t.Helper()
	var text strings.Builder
	fixture.Check(t, fixture.Must(NewTable(s, strings.Fields(names), cuts)).WriteCSV(&text))
	return fixture.ReadColumns(text.String())
}

func TestUncoveredCellsFillTheirSliceOnce(t *testing.T) {
	c := fixture.Solid("mesh.cells=[16,16,16]", "mesh.upper=[2,2,2]", "initial.rho=1 + x + 10*y + 100*z")
	s := fixture.Refined(t, c, func(middle decomp.Site, _ float64) bool {
		return middle.Level < 12 && fixture.Near(middle.X, 0.7, math.Ldexp(0.5, -middle.Level)) &&
			fixture.Near(middle.Y, 0.9, math.Ldexp(0.5, -middle.Level)) && fixture.Near(middle.Z, 1.1, math.Ldexp(0.5, -middle.Level))
	})
	for fixed, cuts := range [][]string{nil, {"z=1.1"}, {"y=0.9", "z=1.1"}} {
		header, c := exported(t, s, "rho", cuts...)
		var measure float64
		for i, level := range c[4] {
			width := math.Ldexp(0.125, -int(level))
			measure += math.Pow(width, float64(3-fixed))
			if c[3][i] != 1+c[0][i]+10*c[1][i]+100*c[2][i] || fixed > 0 && !fixture.Near(c[2][i], 1.1, width/2) {
				t.Fatalf("%v: rho is %v at (%v, %v, %v)", cuts, c[3][i], c[0][i], c[1][i], c[2][i])
			}
		}
		if header != "x,y,z,rho,level" || !fixture.Near(measure, math.Ldexp(8, -fixed), 1e-12) || floats.Max(c[4]) != 12 {
			t.Errorf("%v: the rows of %s fill %v", cuts, header, measure)
		}
		if fixed == 2 && !slices.IsSorted(c[0]) {
			t.Errorf("a line runs along %v", c[0])
		}
	}
}

func TestRangesAndLevelsOfARefinedTable(t *testing.T) {
	s := fixture.Refined(t, fixture.Case("mesh.cells=[32,32]"), fixture.Around(2, 1, 1))
	_, line := exported(t, s, "rho", "y=1")
	for _, ends := range [][2]float64{{0.095, 1.003}, {0.99, 1.02}, {0.5, 1.9}} {
		want := slices.DeleteFunc(slices.Clone(line[0]), func(x float64) bool { return x < ends[0] || x > ends[1] })
		if header, c := exported(t, s, "level rho", "y=1", fmt.Sprintf("x=%v:%v", ends[0], ends[1])); header != "x,y,level,rho" || !slices.Equal(c[0], want) {
			t.Errorf("%v keeps %v of %s, want %v", ends, c[0], header, want)
		}
	}
	fixture.Check(t, reader.ChooseLevel(new(1), s))
	header, c := exported(t, s, "rho")
	for i, rho := range c[2] {
		if header != "x,y,rho" || len(c[2]) != 64*64 || c[0][i] != (float64(i%64)+0.5)/32 || !fixture.Near(rho, 1+c[0][i]+10*c[1][i], 1e-13) {
			t.Fatalf("row %d of %s has %v at (%v, %v)", i, header, rho, c[0][i], c[1][i])
		}
	}
}
