package stage

import (
	"math"

	"rmhd/halo/binned"
	"rmhd/physics"
)

// Extremes are maxima over cells.
type Extremes struct {
	SquaredV, MinusRho, MinusP float64
	// Dominance is |B|²/ξ.
	Dominance float64
}

// OverFastest divides a value by the largest of its cell's paces.
//
//kernel:rows
func OverFastest(each [3]*float64, all physics.Vec3, value *float64) {
	*value /= max(*each[0]*all[0], *each[1]*all[1], *each[2]*all[2])
}

// Weigh multiplies a value by the two parts of a weight.
//
//kernel:rows
func Weigh(each *float64, all float64, value, weighed *float64) { *weighed = *value * (*each * all) }

// Densities are what the diagnostics integrate, besides the conserved variables.
type Densities struct {
	Entropy, FieldEnergy, KineticEnergy float64
}

// The places of the Densities in their row.
const (
	DensityEntropy = iota
	DensityFieldEnergy
	DensityKineticEnergy
)

// Survey gives each cell's densities, and returns the extremes.
//
//kernel:rows gas.Law=0..1 reduce=max
func Survey(gas physics.Gas, cell *physics.Cell, densities *Densities) Extremes {
	p := gas.Primitive(cell)
	v, b := p.V, p.B
	v2, mass := v.Dot(v), cell.U[physics.Mass]
	*densities = Densities{
		Entropy:     gas.Entropy(cell),
		FieldEnergy: b.Dot(b) - p.MagneticPressure(),
		// D (γ - 1), in a form that keeps its digits in slow flow.
		KineticEnergy: mass * v2 * mass * mass / (p.Rho * (p.Rho + mass)),
	}
	return Extremes{SquaredV: v2, MinusRho: -p.Rho, MinusP: -p.P, Dominance: b.Dot(b) / cell.Xi}
}

// Magnitudes replaces a divergence by its absolute value, and gives |B|.
//
//kernel:rows
func Magnitudes(cell *physics.Cell, divergence, field *float64) {
	b1, b2, b3 := cell.U[physics.Field], cell.U[physics.Field+1], cell.U[physics.Field+2]
	*divergence, *field = math.Abs(*divergence), math.Sqrt(b1*b1+b2*b2+b3*b3)
}

// Largest returns the magnitude of x.
//
//kernel:rows reduce=max
func Largest(x *float64) float64 { return math.Abs(*x) }

// Split cuts x into the pieces of a binned sum. Its last result is 1 if the cuts have no room for x.
//
//kernel:rows reduce=sum
func Split(cuts binned.Cuts, x *float64) [binned.Folds + 1]float64 {
	pieces, beyond := binned.Split(*x, cuts), 1.0
	if math.Abs(*x) < cuts.Bound {
		beyond = 0
	}
	return [...]float64{pieces[0], pieces[1], pieces[2], beyond}
}
