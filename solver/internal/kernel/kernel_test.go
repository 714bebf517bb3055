package kernel_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"rmhd/halo/binned"
	"rmhd/internal/platform/row"
	"rmhd/internal/platform/vector"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/kernel/generated/proberows"
	"rmhd/solver/internal/kernel/generated/stagerows"
	"rmhd/solver/internal/team"
)

// rowOf returns a row whose fields hold what draw gives.
func rowOf[T any](draw func() float64) row.Row[T] {
	r := row.New[T]()
	for field := range row.Fields[T]() {
		for i := range row.Width {
			r.Values(field, row.Width)[i] = draw()
		}
	}
	return r
}

// worstUlps returns the largest error of a function, in units of the last place.
func worstUlps(apply func(n int, x, y row.Row[float64]), draw func() float64, ulps func(x, y float64) float64) (worst float64) {
	for range 8 {
		x, y := rowOf[float64](draw), row.New[float64]()
		apply(row.Width, x, y)
		for i := range row.Width {
			worst = max(worst, math.Abs(ulps(x.At(i), y.At(i))))
		}
	}
	return worst
}

// excess returns y / exp(x) - 1, from the series of exp(x / 2^16) in 200 bits.
func excess(x, y float64) float64 {
	const halvings = 16
	exact := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(200) }
	sum, term := exact(1), exact(1)
	for n := 1.0; n < 16; n++ {
		sum.Add(sum, term.Quo(term.Mul(term, exact(x/(1<<halvings))), exact(n)))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	result, _ := sum.Sub(sum.Quo(exact(y), sum), exact(1)).Float64()
	return result
}

func ulp(x float64) float64 { return math.Nextafter(math.Abs(x), math.Inf(1)) - math.Abs(x) }

func TestExpAndLogAreAccurate(t *testing.T) {
	for _, path := range vector.Available() {
		random := rand.New(rand.NewPCG(5, 6))
		for _, reach := range []float64{1e-6, 1, 700} {
			draw := func() float64 { return reach * (2*random.Float64() - 1) }
			exp := worstUlps(proberows.Path(path).Exp, draw, func(x, y float64) float64 { return excess(x, y) * y / ulp(y) })
			log := worstUlps(proberows.Path(path).Log, func() float64 { return math.Exp(draw()) },
				func(x, y float64) float64 { return excess(y, x) / ulp(y) })
			if !(exp <= 4 && log <= 4) {
				t.Errorf("%s, exponents up to %g: Exp is off by %.2f units in the last place, and Log by %.2f", path, reach, exp, log)
			}
		}
	}
}

func TestMinAndMaxGiveTheSecondOfNaNsAndZeros(t *testing.T) {
	numbers := []float64{math.NaN(), 0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1)}
	var x, y, larger, smaller row.Row[float64]
	row.Allocate(&x, &y, &larger, &smaller)
	n := len(numbers) * len(numbers)
	for i := range n {
		x.Set(i, numbers[i/len(numbers)])
		y.Set(i, numbers[i%len(numbers)])
	}
	for _, path := range vector.Available() {
		proberows.Path(path).Extremes(n, x, y, larger, smaller)
		for i := range n {
			a, b := x.At(i), y.At(i)
			want := [2]float64{b, b}
			if a != b && !math.IsNaN(a) && !math.IsNaN(b) {
				want = [2]float64{max(a, b), min(a, b)}
			}
			if math.Float64bits(larger.At(i)) != math.Float64bits(want[0]) || math.Float64bits(smaller.At(i)) != math.Float64bits(want[1]) {
				t.Errorf("%s: the extremes of %v and %v are %v and %v, want %v", path, a, b, larger.At(i), smaller.At(i), want)
			}
		}
	}
}

func TestAdvanceTakesTheRateToRoundOff(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	cells := func() row.Span[physics.Cell] {
		return row.SpanOver[physics.Cell](rowOf[physics.Cell](random.NormFloat64).Values(0, 1), row.Pitch)
	}
	change, in, earlier, out := rowOf[physics.State](random.NormFloat64), cells(), [2]row.Span[physics.Cell]{cells(), cells()}, cells()
	mix := stage.Mix{Pull: [2]float64{0.3, 0.45}, Dt: 0.7}
	for _, path := range vector.Available() {
		for count := range 3 {
			stagerows.Path(path).Advance(row.Width, count, mix, change, in, earlier[0], earlier[1], out)
			for i := range row.Width {
				for k, want := range change.At(i) {
					step := out.At(i).U[k] - in.At(i).U[k]
					for j := range count {
						step -= mix.Pull[j] * (earlier[j].At(i).U[k] - in.At(i).U[k])
					}
					if !(math.Abs(step/mix.Dt-want) <= 2e-15) {
						t.Fatalf("%s with %d earlier states: the rate is %v, want %v", path, count, step/mix.Dt, want)
					}
				}
			}
		}
	}
}

func TestAccumulateEqualsAddingOneByOne(t *testing.T) {
	const n = 75
	values := rowOf[float64](rand.New(rand.NewPCG(2, 0)).NormFloat64)
	var want binned.Sum
	for _, x := range values.Values(0, n) {
		want.Add(x)
	}
	for _, path := range vector.Available() {
		tally := team.New(1, nil, 1, path, nil).Threads[0]
		if tally.Add(tally.Sum(0), n, values); *tally.Sum(0) != want {
			t.Errorf("%s: %v, want %v", path, tally.Sum(0).Value(), want.Value())
		}
	}
}
