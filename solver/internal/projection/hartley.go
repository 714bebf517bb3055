package projection

import (
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Each prime factor of the length costs gonum's FFT in proportion to its size. Above this one a convolution is cheaper.
const largestDirectFactor = 150

// newHartley returns the Hartley transform of n values, in place. Done twice, it multiplies by n.
func newHartley(n int) func(values []float64) {
	halfSpectrum := newRealFourier(n)
	return func(values []float64) {
		for k, c := range halfSpectrum(values) {
			if k > 0 {
				values[n-k] = real(c) + imag(c)
			}
			values[k] = real(c) - imag(c)
		}
	}
}

// newRealFourier returns a function that gives coefficients 0 to n/2, in a buffer of its own.
func newRealFourier(n int) func(values []float64) []complex128 {
	rest := n
	for factor := 2; factor <= largestDirectFactor; factor++ {
		for rest%factor == 0 {
			rest /= factor
		}
	}
	if rest > 1 {
		return newBluestein(n)
	}
	fft, spectrum := fourier.NewFFT(n), make([]complex128, n/2+1)
	return func(values []float64) []complex128 { return fft.Coefficients(spectrum, values) }
}

// newBluestein writes the transform as a convolution with a chirp, of a length that is a power of two.
func newBluestein(n int) func(values []float64) []complex128 {
	size := 1 << bits.Len(uint(n+n/2-1))
	fft := fourier.NewCmplxFFT(size)
	chirp, kernel, work := make([]complex128, n), make([]complex128, size), make([]complex128, size)
	for k := range chirp {
		chirp[k] = cmplx.Rect(1, -math.Pi*float64(k*k%(2*n))/float64(n))
	}
	for k := 1 - n; k <= n/2; k++ {
		kernel[(k+size)%size] = cmplx.Conj(chirp[max(k, -k)]) / complex(float64(size), 0)
	}
	fft.Coefficients(kernel, kernel)
	return func(values []float64) []complex128 {
		clear(work[n:])
		for k, v := range values {
			work[k] = complex(v, 0) * chirp[k]
		}
		for k := range fft.Coefficients(work, work) {
			work[k] *= kernel[k]
		}
		spectrum := fft.Sequence(work, work)[:n/2+1]
		for k := range spectrum {
			spectrum[k] *= chirp[k]
		}
		return spectrum
	}
}
