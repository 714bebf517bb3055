package projection

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"rmhd/decomp"
	"rmhd/halo"
)

// Conductance returns the flux through the lower face of a cell, for a unit step of the potential across it.
type Conductance func(axis int, cell [3]int) float64

// WeightedPotential is Potential for the fluxes through the faces of a curved or stretched mesh. Weighed as it says,
// the gradient is the true one. One in the cells' indices would leave a line of flux on an axis. It may leave
// a hundred-thousandth of the divergence. It tells watch as Remove does.
func WeightedPotential(
	comm halo.Comm, layout decomp.Layout, sides [3][2]Side, values []float64, watch func(float64) error,
) (Conductance, error) {
	g := newGrid(comm, layout, sides)
	defer g.close()
	defer g.keepSymmetry(sides, values)()
	w := &weighted{grid: g, isBanded: bandedAxes(g.mesh.Cells)}
	var along, across [3][]float64
	for axis := range w.axes {
		if across[axis] = []float64{1}; g.mesh.Active(axis) {
			w.axes[axis], along[axis] = newFaceAxis(g.mesh, axis, sides[axis])
			across[axis] = w.axes[axis].interpolation.weight
		}
	}
	solves, err := w.solves()
	if err != nil {
		return nil, err
	}
	g.load(values)
	left, change := slices.Clone(g.work), make([]float64, len(g.work))
	clear(values)
	g.progress = progress{watch: watch, first: 1, left: 1, goal: ladderGain}
	for i, solve := range solves {
		if i > 0 {
			w.subtractLaplacian(left, change)
		}
		copy(change, left)
		if err := solve(change); err != nil {
			return nil, err
		}
		for cell, slot := range g.cells() {
			values[cell] -= change[slot]
		}
	}
	return func(axis int, cell [3]int) float64 {
		next, last := (axis+1)%3, (axis+2)%3
		return along[axis][cell[axis]] * (across[next][cell[next]] * across[last][cell[last]])
	}, nil
}

// newFaceAxis returns an axis whose potential lies in the cells, which stand for the corners, and whose field lies on
// the faces. Its interpolation does nothing. It also returns the axis's factor of each face's conductance.
func newFaceAxis(mesh decomp.Mesh, axis int, sides [2]Side) (a *weightedAxis, conductances []float64) {
	a = newWeightedAxis(mesh, axis, sides, sides)
	n, inCells, isPeriodic := a.cells, a.difference.weight, sides[0] == Periodic
	for face := range n + 1 {
		below, above := max(face-1, 0), min(face, n-1)
		if isPeriodic {
			below, above = (face+n-1)%n, face%n
		}
		conductances = append(conductances, 0.5*(inCells[below]+inCells[above]))
	}
	a.difference = operator{weight: slices.Clone(conductances), isSingular: isPeriodic || sides == [2]Side{Wall, Wall}}
	a.interpolation = operator{weight: a.interpolation.weight}
	if !isPeriodic { // the potential is odd about a side that is no Wall
		a.corners = cornersBetween(n, [2]Side{Wall, Open})
		a.difference.weight[0], a.difference.weight[n] = 2*conductances[0], 2*conductances[n]
	}
	for _, cell := range a.corners {
		faces := []tap{{cell, -1}, {(cell + 1) % (n + extraSlots(sides)), 1}}
		faces = slices.DeleteFunc(faces, func(face tap) bool { return face.cell%n == 0 && sides[face.cell/n] == Wall })
		a.difference.taps, a.interpolation.taps = append(a.difference.taps, faces), append(a.interpolation.taps, []tap{{cell, 1}})
	}
	return a, conductances
}

// subtractLaplacian takes from a divergence what a solve has found a potential for.
func (w *weighted) subtractLaplacian(div, potential []float64) {
	for _, component := range w.active {
		copy(w.work, potential)
		w.sweep(component, (*weightedAxis).thereAndBack)
		floats.Sub(div, w.work)
	}
}

// thereAndBack applies an operator times its adjoint to a line of corners.
func (a *weightedAxis) thereAndBack(component int, line []float64) {
	o := a.operatorFor(component)
	o.transposed(a.scratch, func(k int) float64 { return line[a.corners[k]] })
	clear(line)
	for k, taps := range o.taps {
		for _, t := range taps {
			line[a.corners[k]] += t.weight * o.weight[t.cell] * a.scratch[t.cell]
		}
	}
}
