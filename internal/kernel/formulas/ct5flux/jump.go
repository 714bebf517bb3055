package ct5flux

// Bend gives Suresh and Huynh's curvature at the face between the middle two of four
// values: minmod(4a - b, 4b - a, a, b) of the second differences on its two sides.
//
//kernel:rows
func Bend(a [4]*float64, bend *float64) {
	across := *a[2] - *a[1]
	below, above := across-(*a[1]-*a[0]), (*a[3]-*a[2])-across
	low, high := min(below, above), max(below, above)
	*bend = max(min(low, 4*low-high), min(0, max(high, 4*high-low)))
}

// jumps returns ⟪a⟫, the interpolant from the right less that from the left, at the face between the
// middle two of six values: with their bounds, and without. The bends are those of that face and its neighbours.
func jumps(a [6]*float64, bends [3]*float64) (held, free float64) {
	var d [5]float64
	for i := range d {
		d[i] = *a[i+1] - *a[i]
	}
	left, right := toFace(d[0], d[1], d[2], d[3]), toFace(d[4], d[3], d[2], d[1])
	held = d[2] - 0.5*(bounded(left, d[1], d[2], *bends[0], *bends[1])+bounded(right, d[3], d[2], -*bends[2], -*bends[1]))
	return held, d[2] - 0.5*(left+right)
}

// FieldJump gives ⟪B⟫ for one component. The held jump alone would clip thin sheets
// of field, and the free one alone would let steps ring, so it is their mean.
//
//kernel:rows
func FieldJump(a [6]*float64, bends [3]*float64, jump *float64) {
	held, free := jumps(a, bends)
	*jump = 0.5 * (held + free)
}

// GasProfile is the part of a Profile before its field.
type GasProfile [GasProfiles]float64

// GasBends is Bend for all of the gas's variables.
//
//kernel:rows
func GasBends(a [4]*GasProfile, bends *GasProfile) {
	for k := range bends {
		Bend([4]*float64{&a[0][k], &a[1][k], &a[2][k], &a[3][k]}, &bends[k])
	}
}

// GasJumps gives the held jumps of all of the gas's variables. With onward set, it first finds the last of the bends.
//
//kernel:rows
func GasJumps(onward bool, a [6]*GasProfile, bends [3]*GasProfile, held *GasProfile) {
	if onward {
		GasBends([4]*GasProfile{a[2], a[3], a[4], a[5]}, bends[2])
	}
	for k := range held {
		held[k], _ = jumps([6]*float64{&a[0][k], &a[1][k], &a[2][k], &a[3][k], &a[4][k], &a[5][k]}, [3]*float64{&bends[0][k], &bends[1][k], &bends[2][k]})
	}
}

// toFace returns twice the change from a cell's centre to the face of the third
// difference, by the interpolant through five cells.
func toFace(a, b, c, d float64) float64 { return -3.0/64*a + 17.0/64*b + 55.0/64*c - 5.0/64*d }

// bounded holds twice the change from a cell's centre to a face in Suresh and Huynh's
// monotonicity-preserving bounds, with α = 2. c is the difference across that face
// and b the one before it; the curvatures are those at the same two faces.
func bounded(smooth, b, c, behind, here float64) float64 {
	neighbour, median := 2*c, c-here
	upwind, curved := 4*b, b+8.0/3*behind
	upper := min(max(neighbour, median), max(upwind, curved))
	lower := max(min(neighbour, median), min(upwind, curved))
	return max(min(smooth, upper), min(0, max(smooth, lower)))
}
