package kernel_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rmhd/internal/binned"
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/formulas/paperflux"
	"rmhd/internal/kernel/formulas/stage"
	"rmhd/internal/kernel/generated/paperrows"
	"rmhd/internal/kernel/generated/stagerows"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
	"rmhd/internal/stencil"
	"rmhd/physics"
)

// bench holds rows of realistic data, which the formulas have filled
// one after another, and remembers all its memory.
type bench struct {
	n      int
	gas    physics.Gas
	memory [][]float64

	cells     [paperflux.WindowCells]row.Span[physics.Cell]
	out       row.Span[physics.Cell]
	points    [paperflux.WindowCells]row.Row[physics.Point]
	w         [paperflux.WindowCells]row.Row[physics.State]
	pairs     [paperflux.MaxPairs]row.Row[physics.PairFlux]
	basis     row.Row[physics.Basis]
	loss      row.Row[paperflux.Dissipation]
	faces     [2]row.Row[paperflux.Face]
	rate      row.Row[paperflux.Rate]
	change    row.Row[physics.State]
	densities row.Row[stage.Densities]
	recovery  row.Row[physics.Recovery]
	eigen     row.Row[physics.Eigensystem]
	waves     row.Row[paperflux.Waves]
	omega     row.Row[[2]paperflux.Amplitudes] // twice, because the oracle moves a whole value from a shifted row
	scalars   [4]row.Row[float64]
}

func newRow[T any](b *bench, rows ...*row.Row[T]) {
	for _, r := range rows {
		*r = row.New[T]()
		for field := range row.Fields[T]() {
			b.memory = append(b.memory, r.Values(field, b.n))
		}
	}
}

func (b *bench) newCells() row.Span[physics.Cell] {
	const stride = row.Width + 12
	values := make([]float64, stride*row.Fields[physics.Cell]())
	for field := range slices.Chunk(values, stride) {
		b.memory = append(b.memory, field[:b.n])
	}
	return row.SpanOver[physics.Cell](values, stride)
}

func newBench(n int, seed uint64) *bench {
	b := &bench{n: n, gas: physics.Gas{Gamma: 1.4}}
	random := rand.New(rand.NewPCG(seed, 0))
	for j := range b.cells {
		b.cells[j] = b.newCells()
		newRow(b, &b.points[j])
		b.w[j] = row.Part[physics.State](b.points[j], paperflux.PointW)
	}
	for i := range n {
		// Lanes range from nearly smooth to rough, and from weak fields to dominant ones.
		roughness, field := math.Pow(10, -3*random.Float64()), math.Pow(10, 2.5*random.Float64()-1)
		var centre [8]float64
		for k := range centre {
			centre[k] = random.Float64() - 0.5
		}
		for _, cells := range b.cells {
			x := func(k int) float64 { return centre[k] + roughness*(random.Float64()-0.5) }
			cells.Set(i, b.gas.Cell(physics.Primitive{
				Rho: math.Exp(2 * x(0)), P: math.Exp(2 * x(7)),
				V: physics.Vec3{x(1) / 2, x(2) / 2, x(3) / 2}, B: physics.Vec3{field * x(4), field * x(5), field * x(6)},
			}))
		}
	}
	b.out = b.newCells()
	for j := range b.pairs {
		newRow(b, &b.pairs[j])
	}
	newRow(b, &b.basis)
	newRow(b, &b.loss)
	newRow(b, &b.faces[0], &b.faces[1])
	newRow(b, &b.rate)
	newRow(b, &b.change)
	newRow(b, &b.densities)
	newRow(b, &b.recovery)
	newRow(b, &b.eigen)
	newRow(b, &b.waves)
	newRow(b, &b.omega)
	newRow(b, &b.scalars[0], &b.scalars[1], &b.scalars[2], &b.scalars[3])
	for i := range n {
		b.scalars[2].Values(0, n)[i], b.scalars[3].Values(0, n)[i] = float64(random.IntN(3))/2, random.NormFloat64()
	}
	return b
}

// call is one variant of a kernel. Each may use the results of those before it.
type call struct {
	name string
	run  func(kernels) any
}

func (b *bench) calls() (calls []call) {
	add := func(run func(kernels), name ...any) {
		calls = append(calls, call{strings.TrimSpace(fmt.Sprintln(name...)), func(p kernels) any { run(p); return nil }})
	}
	reduce := func(name string, run func(kernels) any) { calls = append(calls, call{name, run}) }
	n, gas, l, r, total := b.n, b.gas, b.points[2], b.points[3], b.scalars[0]
	for j := range b.cells {
		add(func(p kernels) { p.Prepare(n, gas, b.cells[j], b.points[j]) }, "Prepare")
	}
	for j := range b.pairs {
		add(func(p kernels) { p.TwoPoint(n, gas, j%3, b.points[j], b.points[j+1], b.pairs[j]) }, "TwoPoint", j%3)
	}
	for axis := range 3 {
		add(func(p kernels) { p.FaceBasis(n, gas, axis, l, r, b.basis) }, "FaceBasis", axis)
		add(func(p kernels) { p.EigenProblem(n, gas, axis, l, r, b.basis, b.eigen) }, "EigenProblem", axis)
		add(func(p kernels) { p.AddPairEntropy(n, axis, 0.3, l, r, b.pairs[axis], total) }, "AddPairEntropy", axis)
		reduce(fmt.Sprint("Speeds ", axis+1), func(p kernels) any { return p.Speeds(n, gas, axis+1, b.cells[0], b.out) })
	}
	add(func(p kernels) { p.EigenSweep(n, b.eigen) }, "EigenSweep")
	for j := range stencil.MaxDifferences {
		add(func(p kernels) {
			p.EigenProject(n, b.basis, b.eigen, b.w[j], b.w[j+1], row.Part[paperflux.Amplitudes](b.omega, j))
		}, "EigenProject")
	}
	for _, flag := range []bool{false, true} {
		add(func(p kernels) { p.EigenWaves(n, flag, b.eigen, b.waves, total) }, "EigenWaves", flag)
	}
	for order := 1; order <= stencil.MaxOrder; order++ {
		s := stencil.New(order)
		add(func(p kernels) { p.Dissipate(n, s, b.basis, &b.w, b.loss, b.out, b.out) }, "Dissipate", order)
		add(func(p kernels) {
			p.EigenDamp(n, s, row.Part[stencil.Differences](b.omega, 0), row.Part[float64](b.waves, paperflux.WavesUnit), row.Part[float64](b.waves, 1), b.scalars[1], total)
		}, "EigenDamp", order)
	}
	add(func(p kernels) { p.EigenExpand(n, b.basis, b.eigen, row.Part[physics.State](b.loss, 0)) }, "EigenExpand")
	add(func(p kernels) { p.DissipatedEntropy(n, 0.3, l, r, b.loss, total) }, "DissipatedEntropy")
	for reach := 1; reach <= paperflux.MaxReach; reach++ {
		add(func(p kernels) {
			p.Combine(n, reach, paperflux.Weights{1.6, -0.4, 0.07, -0.007}, &b.pairs, b.loss, b.faces[reach%2])
		}, "Combine", reach)
	}
	for axis := range 3 {
		add(func(p kernels) {
			p.Limit(n, gas, axis, 0.9, b.cells[2], b.cells[3], b.scalars[2], b.scalars[2].Shift(1), b.faces[0])
		}, "Limit", axis)
	}
	for _, flag := range []bool{false, true} {
		add(func(p kernels) { p.Difference(n, flag, 3, b.faces[0], b.faces[1], b.rate) }, "Difference", flag)
	}
	reduce("Survey", func(p kernels) any { return p.Survey(n, gas, b.cells[0], b.densities) })
	add(func(p kernels) { p.Change(n, l, b.rate, b.change) }, "Change")
	add(func(p kernels) { p.EntropyChange(n, l, b.change, total) }, "EntropyChange")
	add(func(p kernels) { p.Park(n, b.rate, b.out) }, "Park")
	add(func(p kernels) { p.Resume(n, b.cells[5], b.rate) }, "Resume")
	for earlier := range 3 {
		mix := stage.Mix{Pull: [2]float64{0.002, 0.001}, Dt: 1e-6}
		add(func(p kernels) {
			p.Advance(n, earlier, mix, b.change, b.cells[2], b.cells[0], b.cells[1], b.out)
		}, "Advance", earlier)
	}
	add(func(p kernels) { p.Begin(n, b.cells[2], b.out, b.recovery) }, "Begin")
	for range 4 {
		reduce("Iterate", func(p kernels) any { return p.Iterate(n, gas, b.recovery) })
	}
	reduce("Magnetised", func(p kernels) any { return p.Magnetised(n, gas, l) })
	reduce("Zigzag", func(p kernels) any { return p.Zigzag(n, gas, b.points[1], l, r, total) })
	add(func(p kernels) { p.AddDerivative(n, 0.3, b.scalars[2], b.scalars[3], total) }, "AddDerivative")
	add(func(p kernels) { p.Magnitudes(n, b.cells[0], total, b.scalars[1]) }, "Magnitudes")
	reduce("Largest", func(p kernels) any { return p.Largest(n, b.scalars[3]) })
	reduce("Split", func(p kernels) any {
		return p.Split(n, [binned.Folds]float64{0x1.8p30, 0x1.8p-10, 0x1.8p-50}, b.scalars[3])
	})
	return calls
}

// flatten lists the numbers in a result.
func flatten(v reflect.Value) (all []float64) {
	switch v.Kind() {
	case reflect.Float64:
		return []float64{v.Float()}
	case reflect.Struct:
		for _, field := range v.Fields() {
			all = append(all, flatten(field)...)
		}
	case reflect.Array:
		for _, element := range v.Seq2() {
			all = append(all, flatten(element)...)
		}
	default:
	}
	return all
}

func (b *bench) copyOfMemory() (saved [][]float64) {
	for _, values := range b.memory {
		saved = append(saved, slices.Clone(values))
	}
	return saved
}

type (
	paperKernels = paperrows.Kernels
	stageKernels = stagerows.Kernels
)

type kernels interface {
	paperKernels
	stageKernels
}

type kernelSet struct {
	paperKernels
	stageKernels
}

func on(path kernel.Path) kernels { return kernelSet{paperrows.Path(path), stagerows.Path(path)} }
func formulas() kernels           { return kernelSet{paperrows.Formulas{}, stagerows.Formulas{}} }

func paths() []kernel.Path { return slices.Compact([]kernel.Path{kernel.Fastest(), {}}) }

func TestKernelsAgreeWithTheirFormulas(t *testing.T) {
	for _, path := range paths() {
		t.Run(path.String(), func(t *testing.T) { compareWithFormulas(t, path) })
	}
}

func compareWithFormulas(t *testing.T, path kernel.Path) {
	tested := map[string]bool{}
	for seed, n := range []int{1, 6, 31, row.Width + 3} {
		b := newBench(n, uint64(seed))
		for _, c := range b.calls() {
			tested[strings.Fields(c.name)[0]] = true
			before := b.copyOfMemory()
			result := flatten(reflect.ValueOf(c.run(on(path))))
			got := append(b.copyOfMemory(), result)
			for i := range b.memory {
				copy(b.memory[i], before[i])
			}
			result = flatten(reflect.ValueOf(c.run(formulas())))
			for field, want := range append(b.copyOfMemory(), result) {
				for i := range want {
					// Only fused multiply-adds and the logarithm differ, but b²/p of 1e3 magnifies that.
					if !(math.Abs(got[field][i]-want[i]) <= 1e-10*max(1, math.Abs(want[i]))) {
						t.Fatalf("%s on %d lanes: row %d, lane %d is %v, want %v", c.name, n, field, i, got[field][i], want[i])
					}
				}
			}
		}
	}
	for method := range reflect.TypeFor[kernels]().Methods() {
		if !tested[method.Name] {
			t.Errorf("%s is not tested", method.Name)
		}
	}
}

func TestVectorLogarithmIsAccurate(t *testing.T) {
	b, random := newBench(row.Width, 1), rand.New(rand.NewPCG(5, 6))
	for i := range b.n {
		rho := math.Exp(160 * (random.Float64() - 0.5))
		b.out.Set(i, b.gas.Cell(physics.Primitive{Rho: rho, P: rho}))
	}
	on(kernel.Fastest()).Survey(b.n, b.gas, b.out, b.densities)
	for i, entropy := range b.densities.Values(stage.DensityEntropy, b.n) {
		// With p = ρ at rest, ℰ = ρ ln ρ.
		if rho := b.out.At(i).U[physics.Mass]; math.Abs(entropy/rho-math.Log(rho)) > 2e-15*max(1, math.Abs(math.Log(rho))) {
			t.Errorf("ln %v is %v, want %v", rho, entropy/rho, math.Log(rho))
		}
	}
}

// BenchmarkKernels times each kernel on one row in cache, on both paths.
func BenchmarkKernels(b *testing.B) {
	data, seen := newBench(row.Width, 1), map[string]bool{}
	for _, c := range data.calls() {
		c.run(formulas())
		if seen[c.name] {
			continue
		}
		seen[c.name] = true
		for _, path := range paths() {
			b.Run(c.name+"/"+path.String(), func(b *testing.B) {
				for b.Loop() {
					c.run(on(path))
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*data.n), "ns/cell")
			})
		}
	}
}

func TestAccumulateEqualsAddingOneByOne(t *testing.T) {
	b := newBench(77, 2)
	for _, path := range paths() {
		var want binned.Sum
		tally := scheme.NewTally(1, path, nil)
		tally.Add(0, b.n-2, b.scalars[3])
		got := *tally.Sum(0)
		for _, x := range b.scalars[3].Values(0, b.n-2) {
			want.Add(x)
		}
		if got != want {
			t.Errorf("%s: %v, want %v", path, got.Value(), want.Value())
		}
	}
}
