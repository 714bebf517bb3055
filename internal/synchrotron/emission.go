// Package synchrotron makes maps of the optically thin synchrotron light of a
// relativistic flow, as it is at one time. The electrons are isotropic in the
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

// MaxPolarisation is the polarised share of the light from a uniform field.
func (o Observer) MaxPolarisation() float64 { return (o.Alpha + 1) / (o.Alpha + 5.0/3) }

// Emission returns the light per length of a ray, n δ^(2+α) |B′⊥|^(1+α), for a
// density n of electrons in the fluid's frame, and v and B in the lab frame.
func (o Observer) Emission(electrons float64, v, b r3.Vec) Stokes {
	// The wave's magnetic vector lies along the part of q across the ray, and |B′⊥| is δ times that part.
	q := r3.Add(b, r3.Cross(o.Towards, r3.Cross(v, b)))
	x, y := r3.Dot(q, o.Right), r3.Dot(q, o.Up)
	across := math.Hypot(x, y)
	if across == 0 || electrons == 0 {
		return Stokes{}
	}
	doppler := math.Sqrt(1-r3.Norm2(v)) / (1 - r3.Dot(v, o.Towards))
	intensity := electrons * doppler * math.Pow(doppler*doppler*across, 1+o.Alpha)
	cos, sin, polarised := x/across, y/across, intensity*o.MaxPolarisation()
	return Stokes{intensity, polarised * (cos*cos - sin*sin), polarised * 2 * sin * cos}
}
