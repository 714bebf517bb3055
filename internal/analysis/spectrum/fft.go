package spectrum

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// hasLargeFactor reports whether gonum would be slow for a length: it spends n p operations on a prime factor p.
func hasLargeFactor(n int) bool {
	for p := 2; p <= 64; p++ {
		for n%p == 0 {
			n /= p
		}
	}
	return n > 1
}

// newTransform returns a function that replaces n values by their Fourier coefficients, in n log n operations for any n.
func newTransform(n int) func(values []complex128) {
	if hasLargeFactor(n) {
		return newChirpTransform(n)
	}
	fft := fourier.NewCmplxFFT(n)
	return func(values []complex128) { fft.Coefficients(values, values) }
}

// newRealTransform returns a function that gives the first n/2 + 1 coefficients of n values. They hold until its next call.
func newRealTransform(n int) func(values []float64) []complex128 {
	if !hasLargeFactor(n) {
		fft, coefficients := fourier.NewFFT(n), make([]complex128, n/2+1)
		return func(values []float64) []complex128 { return fft.Coefficients(coefficients, values) }
	}
	transform, coefficients := newChirpTransform(n), make([]complex128, n)
	return func(values []float64) []complex128 {
		for i, v := range values {
			coefficients[i] = complex(v, 0)
		}
		transform(coefficients)
		return coefficients[:n/2+1]
	}
}

// paddedLength is a power of two that holds a convolution of two series of n.
func paddedLength(n int) int { return 1 << bits.Len(uint(2*n-2)) }

// fftBytes bounds the memory of either transform.
func fftBytes(n int) int {
	if hasLargeFactor(n) {
		return complexBytes * (2*n + 4*paddedLength(n))
	}
	return 2 * complexBytes * n
}

// newChirpTransform is Bluestein's: since 2jk = j² + k² − (k − j)², the transform is a convolution with exp(iπj²/n).
func newChirpTransform(n int) func(values []complex128) {
	padded := paddedLength(n)
	fft, chirp := fourier.NewCmplxFFT(padded), make([]complex128, n)
	kernel, work := make([]complex128, padded), make([]complex128, padded)
	for j := range chirp {
		chirp[j] = cmplx.Rect(1, -math.Pi*float64(j*j%(2*n))/float64(n))
		kernel[j] = cmplx.Conj(chirp[j]) / complex(float64(padded), 0)
		kernel[(padded-j)%padded] = kernel[j]
	}
	fft.Coefficients(kernel, kernel)
	return func(values []complex128) {
		clear(work[n:])
		for j, v := range values {
			work[j] = v * chirp[j]
		}
		for k, c := range fft.Coefficients(work, work) {
			work[k] = c * kernel[k]
		}
		for k, c := range fft.Sequence(work, work)[:n] {
			values[k] = c * chirp[k]
		}
	}
}
