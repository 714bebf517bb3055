package projection

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
)

// projectWith keeps every Wall, and takes no eigenvectors along the given axes. It counts the steps.
func (d domain) projectWith(t *testing.T, isBanded [3]bool, b field) (_ field, steps int) {
	t.Helper()
	g := newGrid(halo.Local(1)[0], decomp.Layout{Mesh: d.Mesh, Ranks: serial}, d.sides)
	defer g.close()
	g.watch = func(float64) error { steps++; return nil }
	w := newWeighted(g, d.sides, d.sides)
	w.isBanded, b = isBanded, clone(b)
	if err := w.project(b, roundOff); err != nil {
		t.Errorf("%v with bands along %v: %v", d, isBanded, err)
	}
	return b, steps
}

func (d domain) checkAgainstEigenvectors(t *testing.T, isBanded [3]bool, tolerance float64) {
	t.Helper()
	b := d.rough(12)
	want, _ := d.projectWith(t, bandedAxes(d.Cells), b)
	got, _ := d.projectWith(t, isBanded, b)
	if gap, _ := distance(got, want); !(gap < tolerance) {
		t.Errorf("%v: the iteration along %v differs by %g", d, isBanded, gap)
	}
}

func TestTheIterationFindsWhatEigenvectorsDo(t *testing.T) {
	for n := range 100 {
		sides := [3][2]Side{allPairs[n%10], allPairs[n/10], allPairs[(n+n/10)%10]}
		newDomain([3]int{24 + n%3, 19 + n%2, 1}, sides).stretched(t, 0, 9).checkAgainstEigenvectors(t, [3]bool{true, true, false}, 1e-12)
		isBanded := [3]bool{n%3 != 0, n%3 != 1, n%3 != 2}
		newDomain([3]int{8, 12, 7 + n%2}, sides).stretched(t, 1, 3).stretched(t, 2, 2).checkAgainstEigenvectors(t, isBanded, 1e-12)
	}
}

func TestTheIterationOnCellsThatDifferAMillionfold(t *testing.T) {
	for _, sides := range [][3][2]Side{allOpen, {{Wall, Wall}, {Wall, Wall}}, {{Equator, Open}, {Wall, Open}}} {
		d := newDomain([3]int{100, 90, 1}, sides).stretched(t, 0, 1e6).stretched(t, 1, 1e6)
		d.checkAgainstEigenvectors(t, [3]bool{true, true, false}, 1e-4)
	}
}

func sphere(cells int, inner float64, centre Side) domain {
	mesh := decomp.Mesh{Geometry: decomp.Spherical, Cells: [3]int{cells, cells, 1}, Lower: [3]float64{inner}, Upper: [3]float64{3, math.Pi, 1}}
	return domain{mesh, [3][2]Side{{centre, Open}, {Wall, Wall}}}
}

func TestTheStepsOnASphereGrowAsALogarithm(t *testing.T) {
	steps := map[int]int{}
	for _, cells := range []int{32, 128} {
		d := sphere(cells, 1, Wall)
		d.checkAgainstEigenvectors(t, [3]bool{true, true, false}, 1e-11)
		_, steps[cells] = d.projectWith(t, [3]bool{true, true, false}, d.rough(13))
	}
	if steps[128] > 2*steps[32] {
		t.Errorf("the steps, by cells a side, are %v", steps)
	}
}

func TestTheIterationGivesTheSameBitsOnAnyRanks(t *testing.T) {
	d := newDomain([3]int{258, 260, 1}, [3][2]Side{{Wall, Wall}}).stretched(t, 0, 5)
	if isBanded := bandedAxes(d.Cells); !isBanded[0] || !isBanded[1] {
		t.Fatalf("%v is too small", d)
	}
	d.checkStretched(t, 14, [3]int{3, 2, 1})
}

func TestAnyRankCanStopAProjectionThatTellsItsProgress(t *testing.T) {
	for _, d := range []domain{sphere(260, 1, Open), sphere(20, 0, Wall), newDomain([3]int{20, 20, 1}, allOpen)} {
		layout, enough := decomp.Layout{Mesh: d.Mesh, Ranks: [3]int{2, 1, 1}}, errors.New("enough")
		var group sync.WaitGroup
		for rank, comm := range halo.Local(2) {
			group.Go(func() {
				var told []float64
				_, err := Remove(comm, layout, d.sides, newDomain(layout.Block(rank).Size, allOpen).rough(15), func(done float64) error {
					if told = append(told, done); rank == 1 && len(told) == 2 {
						return enough
					}
					return nil
				})
				if fmt.Sprint(err) != enough.Error() || len(told) != 2 || !(slices.Min(told) >= 0 && slices.Max(told) < 1) {
					t.Errorf("%v: rank %d was told %v, and got the error %v", d, rank, told, err)
				}
			})
		}
		group.Wait()
	}
}

func TestASymmetricFieldStaysSoToTheBit(t *testing.T) {
	for _, d := range []domain{sphere(24, 1, Open), sphere(25, 0, Wall), sphere(20, 1, Wall).stretched(t, 0, 4)} {
		for _, parity := range []float64{1, -1} {
			b := d.sample(func(c int, at [3]int) float64 {
				r, theta := d.Center(0, at[0]), d.Center(1, at[1])
				if parity > 0 {
					return [3]float64{r * math.Cos(2*theta), math.Sin(2 * theta), 0}[c]
				}
				return [3]float64{r * math.Cos(theta), math.Sin(theta), 0}[c]
			})
			got, _ := d.remove(t, [3]int{2, 3, 1}, b)
			image := d.sample(func(c int, at [3]int) float64 {
				return [3]float64{parity, -parity, 1}[c] * got[c][d.index([3]int{at[0], d.Cells[1] - 1 - at[1]})]
			})
			change, _ := distance(got, b)
			if gap, _ := distance(got, image); gap != 0 || change < 0.1 {
				t.Errorf("%v: a change of %g leaves hemispheres of parity %g that differ by %g", d, change, parity, gap)
			}
		}
	}
}

// BenchmarkGrowth gives the time for a cell of a large mesh over that for a cell of a small one.
func BenchmarkGrowth(b *testing.B) {
	box := func(x, y, z int) domain {
		return newDomain([3]int{x, y, z}, allOpen).stretched(b, 0, 9).stretched(b, 1, 9)
	}
	for name, pair := range map[string][2]domain{
		"sphere": {sphere(512, 1, Open), sphere(1620, 1, Open)},
		"centre": {sphere(300, 0, Wall), sphere(950, 0, Wall)},
		"cube":   {box(64, 64, 64), box(138, 138, 138)},
		"slab":   {box(12, 260, 260), box(12, 822, 822)},
	} {
		b.Run(name, func(b *testing.B) {
			var perCell [2]float64
			for b.Loop() {
				for i, d := range pair {
					rough, start := d.rough(11), cpuSeconds(b)
					if _, err := Remove(halo.Local(1)[0], decomp.Layout{Mesh: d.Mesh, Ranks: serial}, d.sides, rough, nil); err != nil {
						b.Fatal(err)
					}
					perCell[i] = (cpuSeconds(b) - start) / float64(d.CellCount())
				}
			}
			b.ReportMetric(perCell[1]/perCell[0], "large/small")
			b.ReportMetric(1e9*perCell[1], "ns/cell")
		})
	}
}
