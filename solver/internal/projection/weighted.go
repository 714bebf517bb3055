package projection

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rmhd/halo"
)

// weighted projects on a curved or stretched mesh. The potential's operator is a sum
// of products of one matrix for each axis. Eigenvectors make those of the short axes diagonal.
// That leaves a band matrix for each line along the longest, or an iteration along two.
type weighted struct {
	*grid
	axes  [3]*weightedAxis
	modes [3]*eigenmodes
	bands [3]*bandSolver
	// isBanded says which axes take no eigenvectors.
	isBanded [3]bool
	// parity, if not 0, confines the work to the part of the divergence that is even (1) or odd (-1) about the equator.
	parity float64
}

func newWeighted(g *grid, given, taken [3][2]Side) *weighted {
	w := &weighted{grid: g, isBanded: bandedAxes(g.mesh.Cells)}
	for axis := range w.axes {
		w.axes[axis] = newWeightedAxis(g.mesh, axis, given[axis], taken[axis])
	}
	return w
}

// bandedAxes picks the longest axis, and the next if its eigenvectors, whose cost grows as its cube, would take longer than the iteration.
func bandedAxes(cells [3]int) (isBanded [3]bool) {
	const mostModes = 256
	axes := []int{0, 1, 2}
	slices.SortStableFunc(axes, func(a, b int) int { return cells[b] - cells[a] })
	isBanded[axes[0]], isBanded[axes[1]] = true, cells[axes[1]] > max(mostModes, 2*cells[axes[2]])
	return isBanded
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

func (w *weighted) project(b [3][]float64, tolerance float64) error {
	corners := make([]float64, len(w.work))
	left := w.divergence(corners, b)
	if left <= tolerance {
		return nil
	}
	solves, err := w.solves()
	if err != nil {
		return err
	}
	impossible := w.impossibleModes()
	// A pass leaves a small part, by rounding if by nothing else. That grows with the stretch, and the next pass cleans it.
	for before := math.Inf(1); left > tolerance && left < before/2; {
		before = left
		for _, solve := range solves {
			if err := w.begin(left, tolerance); err != nil {
				return err
			}
			for _, mode := range impossible {
				w.discard(mode, corners)
			}
			if err := solve(corners); err != nil {
				return err
			}
			w.subtractGradient(b, corners)
			if left = w.divergence(corners, b); left <= tolerance {
				break
			}
		}
	}
	if !(left < 1000*tolerance) {
		return errTooUneven
	}
	return nil
}

// solves returns the parts of a pass. Each replaces a divergence by the potential of some of its modes.
func (w *weighted) solves() (solves []func(corners []float64) error, err error) {
	var banded []int
	for _, axis := range w.active {
		if w.bands[axis] = newBandSolver(w.axes[axis]); w.isBanded[axis] {
			banded = append(banded, axis)
		} else if w.modes[axis] == nil {
			if w.modes[axis], err = newEigenmodes(w.axes[axis]); halo.Agree(w.comm, err) != nil {
				return nil, errTooUneven
			}
		}
	}
	if len(banded) == 1 {
		return append(solves, w.directSolve(banded[0], w.modes)), nil
	}
	for i, axis := range banded {
		modes := w.modes
		if modes[axis] = newNullModes(w.bands[axis]); modes[axis].vectors.Rows > 0 {
			solves = append(solves, w.directSolve(banded[1-i], modes))
		}
	}
	return append(solves, newAlternating(w, 3-banded[0]-banded[1]).solve), nil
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
		w.rows[1].apply(div, func(line []float64) { keepParity(line, w.parity) })
	}
	for slot, flux := range div {
		w.work[slot] = flux / w.areaAround(w.slotInMesh(slot))
	}
	return largest(w.comm, w.work)
}

func (w *weighted) areaAround(corner [3]int) (area float64) {
	for _, c := range w.active {
		area += w.axes[0].areaNear(c, corner[0]) * w.axes[1].areaNear(c, corner[1]) * w.axes[2].areaNear(c, corner[2])
	}
	return area
}

// impossibleModes returns those that no field has in its divergence, each as a line of corners for each axis.
// In 3D it has only the one of the net flux.
func (w *weighted) impossibleModes() (modes [][3][]float64) {
	var ofDifference, ofInterpolation [3][]float64
	isClosed, isBlind := true, len(w.active) == 2
	for _, axis := range w.active {
		isClosed, isBlind = isClosed && w.axes[axis].difference.isSingular, isBlind && w.axes[axis].interpolation.isSingular
	}
	for axis, a := range w.axes {
		if ofDifference[axis], ofInterpolation[axis] = []float64{1}, []float64{1}; isClosed && a.cells > 1 {
			ofDifference[axis] = w.bands[axis].nullVector(&a.difference)
		}
		if isBlind && a.cells > 1 {
			ofInterpolation[axis] = w.bands[axis].nullVector(&a.interpolation)
		}
	}
	if isClosed {
		modes = append(modes, ofDifference)
	}
	if isBlind {
		modes = append(modes, ofInterpolation)
	}
	return modes
}

// discard takes such a mode out of a divergence where the cells are large. It is their
// rounding, which a solve would move to the smallest cells, where it is no longer small.
func (w *weighted) discard(mode [3][]float64, div []float64) {
	var t halo.Totals
	for slot, flux := range div {
		at := w.slotInMesh(slot)
		value, area := mode[0][at[0]]*mode[1][at[1]]*mode[2][at[2]], w.areaAround(at)
		w.work[slot] = value * area * area
		t.Sum[0].Add(value * flux)
		t.Sum[1].Add(value * w.work[slot])
	}
	halo.Reduce(w.comm, &t)
	amplitude := t.Sum[0].Value() / t.Sum[1].Value()
	for slot, share := range w.work {
		div[slot] -= amplitude * share
	}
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

// directSolve solves along one axis for the given modes of the others.
func (w *weighted) directSolve(along int, modes [3]*eigenmodes) func(corners []float64) error {
	return func(corners []float64) error {
		w.transform(corners, modes, (*eigenmodes).analyse)
		w.rows[along].applyAt(corners, func(first int, line []float64) {
			ofDifference, ofInterpolation := 1.0, 0.0
			for axis, mode := range w.slotInMesh(first) {
				if m := modes[axis]; m != nil {
					ofInterpolation = ofInterpolation*m.interpolation[mode] + ofDifference*m.difference[mode]
					ofDifference *= m.interpolation[mode]
				}
			}
			w.bands[along].solve(ofDifference, ofInterpolation, line)
		})
		w.transform(corners, modes, (*eigenmodes).synthesise)
		return w.report(1)
	}
}

func (w *weighted) transform(corners []float64, modes [3]*eigenmodes, step func(m *eigenmodes, line []float64)) {
	for axis, m := range modes {
		if m != nil {
			w.rows[axis].apply(corners, func(line []float64) { step(m, line) })
		}
	}
}
