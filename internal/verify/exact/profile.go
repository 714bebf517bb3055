// Package exact gives the exact solution of a one-dimensional problem on its mesh.
package exact

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/machine"
	"rmhd/physics/riemann"
	"rmhd/solver"
)

// Profile returns the exact solution of a one-dimensional problem at time t, as
// a piecewise-linear profile in which X repeats at each jump. It samples given
// if that is not nil, and otherwise solves the Riemann problem.
func Profile(p solver.Problem, given solver.StateFunc, t float64) ([]riemann.Point, error) {
	if given != nil {
		const smooth = 1000 // enough points for a curve, however coarse the mesh
		axis, err := lineAxis(p.Mesh)
		if err != nil {
			return nil, err
		}
		if !p.Mesh.Stretch[axis].IsSet() { // a stretch places only its own cells
			p.Mesh.Cells[axis] *= (smooth + p.Mesh.Cells[axis] - 1) / p.Mesh.Cells[axis]
		}
		return Sample(p.Mesh, given, t)
	}
	line, err := SolveLine(p)
	if err != nil {
		return nil, err
	}
	if err := line.Holds(t); err != nil {
		return nil, err
	}
	return line.Profile(t), nil
}

const pointBytes = 9 * 8

// Sample returns a state at the cell centres of a one-dimensional mesh.
func Sample(mesh decomp.Mesh, state solver.StateFunc, t float64) ([]riemann.Point, error) {
	axis, err := lineAxis(mesh)
	if err != nil {
		return nil, err
	}
	// Finding the jump takes one list of points, and the profile a second.
	task := fmt.Sprintf("the exact solution on %d cells", mesh.Cells[axis])
	if err := machine.NodeMemory().Require(task, 2*pointBytes*int64(mesh.Cells[axis])); err != nil {
		return nil, fmt.Errorf("%w: take fewer cells", err)
	}
	points := make([]riemann.Point, mesh.Cells[axis])
	for i := range points {
		x := mesh.Center(axis, i)
		points[i] = riemann.Point{X: x, Primitive: state(site(mesh, axis, i, x, t))}
	}
	return points, nil
}

func lineAxis(mesh decomp.Mesh) (int, error) {
	axis := slices.Index(mesh.Cells[:], mesh.CellCount())
	if axis < 0 {
		return 0, fmt.Errorf("%w: the mesh is not one-dimensional", riemann.ErrNotRiemann)
	}
	return axis, nil
}

func site(mesh decomp.Mesh, axis, cell int, x, t float64) solver.Site {
	s := solver.Site{T: t}
	at := [3]float64{mesh.Center(0, 0), mesh.Center(1, 0), mesh.Center(2, 0)}
	s.Cell[axis], at[axis] = cell, x
	s.X, s.Y, s.Z = at[0], at[1], at[2]
	return s
}
