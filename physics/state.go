// Package physics holds the pointwise formulas of special-relativistic
// magnetohydrodynamics with an ideal gas, in units where c = 1. Equation names
// in comments refer to Wu and Shu, "Entropy symmetrization and high-order
// accurate entropy stable numerical schemes for relativistic MHD equations".
package physics

// Vec3 is a vector in space.
type Vec3 [3]float64

// Primitive is a state as users give it: rest-mass density, three-velocity,
// lab-frame magnetic field and gas pressure.
type Primitive struct {
	Rho  float64
	V, B Vec3
	P    float64
}
