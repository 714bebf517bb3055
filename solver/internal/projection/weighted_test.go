package projection

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// stretched makes the last cell of an axis so many times the first.
func (d domain) stretched(t testing.TB, axis int, ratio float64) domain {
	var err error
	if d.Mesh, err = d.Stretched(axis, func(s float64) float64 { return math.Copysign(math.Pow(ratio, s), ratio-1) }); err != nil {
		t.Fatal(err)
	}
	return d
}

// fluxes returns the field times the areas of the cells, on a mesh of unit cells.
func (d domain) fluxes(b field) (domain, field) {
	unit := newDomain(d.Cells, d.sides)
	unit.Upper = [3]float64{float64(d.Cells[0]), float64(d.Cells[1]), float64(d.Cells[2])}
	return unit, d.sample(func(c int, at [3]int) float64 {
		next, last := (c+1)%3, (c+2)%3
		return b[c][d.index(at)] * d.Width(next, at[next]) * d.Width(last, at[last])
	})
}

func (d domain) checkStretched(t *testing.T, seed uint64, ranks [3]int) {
	t.Helper()
	b := d.rough(seed)
	got, taken := d.remove(t, serial, b)
	unit, flux := taken.fluxes(got)
	_, before := d.fluxes(b)
	if scale, _ := distance(before, d.sample(func(int, [3]int) float64 { return 0 })); !(unit.worstDivergence(flux) < 1e-14*scale) && taken.sides == d.sides {
		t.Errorf("%v: Div B is %g", d, unit.worstDivergence(flux)/scale)
	}
	if split, _ := d.remove(t, ranks, b); !sameBits(split, got) {
		t.Errorf("%v: %v ranks differ from one", d, ranks)
	}
}

func TestStretchedMeshesLoseTheirDivergenceOnAnyRanks(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for n, d := range manyDomains() {
		ranks := serial
		for axis, cells := range d.Cells {
			if d.Active(axis) {
				d = d.stretched(t, axis, math.Pow(1.1, float64(cells)))
			}
			if n%7 == 0 {
				ranks[axis] = 1 + random.IntN(cells)
			}
		}
		if d.CellCount() > slices.Max(d.Cells[:]) {
			d.checkStretched(t, uint64(n), ranks)
		}
	}
}

func TestCellsMayDifferAMillionfold(t *testing.T) {
	for _, sides := range [][3][2]Side{allOpen, {{Wall, Wall}, {Wall, Wall}}, {{Equator, Open}, {Wall, Open}}} {
		newDomain([3]int{100, 90, 1}, sides).stretched(t, 0, 1e6).stretched(t, 1, 1e6).checkStretched(t, 1, [3]int{2, 1, 1})
	}
	shrinking := newDomain([3]int{100, 90, 1}, [3][2]Side{{Wall, Wall}, {Wall, Wall}}).stretched(t, 0, 1e-6).stretched(t, 1, 1e-6)
	shrinking.checkAgainstEigenvectors(t, [3]bool{true, true, false}, 1e-4)
}
