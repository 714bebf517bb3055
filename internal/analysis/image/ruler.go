package image

import (
	"slices"

	"rmhd/decomp"
	"rmhd/internal/analysis/reader"
)

// ruler finds points among the cell centres of a band, along one axis.
type ruler struct {
	centers []float64
	// density is the number of cells per length if they are even, or else 0.
	density float64
}

// bracket places a point between a centre and the next.
type bracket struct {
	first int
	// upper is the share of the next centre, and density the inverse of their distance.
	upper, density float64
}

func newRuler(mesh decomp.Mesh, axis int, band decomp.Block) ruler {
	r := ruler{centers: reader.Centers(mesh, axis, band.Start[axis], band.Size[axis])}
	if !mesh.Stretch[axis].IsSet() {
		r.density = 1 / mesh.Spacing(axis)
	}
	return r
}

// locate gives a point beyond the last centre wholly to that one.
func (r *ruler) locate(x float64) (b bracket) {
	last := len(r.centers) - 1
	switch {
	case last == 0:
		return b
	case r.density > 0:
		b.first, b.density = min(max(int((x-r.centers[0])*r.density), 0), last-1), r.density
	default:
		b.first, _ = slices.BinarySearch(r.centers[1:last], x)
		b.density = 1 / (r.centers[b.first+1] - r.centers[b.first])
	}
	if b.upper = (x - r.centers[b.first]) * b.density; b.upper < 0 {
		b.upper = 0
	} else if b.upper > 1 {
		b.upper = 1
	}
	return b
}

// share returns the weight of the first centre, for 0, or of the next, for 1.
func (b bracket) share(next int) float64 {
	if next == 1 {
		return b.upper
	}
	return 1 - b.upper
}
