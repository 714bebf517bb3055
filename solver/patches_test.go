package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/testing/effort"
	"rmhd/physics"
)

// randomCut halves a box at random places, some times over, and gives the patches to random ranks.
// So patches meet in T-junctions, some are one cell thick, and a rank may have none.
func randomCut(random *rand.Rand, box decomp.Block, times, ranks int) []decomp.Patch {
	if times == 0 || box.CellCount() == 1 {
		return []decomp.Patch{{Block: box, Rank: random.IntN(ranks)}}
	}
	axis := random.IntN(3)
	for box.Size[axis] == 1 {
		axis = random.IntN(3)
	}
	lower, upper := box, box
	lower.Size[axis] = 1 + random.IntN(box.Size[axis]-1)
	upper.Start[axis], upper.Size[axis] = box.Start[axis]+lower.Size[axis], box.Size[axis]-lower.Size[axis]
	return append(randomCut(random, lower, times-1, ranks), randomCut(random, upper, times-1, ranks)...)
}

// requireSameOnAnyPatches returns the outcome on one patch.
func requireSameOnAnyPatches(t *testing.T, name string, p Problem, steps int) *outcome {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(len(name)), uint64(p.Mesh.CellCount())))
	want, half := simulate(t, p, 1, Options{Threads: 1}, steps, nil), simulate(t, p, 1, Options{Threads: 1}, steps/2, nil)
	// Each problem takes one cut of each pair: into few patches, into more, and into many.
	pairs := 3
	if !slices.Contains(p.Mesh.Cells[:], 1) {
		pairs = effort.Choose(2, 3) // in 3D, many patches are nearly all ghost cells
	}
	for pair := range pairs {
		times := 2*pair + random.IntN(2)
		ranks := []int{2, 1, 3, 1, 2, 4}[times]
		options := Options{Threads: 1 + times%3, Patches: randomCut(random, decomp.Block{Size: p.Mesh.Cells}, times, ranks)}
		what := fmt.Sprintf("%s in %v", name, options.Patches)
		simulate(t, p, ranks, options, steps, nil).requireSame(t, what, want)
		if ranks > 2 || pair == 1 && pairs == 2 {
			simulate(t, p, ranks, options, steps-steps/2, half).requireSame(t, "restarted "+what, want)
		}
	}
	return want
}

func TestAnyPatchesGiveTheSameBits(t *testing.T) {
	driven := withTracers(ripples(halo.Outflow, 23, 18), speckles)
	driven.Sources.Force = func() CellFunc {
		return func(cells *Cells, dst [][]float64) {
			for i, x := range cells.X {
				dst[0][i], dst[1][i], dst[2][i] = math.Sin(x+cells.First.T), cells.Values[0][i]*cells.First.Y, 0
			}
		}
	}
	projected := withCT5(ripples(halo.Reflect, 19, 22))
	projected.Project = true
	sphere := gridded(t, decomp.Spherical, [3]int{17, 21, 1}, [3]float64{1, 0, 0}, [3]float64{2, math.Pi, 1}, scattered, wavyMap)
	cylinder := gridded(t, decomp.Cylindrical, [3]int{18, 1, 15}, [3]float64{}, [3]float64{1, 1, 1}, scattered, wavyMap)
	stretched := gridded(t, decomp.Cartesian, [3]int{12, 9, 10}, [3]float64{}, [3]float64{1, 1, 1}, scattered, wavyMap)
	problems := map[string]Problem{
		"a nozzle": withTracers(threadedNozzle(24, 1, 0, 0), speckles), "sources": driven, "a projected field": projected,
		"a sphere": withTracers(sphere, speckles), "a cylinder": cylinder, "a stretched box": stretched,
	}
	for _, cells := range [][]int{{150}, {1, 1, 40}, {141, 13}, {1, 17, 19}, {13, 11, 12}} {
		for _, kind := range []halo.Boundary{halo.Periodic, halo.Reflect, halo.Inflow} {
			problems[fmt.Sprint("ES5", kind, cells)] = ripples(kind, cells...)
			problems[fmt.Sprint("CT5", kind, cells)] = withTracers(ripples(kind, cells...), speckles)
		}
	}
	if testing.Short() {
		problems = map[string]Problem{"a nozzle": problems["a nozzle"], "sources": driven}
	}
	for name, p := range problems {
		requireSameOnAnyPatches(t, name, p, 2)
	}
}

func TestTheLimiterGivesTheSameBitsOnAnyPatches(t *testing.T) {
	// Gas flies apart from a point, in a field that dominates only the thin half.
	parting := func(cells ...int) Problem {
		return withTracers(box(-1, 1, halo.Outflow, 5.0/3, func(s Site) physics.Primitive {
			out := physics.Vec3{s.X - 0.1, s.Y, s.Z}
			return physics.Primitive{
				Rho: []float64{1e-6, 1}[min(1, int(s.X+1.3))], V: out.Times(0.999 / math.Sqrt(out.Dot(out))), B: physics.Vec3{0.1}, P: 1e-6,
			}
		}, cells...), speckles)
	}
	problems := map[string]Problem{"ES5": blast(1, 31, 27), "1D": parting(60), "2D": parting(26, 22), "3D": parting(12, 10, 8)}
	if testing.Short() {
		problems = map[string]Problem{"2D": problems["2D"]}
	}
	for name, p := range problems {
		if history := requireSameOnAnyPatches(t, name, p, 4).history; history[4].TotalLimited == 0 {
			t.Errorf("%s: the limiter has not acted", name)
		}
	}
}

func TestPatchesMustCoverTheMeshOnce(t *testing.T) {
	patch := func(start, size, rank int) decomp.Patch {
		return decomp.Patch{Block: decomp.Block{Start: [3]int{start}, Size: [3]int{size, 1, 1}}, Rank: rank}
	}
	for want, patches := range map[string][]decomp.Patch{
		"cover 15 of the mesh's 16":              {patch(0, 7, 0), patch(8, 8, 0)},
		"patches 0 and 1 both hold cell [7 0 0]": {patch(0, 8, 0), patch(7, 8, 0)},
		"leaves the mesh":                        {patch(1, 16, 0)},
		"is empty":                               {patch(0, 16, 0), patch(3, 0, 0)},
		"is for rank 1":                          {patch(0, 16, 1)},
	} {
		if _, err := New(alfvenWave(16), Options{Patches: patches}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestAProblemThatNamesNoSchemeGetsCT5(t *testing.T) {
	p := orszagTang(16, 16)
	named := simulate(t, withCT5(p), 1, Options{Threads: 1}, 2, nil)
	p.Scheme = Scheme{}
	simulate(t, p, 1, Options{Threads: 1}, 2, nil).requireSame(t, "no name", named)
}

// BenchmarkPatches gives the cost of 256² cells in patches, over that of one patch.
func BenchmarkPatches(b *testing.B) {
	for _, size := range []int{128, 64, 32, 16} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			p := withCT5(orszagTang(256, 256))
			whole := start(b, p, Options{})
			b.ReportMetric(relativeCost(b, whole, start(b, p, Options{Patches: whole.Layout().Patches([3]int{size, size, 1})})), "x-one-patch")
		})
	}
}
