package ct5flux

import "unsafe"

// Curve holds the second differences of a variable that jumps need: that in a cell, and
// Suresh and Huynh's curvature at the face below it.
type Curve struct{ Cell, Face float64 }

// Bend gives the Curve of the third of four values.
//
//kernel:rows
func Bend(a [4]*float64, curve *Curve) {
	below, own := secondDifference(a[0], a[1], a[2]), secondDifference(a[1], a[2], a[3])
	// This is minmod(4 below - own, 4 own - below, below, own).
	low, high := min(below, own), max(below, own)
	*curve = Curve{Cell: own, Face: max(min(low, 4*low-high), min(0, max(high, 4*high-low)))}
}

func secondDifference(a, b, c *float64) float64 { return (*c - *b) - (*b - *a) }

// jumps returns twice ⟪a⟫, the interpolant from the right less that from the left, at a face: with their
// bounds, and without. It takes the difference across the face, and the curves of the four cells around it.
func jumps(alpha, across float64, c [4]*Curve) (held, free float64) {
	left, right := lag(c[0].Cell, c[1].Cell, c[2].Cell), lag(c[3].Cell, c[2].Cell, c[1].Cell)
	held = boundedLag(alpha, left, across, c[1].Cell, c[1].Face, c[2].Face) - boundedLag(alpha, right, -across, c[2].Cell, c[3].Face, c[2].Face)
	return held, left - right
}

// lag returns twice the distance by which the interpolant through five cells lies below the mean of
// the two cells at a face. It takes the second differences of the middle three, towards the face.
func lag(behind, own, ahead float64) float64 { return -3.0/64*behind + 14.0/64*own + 5.0/64*ahead }

// usualAlpha is the α of the bounds: how many times the difference behind a cell its interpolant may add. With more, a contact rings.
const usualAlpha = 2

// boundedLag holds a lag in Suresh and Huynh's monotonicity-preserving bounds. It takes the
// difference across the face, the cell's second difference, and the curvatures at the face behind and at this one.
func boundedLag(alpha, smooth, across, own, behind, here float64) float64 {
	level, neighbour, median := across, -across, here
	upwind, curved := 2*alpha*own-float64((2*alpha-1)*across), own-8.0/3*behind
	upper := min(max(neighbour, median), max(upwind, curved))
	lower := max(min(neighbour, median), min(upwind, curved))
	return max(min(smooth, upper), min(level, max(smooth, lower)))
}

// FieldJump gives ⟪B⟫ for one component, between two cells along x.
//
//kernel:rows
func FieldJump(heldShare float64, a [2]*float64, curves [4]*Curve, jump *float64) {
	held, free := jumps(usualAlpha, *a[1]-*a[0], curves)
	*jump = fieldJump(heldShare, held, free)
}

// fieldJump takes a share of each jump. The held one alone would clip thin sheets of field, and the free one alone would let steps ring.
func fieldJump(heldShare, held, free float64) float64 {
	return float64(0.5*heldShare*held) + 0.5*(1-heldShare)*free
}

// JumpStack is the cells that a Stack of faces needs: those between the faces, and three at each end.
type JumpStack = [Stack + 5]*float64

// stackJumps is jumps at one face of a stack. In a kernel, the faces share their curves.
func stackJumps(alpha float64, a JumpStack, face int) (held, free float64) {
	var c [4]Curve
	c[0].Cell = secondDifference(a[face], a[face+1], a[face+2])
	for i := range 3 {
		Bend([4]*float64{a[face+i], a[face+i+1], a[face+i+2], a[face+i+3]}, &c[i+1])
	}
	return jumps(alpha, *a[face+3]-*a[face+2], [4]*Curve{&c[0], &c[1], &c[2], &c[3]})
}

// FieldJumpStack is FieldJump at the first faces of a stack.
//
//kernel:rows faces=1..3
func FieldJumpStack(faces int, heldShare float64, a JumpStack, jumps [Stack]*float64) {
	for face := range faces {
		held, free := stackJumps(usualAlpha, a, face)
		*jumps[face] = fieldJump(heldShare, held, free)
	}
}

// GasProfile is a Profile, as a list.
type GasProfile [unsafe.Sizeof(Profile{}) / 8]float64

// GasCurves has a Curve for each of its variables.
type GasCurves [len(GasProfile{})]Curve

// GasBends is Bend for all of the gas's variables.
//
//kernel:rows
func GasBends(a [4]*GasProfile, curves *GasCurves) {
	for k := range curves {
		Bend([4]*float64{&a[0][k], &a[1][k], &a[2][k], &a[3][k]}, &curves[k])
	}
}

// GasAlphas returns the α of each of the gas's variables.
func GasAlphas(pressureAlpha float64) GasProfile {
	return GasProfile{usualAlpha, pressureAlpha, usualAlpha, usualAlpha, usualAlpha}
}

// GasJumps gives twice the held jump of each of the gas's variables, between two cells along x.
//
//kernel:rows
func GasJumps(pressureAlpha float64, a [2]*GasProfile, curves [4]*GasCurves, held *GasProfile) {
	for k, alpha := range GasAlphas(pressureAlpha) {
		held[k], _ = jumps(alpha, a[1][k]-a[0][k], [4]*Curve{&curves[0][k], &curves[1][k], &curves[2][k], &curves[3][k]})
	}
}

// GasJumpStack does the same for one variable, at the first faces of a stack.
//
//kernel:rows faces=1..3
func GasJumpStack(faces int, alpha float64, a JumpStack, held [Stack]*float64) {
	for face := range faces {
		*held[face], _ = stackJumps(alpha, a, face)
	}
}
