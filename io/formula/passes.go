package formula

import "math"

// These are the operations that cost less than a call. Slicing the arguments to
// the length of dst takes the bounds checks out of the loops.

func addRow(dst, a, b, _ []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func subtractRow(dst, a, b, _ []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}

func multiplyRow(dst, a, b, _ []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func divideRow(dst, a, b, _ []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] / b[i]
	}
}

func lessRow(dst, a, b, _ []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = truth(a[i] < b[i])
	}
}

func greaterRow(dst, a, b, c []float64) { lessRow(dst, b, a, c) }

func negateRow(dst, a, _, _ []float64) {
	for i, value := range a[:len(dst)] {
		dst[i] = -value
	}
}

func absRow(dst, a, _, _ []float64) {
	for i, value := range a[:len(dst)] {
		dst[i] = math.Abs(value)
	}
}

func sqrtRow(dst, a, _, _ []float64) {
	for i, value := range a[:len(dst)] {
		dst[i] = math.Sqrt(value)
	}
}

func chooseRow(dst, a, b, c []float64) {
	a, b, c = a[:len(dst)], b[:len(dst)], c[:len(dst)]
	for i := range dst {
		dst[i] = choose(a[i], b[i], c[i])
	}
}
