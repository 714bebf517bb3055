// Package place names points and layers of a mesh, for the checks and messages
// of the case reader, the preflight and the solver.
package place

import (
	"fmt"
	"strings"

	"rmhd/decomp"
)

// Name prints a point as "x = 1, y = 2", without the mesh's absent directions.
func Name(mesh decomp.Mesh, x, y, z float64) string {
	var parts []string
	for axis, coordinate := range [3]float64{x, y, z} {
		if mesh.Active(axis) {
			parts = append(parts, fmt.Sprintf("%s = %.6g", decomp.AxisName(axis), coordinate))
		}
	}
	return strings.Join(parts, ", ")
}

// Layer returns the cells at some depth inside a side; depth -1 is the first ghost layer.
func Layer(mesh decomp.Mesh, axis, side, depth int) decomp.Block {
	box := decomp.Block{Size: mesh.Cells}
	box.Start[axis], box.Size[axis] = [2]int{depth, mesh.Cells[axis] - 1 - depth}[side], 1
	return box
}
