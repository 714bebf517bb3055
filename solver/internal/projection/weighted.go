package projection

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rmhd/halo"
)

// weighted projects on a curved or stretched mesh. The potential's operator is a sum
// of products of one matrix for each axis. Eigenvectors make those diagonal, except
// along the longest axis, where a band matrix is left for each line.
type weighted struct {
	*grid
	axes    [3]*weightedAxis
	modes   [3]*eigenmodes
	longest int
	band    *bandSolver
	// parity, if not 0, confines the work to the part of the divergence that is even (1) or odd (-1) about the equator.
	parity float64
}

func newWeighted(g *grid, given, taken [3][2]Side) *weighted {
	w := &weighted{grid: g, longest: longestAxis(g.mesh.Cells)}
	for axis := range w.axes {
		w.axes[axis] = newWeightedAxis(g.mesh, axis, given[axis], taken[axis])
	}
	return w
}

func longestAxis(cells [3]int) (longest int) {
	for axis, n := range cells {
		if n > cells[longest] {
			longest = axis
		}
	}
	return longest
}

// projectThroughCentre serves a sphere whose ghost cells at the centre show those at π − θ. To the
// part of a field that is symmetric as a dipole is, they are an Equator, and to the rest a Wall.
func (w *weighted) projectThroughCentre(given, taken [2]Side, b [3][]float64, tolerance float64) error {
	// The last round cleans what the rounding of the second leaves in the first part.
	for i, centre := range [3]Side{Equator, Wall, Equator} {
		given[0], taken[0] = centre, centre
		w.axes[0], w.modes[0], w.parity = newWeightedAxis(w.mesh, 0, given, taken), nil, float64(i%2*2-1)
		if err := w.project(b, tolerance); err != nil {
			return err
		}
	}
	return nil
}

// keepParity takes a line of corners from pole to pole.
func (w *weighted) keepParity(line []float64) {
	for k, l := 0, w.mesh.Cells[1]; k <= l; k, l = k+1, l-1 {
		part := 0.5 * (line[k] + w.parity*line[l])
		line[k], line[l] = part, w.parity*part
	}
}

func (w *weighted) project(b [3][]float64, tolerance float64) error {
	corners := make([]float64, len(w.work))
	left := w.divergence(corners, b)
	if left <= tolerance {
		return nil
	}
	for _, axis := range w.active {
		if axis != w.longest && w.modes[axis] == nil {
			var err error
			if w.modes[axis], err = newEigenmodes(w.axes[axis]); halo.Agree(w.comm, err) != nil {
				return errTooUneven
			}
		}
	}
	w.band = newBandSolver(w.axes[w.longest])
	// A pass is exact but for rounding, which grows with the stretch, and which the next pass cleans.
	for before := math.Inf(1); left > tolerance && left < before/2; {
		w.solve(corners)
		w.subtractGradient(b, corners)
		before, left = left, w.divergence(corners, b)
	}
	if !(left < 1000*tolerance) {
		return errTooUneven
	}
	return nil
}

// divergence stores the flux out of the cell around each corner, and returns its largest size per area.
func (w *weighted) divergence(div []float64, b [3][]float64) float64 {
	clear(div)
	for _, component := range w.active {
		w.load(b[component])
		w.sweep(component, (*weightedAxis).toCorners)
		floats.Add(div, w.work)
	}
	if w.parity != 0 {
		w.rows[1].apply(div, w.keepParity)
	}
	for slot, flux := range div {
		at, area := w.slotInMesh(slot), 0.0
		for _, component := range w.active {
			area += w.axes[0].areaNear(component, at[0]) * w.axes[1].areaNear(component, at[1]) * w.axes[2].areaNear(component, at[2])
		}
		w.work[slot] = flux / area
	}
	return largest(w.comm, w.work)
}

func (w *weighted) subtractGradient(b [3][]float64, potential []float64) {
	for _, component := range w.active {
		copy(w.work, potential)
		w.sweep(component, (*weightedAxis).toCells)
		for cell, slot := range w.cells() {
			b[component][cell] -= w.work[slot]
		}
	}
}

// sweep applies to the work array a step along each axis, that of the component first.
// An absent axis gives both components the same factors, so it can be left out.
func (w *weighted) sweep(component int, step func(a *weightedAxis, component int, line []float64)) {
	for k := range 3 {
		if axis := (component + k) % 3; w.mesh.Active(axis) {
			w.rows[axis].apply(w.work, func(line []float64) { step(w.axes[axis], component, line) })
		}
	}
}

// solve replaces a divergence by the potential whose gradient has that divergence.
func (w *weighted) solve(corners []float64) {
	for axis, modes := range w.modes {
		if modes != nil {
			w.rows[axis].apply(corners, modes.analyse)
		}
	}
	w.rows[w.longest].applyAt(corners, func(first int, line []float64) {
		ofDifference, ofInterpolation := 1.0, 0.0
		for axis, mode := range w.slotInMesh(first) {
			if m := w.modes[axis]; m != nil {
				ofInterpolation = ofInterpolation*m.interpolation[mode] + ofDifference*m.difference[mode]
				ofDifference *= m.interpolation[mode]
			}
		}
		w.band.solve(ofDifference, ofInterpolation, line)
	})
	for axis, modes := range w.modes {
		if modes != nil {
			w.rows[axis].apply(corners, modes.synthesise)
		}
	}
}
