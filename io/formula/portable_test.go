package formula

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"rmhd/internal/platform/vector"
	"rmhd/internal/testing/pins"
)

func TestExponentialsAreGosToRoundOff(t *testing.T) {
	all, random := functions(), rand.New(rand.NewPCG(1, 2))
	arguments := []float64{0, 1, -1, 0.5, -0.5, 1.5, 4, 700, -700, 1e200, 1e-200, math.Inf(1), math.Inf(-1), math.NaN()}
	for range 200 {
		arguments = append(arguments, math.Ldexp(random.NormFloat64(), random.IntN(16)-10))
	}
	near := func(got, want float64) bool {
		return got == want || math.Abs(got-want) <= 1e-15*math.Abs(want)+1e-307 || math.IsNaN(got) && math.IsNaN(want)
	}
	for _, a := range arguments {
		for name, want := range map[string]float64{"exp": math.Exp(a), "sinh": math.Sinh(a), "cosh": math.Cosh(a), "tanh": math.Tanh(a)} {
			if got := all[name].eval(a, 0, 0); !near(got, want) {
				t.Errorf("%s(%v) = %v, want %v", name, a, got, want)
			}
		}
		for _, b := range arguments {
			// Either power loses digits as its logarithm grows.
			got, want := PortablePow(a, b), math.Pow(a, b)
			if !near(got, want) && !(math.Abs(got/want-1) <= 1e-15*(math.Abs(math.Log(a))+math.Abs(b))) {
				t.Errorf("%v^%v = %v, want %v", a, b, got, want)
			}
		}
	}
	if got := valueAt(t, NewScope(), "x^0.5 + 16^-0.5", Inputs{X: 49}); got != 7.25 {
		t.Errorf("the roots of squares give %v", got)
	}
}

func TestPinnedFunctions(t *testing.T) {
	all := functions()
	delete(all, "erf") // Go's call math.Exp
	delete(all, "erfc")
	delete(all, "noise") // it takes a cell too, and the case kelvin-helmholtz pins it
	pins.CheckScalar(t, "testdata/functions.txt", func(vector.Path) (lines []string) {
		for _, name := range slices.Sorted(maps.Keys(all)) {
			random, values := rand.New(rand.NewPCG(1, 2)), make([]float64, 2000)
			argument := func() float64 { return math.Ldexp(random.Float64()-0.3, random.IntN(10)-3) }
			for i := range values {
				values[i] = all[name].eval(argument(), argument(), argument())
			}
			lines = append(lines, name+" "+pins.Digest(values))
		}
		return lines
	})
}
