package ct5flux

// Jump gives ⟪a⟫, the interpolant from the right less that from the left, at the
// face between the middle two of six values.
//
//kernel:rows
func Jump(a [6]*float64, jump *float64) {
	var d [5]float64
	for i := range d {
		d[i] = *a[i+1] - *a[i]
	}
	var s [4]float64
	for i := range s {
		s[i] = d[i+1] - d[i]
	}
	// Twice the changes from the two centres to the face are even + odd and even - odd.
	even := d[2] - 3.0/128*((s[3]-s[0])-3*(s[2]-s[1]))
	odd := float64(3.0/128*(s[0]+s[3]) - 19.0/128*(s[1]+s[2]))
	here := curvature(s[1], s[2])
	left := bounded(even+odd, d[1], d[2], curvature(s[0], s[1]), here)
	right := bounded(even-odd, d[3], d[2], -curvature(s[2], s[3]), -here)
	*jump = d[2] - 0.5*(left+right)
}

// curvature is Suresh and Huynh's minmod(4a - b, 4b - a, a, b) of two second differences.
func curvature(a, b float64) float64 {
	low, high := min(a, b), max(a, b)
	return max(min(low, 4*low-high), min(0, max(high, 4*high-low)))
}

// bounded holds twice the change from a cell's centre to a face in Suresh and Huynh's
// monotonicity-preserving bounds, with α = 2. c is the difference across that face
// and b the one before it; the curvatures are those at the same two faces.
func bounded(smooth, b, c, behind, here float64) float64 {
	neighbour, median := c+c, c-here
	upwind, curved := 4*b, b+8.0/3*behind
	upper := min(max(neighbour, median), max(upwind, curved))
	lower := max(min(neighbour, median), min(upwind, curved))
	return max(min(smooth, upper), min(0, max(smooth, lower)))
}
