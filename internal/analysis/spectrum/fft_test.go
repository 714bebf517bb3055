package spectrum

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

// With n² operations the longest would take minutes.
func TestTransformsOfAnyLengthAreTheDefiningSums(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 61, 67, 128, 2 * 257, 200_003} {
		values, reals := make([]complex128, n), make([]float64, n)
		for j := range values {
			reals[j] = random.NormFloat64()
			values[j] = complex(0, reals[j])
		}
		newTransform(n)(values)
		half := newRealTransform(n)(reals)
		for _, k := range []int{0, n / 7, n / 2, n - 1} {
			var want complex128
			for j, v := range reals {
				want += cmplx.Rect(v, -2*math.Pi*float64(j*k%n)/float64(n))
			}
			tolerance := 1e-12 * math.Sqrt(float64(n))
			if !(cmplx.Abs(values[k]-want*1i) < tolerance) || k <= n/2 && !(cmplx.Abs(half[k]-want) < tolerance) {
				t.Errorf("coefficient %d of %d is %v, want %v", k, n, values[k]/1i, want)
			}
		}
	}
}
