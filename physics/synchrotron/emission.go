// Package synchrotron gives the optically thin synchrotron emission of a
// piece of relativistic flow. The electrons are isotropic in the
// fluid's frame, with a power law of energies. The formulas are those of
// Lyutikov, Pariev and Blandford (2003), ApJ 597, 998.
package synchrotron

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Stokes holds I, Q and U. Q is positive for an electric vector along the map's
// y, and U for one turned 45° anticlockwise from there, as the IAU has it.
type Stokes [3]float64

// Observer is far away, and sees light of one spectral index.
type Observer struct {
	// Towards points at the observer. Right and Up are the map's x and y.
	Towards, Right, Up r3.Vec
	// Alpha is the spectral index: the intensity falls as frequency^-Alpha.
	Alpha float64
}

// NewObserver takes polar angles in degrees. Up is the side of the z axis.
func NewObserver(theta, phi, alpha float64) Observer {
	sinTheta, cosTheta := sincos(theta)
	sinPhi, cosPhi := sincos(phi)
	return Observer{
		Towards: r3.Vec{X: sinTheta * cosPhi, Y: sinTheta * sinPhi, Z: cosTheta},
		Right:   r3.Vec{X: -sinPhi, Y: cosPhi},
		Up:      r3.Vec{X: -cosTheta * cosPhi, Y: -cosTheta * sinPhi, Z: sinTheta},
		Alpha:   alpha,
	}
}

// sincos is exact at right angles, so that such a view runs along the mesh.
func sincos(degrees float64) (sin, cos float64) {
	sin, cos = math.Sincos(math.Mod(degrees, 360) * math.Pi / 180)
	if math.Mod(degrees, 90) == 0 {
		return math.Round(sin), math.Round(cos)
	}
	return sin, cos
}

// maxPolarisation is the polarised share of the light from a uniform field.
func (o *Observer) maxPolarisation() float64 { return (o.Alpha + 1) / (o.Alpha + 5.0/3) }

// Add adds a multiple of other light.
func (s *Stokes) Add(other Stokes, weight float64) {
	s[0], s[1], s[2] = s[0]+weight*other[0], s[1]+weight*other[1], s[2]+weight*other[2]
}

// Source is a piece of the flow, with what its light needs that is the same for every observer.
type Source struct {
	// Electrons is their density in the fluid's frame.
	Electrons, InverseLorentz float64
	v, b, vCrossB             r3.Vec
}

// NewSource takes v and B in the lab frame.
func NewSource(electrons float64, v, b r3.Vec) Source {
	return Source{electrons, math.Sqrt(1 - r3.Norm2(v)), v, b, r3.Cross(v, b)}
}

// Emission returns the light per length of a ray, n δ^(2+α) |B′⊥|^(1+α).
func (o *Observer) Emission(s *Source) Stokes {
	if s.Electrons == 0 {
		return Stokes{}
	}
	// The wave's magnetic vector lies along the part of q = B + k × (v × B) across the ray, and |B′⊥| is δ times that part.
	x, y := r3.Dot(s.b, o.Right)-r3.Dot(s.vCrossB, o.Up), r3.Dot(s.b, o.Up)+r3.Dot(s.vCrossB, o.Right)
	across2 := x*x + y*y
	if across2 == 0 {
		return Stokes{}
	}
	doppler := s.InverseLorentz / (1 - r3.Dot(s.v, o.Towards))
	doppler2 := doppler * doppler
	intensity := s.Electrons * doppler * math.Exp((1+o.Alpha)/2*math.Log(doppler2*doppler2*across2))
	polarised := intensity * o.maxPolarisation()
	return Stokes{intensity, polarised * ((x*x - y*y) / across2), polarised * (2 * x * y / across2)}
}

// InBasis returns the observer as seen in a right-handed orthonormal basis.
func (o *Observer) InBasis(e1, e2, e3 r3.Vec) Observer {
	turn := func(v r3.Vec) r3.Vec { return r3.Vec{X: r3.Dot(v, e1), Y: r3.Dot(v, e2), Z: r3.Dot(v, e3)} }
	return Observer{turn(o.Towards), turn(o.Right), turn(o.Up), o.Alpha}
}
