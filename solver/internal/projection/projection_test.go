package projection

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"syscall"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
)

var (
	serial   = [3]int{1, 1, 1}
	allOpen  = [3][2]Side{{Open, Open}, {Open, Open}, {Open, Open}}
	allPairs = [][2]Side{
		{Periodic, Periodic}, {Wall, Wall}, {Wall, Equator}, {Wall, Open}, {Equator, Wall},
		{Equator, Equator}, {Equator, Open}, {Open, Wall}, {Open, Equator}, {Open, Open},
	}
)

// manyDomains has every pair of sides on every axis, and in 2D every combination of them.
func manyDomains() (domains []domain) {
	for _, cells := range [][3]int{
		{9, 1, 1}, {1, 2, 1}, {1, 1, 6}, {2, 2, 1}, {8, 6, 1}, {7, 1, 3}, {1, 4, 9}, {2, 2, 2}, {4, 6, 4}, {5, 3, 7},
	} {
		for n := range 100 {
			domains = append(domains, newDomain(cells, [3][2]Side{allPairs[n%10], allPairs[n/10], allPairs[(n+n/10)%10]}))
		}
	}
	return domains
}

// project keeps every Wall, which Remove would open for much rough data.
func (d domain) project(b field) field {
	g := newGrid(halo.Local(1)[0], decomp.Layout{Mesh: d.Mesh, Ranks: serial}, d.sides)
	defer g.close()
	b = clone(b)
	_ = newProjector(g, d.sides).project(b, roundOff) // only a watch could fail
	return b
}

func checkRemoval(t *testing.T, d domain, b field) {
	t.Helper()
	once, taken := d.remove(t, serial, b)
	if div := taken.worstDivergence(once); !(div < 2e-15) {
		t.Errorf("%v: Div B is %g", taken, div)
	}
	if change, _ := distance(once, taken.project(once)); !(change < 1e-14) {
		t.Errorf("%v: a second projection changes B by %g", taken, change)
	}
}

func TestRoughFieldsLoseTheirDivergenceOnce(t *testing.T) {
	for n, d := range manyDomains() {
		checkRemoval(t, d, d.rough(uint64(n)))
	}
	for _, sides := range allPairs {
		d := newDomain([3]int{3, 4, 5}, [3][2]Side{sides, sides, sides})
		checkRemoval(t, d, d.rough(1))
	}
}

func TestLargePrimeAndFlatMeshes(t *testing.T) {
	for n, cells := range [][3]int{{151, 6, 1}, {4, 1, 1009}, {200, 128, 1}, {24, 20, 22}, {157, 2, 3}} {
		for _, sides := range [][3][2]Side{{}, allOpen, {{Wall, Open}, {Wall, Wall}, {Equator, Wall}}} {
			d := newDomain(cells, sides)
			d.Upper[0] = math.Pow(30, float64(n-2))
			checkRemoval(t, d, d.rough(2))
			checkRemoval(t, d, d.sample(func(c int, at [3]int) float64 {
				if 3*at[0]+2*at[1]+at[2] < cells[0]+cells[1]+cells[2]/2 {
					return 1 - 0.3*float64(c)
				}
				return -0.5
			}))
		}
	}
}

func TestAnyLayoutGivesTheSameBits(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	domains := manyDomains()
	for n := 0; n < len(domains); n += 7 {
		d := domains[n]
		b := d.rough(uint64(n))
		want, wantSides := d.remove(t, serial, b)
		some := [3]int{1 + random.IntN(d.Cells[0]), 1 + random.IntN(d.Cells[1]), 1 + random.IntN(d.Cells[2])}
		for _, ranks := range [][3]int{some, d.Cells} {
			if got, sides := d.remove(t, ranks, b); !sameBits(got, want) || sides != wantSides {
				t.Errorf("%v: %v ranks differ from one", d, ranks)
			}
		}
	}
	severalBatches := newDomain([3]int{320, 250, 1}, [3][2]Side{{Wall, Open}})
	b := severalBatches.rough(5)
	want, _ := severalBatches.remove(t, serial, b)
	if got, _ := severalBatches.remove(t, [3]int{1, 2, 1}, b); !sameBits(got, want) {
		t.Errorf("%v: two ranks differ from one", severalBatches)
	}
}

func TestARoughCurlIsLeftAlone(t *testing.T) {
	for _, cells := range [][3]int{{12, 9, 1}, {8, 1, 8}, {6, 7, 8}} {
		d := newDomain(cells, [3][2]Side{})
		a := d.rough(6)
		// Component c of the curl is δ of one potential across c, with J along c.
		part := func(c, across int, at [3]int) float64 {
			flat := d
			flat.Cells[3-c-across] = 1
			return flat.term(across, at, func(p [3]int) float64 { return d.value(a, 3-c-across, p) }) / 50
		}
		b := d.sample(func(c int, at [3]int) float64 { return part(c, (c+1)%3, at) - part(c, (c+2)%3, at) })
		got, _ := d.remove(t, serial, b)
		if change, _ := distance(got, b); !(change < 1e-14) {
			t.Errorf("%v: a curl changes by %g", d, change)
		}
	}
}

// The smallest change is no longer than the way back to any field without divergence.
func TestTheChangeIsNoLargerThanTheDisturbance(t *testing.T) {
	for n, d := range append(manyDomains(), newDomain([3]int{20, 16, 18}, allOpen), newDomain([3]int{40, 8, 8}, [3][2]Side{{Open, Open}})) {
		clean, noise := d.project(d.rough(7)), d.rough(8)
		b := d.sample(func(c int, at [3]int) float64 {
			if i := d.index(at); n%2 == 0 {
				return clean[c][i] + noise[c][i]
			} else if at[0] == 0 {
				return clean[c][i] + float64(1-2*((at[1]+at[2])%2))
			}
			return clean[c][d.index(at)]
		})
		allowed := 1 + 1e-12
		if slices.Contains(slices.Concat(d.sides[0][:], d.sides[1][:], d.sides[2][:]), Open) {
			allowed = 1.1
		}
		_, change := distance(d.project(b), b)
		if _, disturbance := distance(clean, b); !(change <= allowed*disturbance) {
			t.Errorf("%v: the change is %g times the disturbance", d, change/disturbance)
		}
	}
}

// smoothError returns how far the projection of a smooth field lies from its part without divergence.
func smoothError(t *testing.T, n int, sides [3][2]Side, gradient float64) float64 {
	d := domain{decomp.Mesh{Cells: [3]int{n, n, 1}, Upper: [3]float64{2 * math.Pi, 2 * math.Pi, 1}}, sides}
	sample := func(gradient float64) field {
		return d.sample(func(c int, at [3]int) float64 {
			x, y := d.Center(0, at[0]), d.Center(1, at[1])
			wave := math.Cos(x + 2*y + 0.3)
			return [3]float64{2*wave + gradient*math.Cos(x)*math.Sin(y), -wave + gradient*math.Sin(x)*math.Cos(y), wave}[c]
		})
	}
	got, _ := d.remove(t, serial, sample(gradient))
	worst, _ := distance(got, sample(0))
	return worst
}

func TestOrderOnSmoothFields(t *testing.T) {
	for sides, want := range map[[3][2]Side]float64{{}: 5.8, allOpen: 5.5} {
		coarse, fine := smoothError(t, 32, sides, 0), smoothError(t, 64, sides, 0)
		t.Logf("%v: errors %.3g and %.3g", sides, coarse, fine)
		if order := math.Log2(coarse / fine); !(order > want) {
			t.Errorf("%v: order %.2f, want over %g", sides, order, want)
		}
	}
}

func TestASmoothGradientLeavesNoJumpAtAnOpenSide(t *testing.T) {
	const cells = 64
	got := smoothError(t, cells, allOpen, 1)
	t.Logf("error %.3g", got)
	if step := 2 * math.Pi / cells; !(got < 0.2*step) {
		t.Errorf("the error is %g, where the gradient changes by %g from cell to cell", got, step)
	}
}

func TestTheNormalFieldIn1D(t *testing.T) {
	for sides, want := range map[[2]Side]float64{{}: 2, {Open, Equator}: 2, {Wall, Open}: 0, {Open, Wall}: 2} {
		b := field{{1, 2, 3, 4}, {0.5, 1.5, 3, 3}, {5, 6, 7, 8}}
		got, _ := newDomain([3]int{1, 4, 1}, [3][2]Side{1: sides}).remove(t, [3]int{1, 4, 1}, b)
		if !sameBits(got, field{b[0], {want, want, want, want}, b[2]}) {
			t.Errorf("%v: got %v, want B2 = %g", sides, got, want)
		}
	}
}

func TestAUniformFieldOpensOnlyTheWallsItCrosses(t *testing.T) {
	for _, cells := range [][3]int{{3, 1, 1}, {3, 4, 1}, {3, 4, 2}} {
		d := newDomain(cells, [3][2]Side{{Wall, Wall}, {Wall, Wall}, {Wall, Wall}})
		b := d.sample(func(c int, _ [3]int) float64 { return [3]float64{-0.1, 0, 0}[c] })
		got, taken := d.remove(t, cells, b)
		if want := [3][2]Side{{Open, Open}, {Wall, Wall}, {Wall, Wall}}; taken.sides != want || !sameBits(got, b) {
			t.Errorf("%v: got %v", taken, got)
		}
	}
}

func TestWhatCannotBeProjectedKeepsItsBits(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		d := newDomain([3]int{4, 4, 1}, allOpen)
		b := d.rough(9)
		b[1][13] = bad
		if got, _ := d.remove(t, [3]int{2, 2, 1}, b); !sameBits(got, b) {
			t.Errorf("%g spread to other cells", bad)
		}
	}
	if got, _ := newDomain(serial, allOpen).remove(t, serial, field{{1}, {2}, {3}}); !sameBits(got, field{{1}, {2}, {3}}) {
		t.Errorf("a single cell became %v", got)
	}
}

func TestBytesBoundsWhatIsAllocated(t *testing.T) {
	for n, cells := range [][3]int{{2, 2, 1}, {2741, 8, 1}, {50000, 1, 1}, {40, 40, 40}, {150, 160, 1}, {20000, 8, 1}, {50000, 1, 1}, {30, 30, 30}, {260, 260, 1}} {
		d := newDomain(cells, [3][2]Side{{Wall, Open}, {Open, Open}})
		if n >= 4 {
			d = d.stretched(t, 0, 2)
		}
		b, layout := d.rough(10), decomp.Layout{Mesh: d.Mesh, Ranks: serial}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := Remove(halo.Local(1)[0], layout, d.sides, b, nil); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		if used := int64(after.TotalAlloc - before.TotalAlloc); used > Bytes(layout) {
			t.Errorf("%v: %d bytes, over the bound of %d", d, used, Bytes(layout))
		}
	}
}

func cpuSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

func BenchmarkRemove(b *testing.B) {
	for _, cells := range [][3]int{{600, 600, 1}, {601, 601, 1}, {128, 128, 128}} {
		for name, sides := range map[string][3][2]Side{"periodic": {}, "open": allOpen} {
			b.Run(fmt.Sprint(cells, name), func(b *testing.B) {
				d := newDomain(cells, sides)
				rough := d.rough(11)
				start := cpuSeconds(b)
				for b.Loop() {
					if _, err := Remove(halo.Local(1)[0], decomp.Layout{Mesh: d.Mesh, Ranks: serial}, sides, clone(rough), nil); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric((cpuSeconds(b)-start)/float64(b.N), "cpu-s/op")
			})
		}
	}
}
