package synchrotron

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

// boost returns the electric and magnetic fields in a frame that moves at v.
func boost(e, b, v r3.Vec) (r3.Vec, r3.Vec) {
	lorentz := 1 / math.Sqrt(1-r3.Norm2(v))
	mix := func(own, other r3.Vec) r3.Vec {
		return r3.Sub(r3.Scale(lorentz, r3.Add(own, r3.Cross(v, other))), r3.Scale(lorentz*lorentz/(1+lorentz)*r3.Dot(v, own), v))
	}
	return mix(e, b), mix(b, r3.Scale(-1, e))
}

// This takes the long way: the ray and the field go to the fluid's frame, and the wave comes back.
func TestEmissionAgreesWithLorentzTransformations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	vector := func() r3.Vec {
		return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()}
	}
	for range 1000 {
		o := NewObserver(180*random.Float64(), 720*random.Float64()-360, 2*random.Float64())
		u, b := r3.Scale(3*random.Float64(), vector()), vector()
		lorentz := math.Sqrt(1 + r3.Norm2(u))
		v := r3.Scale(1/lorentz, u)
		_, restField := boost(r3.Cross(b, v), b, v)
		restFrequency := lorentz - r3.Dot(u, o.Towards)
		restRay := r3.Unit(r3.Add(o.Towards, r3.Scale(r3.Dot(u, o.Towards)/(1+lorentz)-1, u)))
		restWave := r3.Cross(restRay, restField)
		wave, _ := boost(restWave, r3.Cross(restRay, restWave), r3.Scale(-1, v))

		intensity := 3 * math.Pow(restFrequency, -2-o.Alpha) * math.Pow(r3.Norm(restWave), 1+o.Alpha)
		index := 2*o.Alpha + 1 // of the electrons' energies
		polarised := intensity * (index + 1) / (index + 7.0/3)
		left := r3.Cross(o.Towards, o.Up)
		sin, cos := math.Sincos(2 * math.Atan2(r3.Dot(wave, left), r3.Dot(wave, o.Up)))
		got, want := o.Emission(new(NewSource(3, v, b))), Stokes{intensity, polarised * cos, polarised * sin}
		if !(floats.Distance(got[:], want[:], 1) < 1e-9*intensity) {
			t.Fatalf("v = %v, B = %v, %+v: got %v, want %v", v, b, o, got, want)
		}
	}
}
