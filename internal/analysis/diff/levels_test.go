package diff

import (
	"testing"

	"rmhd/decomp"
	"rmhd/internal/analysis/fixture"
	"rmhd/internal/analysis/reader"
	"rmhd/physics"
	"rmhd/solver"
)

func TestOneFineCellCountsByItsVolume(t *testing.T) {
	refined := func(p string) *reader.Snapshot {
		return fixture.Refined(t, fixture.Case("mesh.cells=[32,32]", "mesh.upper=[2,2]", "initial.p="+p), fixture.Around(12, 1, 1))
	}
	const centre, width = 1 + 0x1p-17, 0x1p-16
	a, b := refined("2"), refined("x == 1 + 2^(-17) && y == x ? 8 : 2")
	want := Difference{Field: "p", L1: 6 * width * width / 4, L2: 6 * width / 2, Max: 6, At: [3]float64{centre, centre}, Scale: 8}
	if got := fixture.Must(Compare(a, b, []string{"p"})).Fields[0]; got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// In one snapshot p is off by the level of each cell, which shows the levels that are compared.
func TestEachPlaceIsComparedOnTheCoarserMesh(t *testing.T) {
	marked := func(cells string, covered fixture.Covered, levels int) *reader.Snapshot {
		c := fixture.Case("mesh.cells=" + cells)
		c.Problem.Initial = func(site solver.Site) physics.Primitive {
			return physics.Primitive{Rho: 1 + site.X*site.Y, P: 1 + float64(levels*site.Level)}
		}
		return fixture.Refined(t, c, covered)
	}
	left := func(ends ...float64) fixture.Covered {
		return func(middle decomp.Site, _ float64) bool {
			return middle.Level < len(ends) && middle.X < ends[middle.Level]
		}
	}
	a := marked("[32,16]", left(1, 0.5), 1) // half on level 0, and a quarter on each of the others
	for _, c := range []struct {
		cells     string
		ends      []float64
		meanLevel float64
	}{
		{"[16,8]", nil, 0}, {"[32,16]", nil, 0}, {"[64,32]", nil, 0.5}, {"[96,48]", nil, 0.5}, {"[128,64]", nil, 0.75}, {"[256,128]", nil, 0.75},
		{"[32,16]", []float64{0.5}, 0.25}, {"[64,32]", []float64{0.25, 0.25}, 0.625}, {"[16,8]", []float64{2, 2, 0.25}, 0.625},
	} {
		b := marked(c.cells, left(c.ends...), 0)
		for _, pair := range [][2]*reader.Snapshot{{a, b}, {b, a}} {
			d := fixture.Must(Compare(pair[0], pair[1], []string{"rho", "p"})).Fields
			if !(d[0].Max < 1e-13) || !fixture.Near(d[1].L1, c.meanLevel, 1e-13) {
				t.Errorf("%v: rho differs by %g, and the mean level is %v", c, d[0].Max, d[1].L1)
			}
		}
	}
}
