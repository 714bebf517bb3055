package stencil

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func differencesOf(values []float64) *Differences {
	var d Differences
	for i := 1; i < len(values); i++ {
		d[i-1] = values[i] - values[i-1]
	}
	return &d
}

// lagrange interpolates values[first:first+count] to x.
func lagrange(values []float64, first, count int, x float64) (sum float64) {
	for i := first; i < first+count; i++ {
		term := values[i]
		for j := first; j < first+count; j++ {
			if j != i {
				term *= (x - float64(j)) / float64(i-j)
			}
		}
		sum += term
	}
	return sum
}

// fromLeft is the textbook value at the face in the middle of the values.
func fromLeft(order int, f []float64, unit float64) float64 {
	k := len(f) / 2
	face := float64(k) - 0.5
	if order == 5 && !math.IsInf(unit, 0) {
		square := func(x float64) float64 { return x * x }
		sum, total := 0.0, 0.0
		for j, slope := range []float64{f[0] - 4*f[1] + 3*f[2], f[1] - f[3], 3*f[2] - 4*f[3] + f[4]} {
			w := []float64{1, 10, 5}[j] / square(1e-6*unit+13.0/12*square(f[j]-2*f[j+1]+f[j+2])+square(slope)/4)
			sum, total = sum+w*lagrange(f, j, 3, face), total+w
		}
		return sum / total
	}
	if order%2 == 1 {
		return lagrange(f, 0, order, face)
	}
	first, row := k-1, f
	for range k - 1 {
		row = differencesOf(row)[:len(row)-1]
		if math.Abs(row[first-1]) < math.Abs(row[first]) {
			first--
		}
	}
	return lagrange(f, first, k, face)
}

func TestJumpIsThatOfTheTextbookInterpolants(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	check := func(order int, unit, textbookUnit float64) {
		s := New(order)
		for range 200 {
			f := make([]float64, 2*s.Depth)
			for i := range f {
				f[i] = random.NormFloat64()
			}
			d, mirrored := differencesOf(f), slices.Clone(f)
			slices.Reverse(mirrored)
			want := fromLeft(order, mirrored, textbookUnit) - fromLeft(order, f, textbookUnit)
			if want*d[s.Depth-1] < 0 {
				want = 0
			}
			got := s.Jump(d, unit)
			if !(math.Abs(got-want) <= 1e-12) {
				t.Fatalf("order %d on %v: jump %v, want %v", order, f, got, want)
			}
			if back := s.Jump(differencesOf(mirrored), unit); back != -got {
				t.Fatalf("order %d: jump %v, but %v in the mirror", order, got, back)
			}
		}
	}
	for order := 1; order <= MaxOrder; order++ {
		check(order, 1e24, math.Inf(1)) // so large an ε leaves the linear weights
	}
	check(5, 1e4, 1e4)
}

func TestJumpAtAStepIsTheWholeStep(t *testing.T) {
	for order := 1; order <= MaxOrder; order++ {
		s := New(order)
		var d Differences
		d[s.Depth-1] = 1
		// A stencil across the step keeps a weight of about (ε/1)², and the raised ε is below 1/400.
		tolerance := 1e-9
		if order == 3 || order == 7 {
			tolerance = 3.0 / (400 * 400)
		}
		if got := s.Jump(&d, 1); !(math.Abs(got-1) <= tolerance) {
			t.Errorf("order %d: jump %v, want 1", order, got)
		}
	}
}

func TestWENOJumpKeepsItsOrderAtAnExtremum(t *testing.T) {
	for _, order := range []int{3, 7} {
		s := New(order)
		largest := func(cells float64) (jump float64) {
			for shift := -2.0; shift < 2; shift += 0.03 {
				f := make([]float64, 2*s.Depth)
				for i := range f {
					f[i] = math.Cos(2 * math.Pi / cells * (float64(i-s.Depth) + shift))
				}
				jump = max(jump, math.Abs(s.Jump(differencesOf(f), 1e-12)))
			}
			return jump
		}
		if got := math.Log2(largest(48) / largest(96)); !(got >= float64(order)) {
			t.Errorf("order %d: the jump near a maximum falls at order %.2f", order, got)
		}
	}
}
