package snapshot

import (
	"math"
	"slices"

	"rmhd/decomp"
)

// PLUTO gives every cell the coordinates X, Y and Z at which a picture would show it. In 2D they are
// r, z and 0 in its cylindrical geometry, and r sin θ, r cos θ and 0 in its spherical one.
func plutoCoordinates() []string { return []string{"X", "Y", "Z"} }

// plutoCentres returns the centres along each axis if the file has PLUTO's X and Y
// for the curved geometry in which it is read. Otherwise all are nil.
func (f *File) plutoCentres() (centres [3][]float64, err error) {
	shape := f.datasets["X"].Shape
	if f.geometry == decomp.Cartesian || len(shape) != 2 || !slices.Equal(shape, f.datasets["Y"].Shape) {
		return centres, nil
	}
	// The first column and the first row, of X and of Y.
	var x, y [2][]float64
	for along := range 2 {
		if x[along], err = f.readLine("X", along); err == nil {
			y[along], err = f.readLine("Y", along)
		}
		if err != nil {
			return centres, err
		}
	}
	// In PLUTO's polar geometry too the radius is constant along a column, but there Y does not fall all along it.
	isArc := isConstant(combine(x[0], y[0], math.Hypot)) && isMonotonic(y[0]) && y[0][0] > y[0][len(y[0])-1]
	switch {
	case f.geometry == decomp.Cylindrical && isConstant(x[0]) && isConstant(y[1]) && f.hasPLUTONames():
		centres[0], centres[2] = x[1], y[0]
	case f.geometry == decomp.Spherical && isArc:
		centres[0], centres[1] = combine(x[1], y[1], math.Hypot), combine(x[0], y[0], math.Atan2)
	}
	return centres, nil
}

func (f *File) hasPLUTONames() bool {
	return f.Has("prs") || f.Has("vx1") || f.Has("Bx1") || f.Has("bx1")
}

func combine(a, b []float64, f func(a, b float64) float64) []float64 {
	values := make([]float64, len(a))
	for i := range values {
		values[i] = f(a[i], b[i])
	}
	return values
}

// isConstant allows for float32.
func isConstant(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v-values[0]) > 1e-6*math.Abs(values[0]) })
}
