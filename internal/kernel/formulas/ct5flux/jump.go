package ct5flux

import "unsafe"

// Curve holds the second differences of a variable that jumps need: that in a cell, and
// Suresh and Huynh's curvature at the face below it.
type Curve struct{ Cell, Face float64 }

// Bend gives the Curve of the third of four values.
//
//kernel:rows
func Bend(a [4]*float64, curve *Curve) { curve.follow(secondDifference(a[0], a[1], a[2]), a) }

func secondDifference(a, b, c *float64) float64 { return (*c - *b) - (*b - *a) }

// follow is Bend, given the second difference in the cell below.
func (c *Curve) follow(below float64, a [4]*float64) {
	c.Cell = secondDifference(a[1], a[2], a[3])
	// This is minmod(4 below - own, 4 own - below, below, own).
	low, high := min(below, c.Cell), max(below, c.Cell)
	c.Face = max(min(low, 4*low-high), min(0, max(high, 4*high-low)))
}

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

// FieldJump gives ⟪B⟫ for one component, between the first two of four cells. The held jump alone would clip thin
// sheets of field, and the free one alone would let steps ring, so it takes a share of each.
// With onward set, it finds the last curve itself, and leaves it in the place of the first.
//
//kernel:rows
func FieldJump(onward bool, heldShare float64, a [4]*float64, curves [4]*Curve, jump *float64) {
	held, free := jumpsAhead(onward, usualAlpha, a, curves)
	*jump = float64(0.5*heldShare*held) + 0.5*(1-heldShare)*free
}

func jumpsAhead(onward bool, alpha float64, a [4]*float64, curves [4]*Curve) (held, free float64) {
	if !onward {
		return jumps(alpha, *a[1]-*a[0], curves)
	}
	var last Curve
	last.follow(curves[2].Cell, a)
	held, free = jumps(alpha, *a[1]-*a[0], [4]*Curve{curves[0], curves[1], curves[2], &last})
	*curves[0] = last
	return held, free
}

// GasProfile is a Profile, as a list.
type GasProfile [unsafe.Sizeof(Profile{}) / 8]float64

// GasCurves has a Curve for each of its variables.
type GasCurves [len(GasProfile{})]Curve

func variable(a [4]*GasProfile, k int) [4]*float64 {
	return [4]*float64{&a[0][k], &a[1][k], &a[2][k], &a[3][k]}
}

// GasBends is Bend for all of the gas's variables.
//
//kernel:rows
func GasBends(a [4]*GasProfile, curves *GasCurves) {
	for k := range curves {
		Bend(variable(a, k), &curves[k])
	}
}

// GasJumps is FieldJump for all of the gas's variables, and gives twice the held jump.
//
//kernel:rows
func GasJumps(onward bool, pressureAlpha float64, a [4]*GasProfile, curves [4]*GasCurves, jumps *GasProfile) {
	for k, alpha := range (GasProfile{usualAlpha, pressureAlpha, usualAlpha, usualAlpha, usualAlpha}) {
		jumps[k], _ = jumpsAhead(onward, alpha, variable(a, k), [4]*Curve{&curves[0][k], &curves[1][k], &curves[2][k], &curves[3][k]})
	}
}
