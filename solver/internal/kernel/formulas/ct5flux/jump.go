package ct5flux

import "unsafe"

// Curve holds the second differences of a variable that jumps need: that in a cell, and
// the curvature at the face below it.
type Curve struct{ Cell, Face float64 }

// Bend gives the Curve of the third of four values.
//
//kernel:rows
func Bend(a [4]*float64, curve *Curve) {
	below, own := secondDifference(a[0], a[1], a[2]), secondDifference(a[1], a[2], a[3])
	// Suresh and Huynh's stricter choice, with 4 below - own and 4 own - below, is four times as stiff.
	// Beside a steady kink it makes noise grow at the default step.
	*curve = Curve{Cell: own, Face: minmod(below, own)}
}

func secondDifference(a, b, c *float64) float64 { return (*c - *b) - (*b - *a) }

// jump returns twice ⟪a⟫, the interpolant from the right less that from the left, at a face.
// It takes the difference across the face, and the curves of the four cells around it.
func jump(across float64, c [4]*Curve) float64 {
	left, right := lag(c[0].Cell, c[1].Cell, c[2].Cell), lag(c[3].Cell, c[2].Cell, c[1].Cell)
	return boundedLag(left, across, c[1].Cell, c[1].Face, c[2].Face) - boundedLag(right, -across, c[2].Cell, c[3].Face, c[2].Face)
}

// lag returns twice the distance by which the interpolant through five cells lies below the mean of
// the two cells at a face. It takes the second differences of the middle three, towards the face.
func lag(behind, own, ahead float64) float64 { return -3.0/64*behind + 14.0/64*own + 5.0/64*ahead }

// boundedLag holds a lag in Suresh and Huynh's monotonicity-preserving bounds. It takes the
// difference across the face, the cell's second difference, and the curvatures at the face behind and at this one.
func boundedLag(smooth, across, own, behind, here float64) float64 {
	level, neighbour, median := across, -across, here
	upwind, curved := 2*alpha*own-float64((2*alpha-1)*across), own-8.0/3*behind
	upper := min(max(neighbour, median), max(upwind, curved))
	lower := max(min(neighbour, median), min(upwind, curved))
	return max(min(smooth, upper), min(level, max(smooth, lower)))
}

// Jump gives twice ⟪a⟫ for one variable, between two cells along x.
//
//kernel:rows
func Jump(a [2]*float64, curves [4]*Curve, twice *float64) { *twice = jump(*a[1]-*a[0], curves) }

// JumpStack is the cells that a Stack of faces needs: those between the faces, and three at each end.
type JumpStack = [Stack + 5]*float64

// stackJump is jump at one face of a stack. In a kernel, the faces share their curves.
func stackJump(a JumpStack, face int) float64 {
	var c [4]Curve
	c[0].Cell = secondDifference(a[face], a[face+1], a[face+2])
	for i := range 3 {
		Bend([4]*float64{a[face+i], a[face+i+1], a[face+i+2], a[face+i+3]}, &c[i+1])
	}
	return jump(*a[face+3]-*a[face+2], [4]*Curve{&c[0], &c[1], &c[2], &c[3]})
}

// Jumps is Jump at the first faces of a stack.
//
//kernel:rows faces=1..3
func Jumps(faces int, a JumpStack, twice [Stack]*float64) {
	for face := range faces {
		*twice[face] = stackJump(a, face)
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

// GasJumps is Jump for all of the gas's variables.
//
//kernel:rows
func GasJumps(a [2]*GasProfile, curves [4]*GasCurves, twice *GasProfile) {
	for k := range twice {
		twice[k] = jump(a[1][k]-a[0][k], [4]*Curve{&curves[0][k], &curves[1][k], &curves[2][k], &curves[3][k]})
	}
}
