package binned

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestSumIsAccurateAndIndependentOfOrderAndGrouping(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		scale, spread := math.Pow(10, 500*random.Float64()-270), 40*random.Float64()
		values, exact, largest := make([]float64, 300), new(big.Float).SetPrec(4000), 0.0
		var want Sum
		for i := range values {
			values[i] = scale * random.NormFloat64() * math.Pow(10, spread*random.Float64())
			exact.Add(exact, big.NewFloat(values[i]))
			largest = max(largest, math.Abs(values[i]))
			want.Add(values[i])
		}
		if rounded, _ := exact.Float64(); !(math.Abs(want.Value()-rounded) <= 0x1p-51*math.Abs(rounded)+0x1p-70*largest) {
			t.Fatalf("sum %v, want %v", want.Value(), rounded)
		}
		var parts [7]Sum
		for _, i := range random.Perm(len(values)) {
			parts[random.IntN(1+random.IntN(len(parts)))].Add(values[i])
		}
		var got Sum
		for i := range parts {
			got.Merge(&parts[i])
		}
		if got != want {
			t.Fatalf("%+v in another order, want %+v", got, want)
		}
	}
}

func TestSumHoldsMoreTermsThanAnyGridHasCells(t *testing.T) {
	var s Sum
	s.Add(-0.1)
	for range 50 {
		s.Merge(&s)
	}
	if want := -0.1 * (1 << 50); s.Value() != want {
		t.Errorf("sum %v, want %v", s.Value(), want)
	}
}

func TestSumOfWhatIsNotFiniteIsNaN(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(-1)} {
		var bad, good Sum
		bad.Add(x)
		bad.Add(1)
		good.Add(2)
		if good.Merge(&bad); !math.IsNaN(good.Value()) {
			t.Errorf("a sum with %v is %v", x, good.Value())
		}
	}
}
