// Package probe holds formulas that only the tests run. They take the back ends
// through every operation, and past the number of their registers.
package probe

import "math"

// Exp is the vector exponential.
//
//kernel:rows
func Exp(x, y *float64) { *y = math.Exp(*x) }

// Log is the vector logarithm.
//
//kernel:rows
func Log(x, y *float64) { *y = math.Log(*x) }

// Extremes gives the larger and the smaller of two numbers.
//
//kernel:rows
func Extremes(x, y, larger, smaller *float64) { *larger, *smaller = max(*x, *y), min(*x, *y) }

// Fused gives the four kinds of multiply-add, and a negation.
//
//kernel:rows
func Fused(x *[3]float64, y *[5]float64) {
	a, b, c := x[0], x[1], x[2]
	*y = [5]float64{a*b + c, a*b - c, c - a*b, -a*b - c, -math.Abs(a)}
}

func pick(condition bool, yes, no float64) float64 {
	if condition {
		no = yes
	}
	return no
}

// Logic combines conditions in every way, a uniform one among them.
//
//kernel:rows
func Logic(limit float64, x *[3]float64, y *[6]float64) {
	p, q := x[0] < x[1], x[1] >= x[2]
	*y = [6]float64{
		pick(p && q, x[0], x[1]), pick(p || q, x[0], 0), pick(!p && q, 0, x[2]),
		pick(x[0] == x[1], 1, 2), pick(x[0] != 0 && limit > 0.5, 3, x[1]), pick(limit <= 0.5, limit, x[2]),
	}
}

// Seldom changes few of the lanes, so that some vectors are skipped and others are mixed.
//
//kernel:rows sparse
func Seldom(x *float64, y *[2]float64) {
	if *x < 0.1 {
		*y = [2]float64{0, y[0] + *x}
	}
}

const crowd = 26

// Crowd needs more pointers, masks and partial results at once than any processor has registers.
//
//kernel:rows reduce=sum
func Crowd(rows [crowd]*float64) [6]float64 {
	var sums [6]float64
	for pass := range 2 {
		for i, x := range rows {
			sums[pass] = pick(*x < *rows[(i+1)%crowd], math.Sqrt(sums[0]+*x), sums[pass]/2)
		}
	}
	for i := 2; i < len(sums); i++ {
		sums[i], *rows[i] = -*rows[i], sums[1]
	}
	return sums
}

// Total is a sum that rounds, so that its order shows.
//
//kernel:rows reduce=sum
func Total(x *float64) float64 { return *x }

// Highest keeps the sign, so that zeros and NaNs show.
//
//kernel:rows reduce=max
func Highest(x *float64) float64 { return *x }
