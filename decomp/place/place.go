// Package place names points and layers of a mesh, for checks and messages, and
// finds the cells that such names mean.
package place

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/text/spelling"
)

// Coordinate returns the usual name of a coordinate: x, y and z, or r, theta and phi.
func Coordinate(g decomp.Geometry, axis int) string {
	switch {
	case axis == g.Azimuth():
		return "phi"
	case g == decomp.Cartesian || axis == 2:
		return decomp.AxisName(axis)
	}
	return [2]string{"r", "theta"}[axis]
}

// Axis returns the direction of a name in any letter case: x, y or z on any mesh, or
// the geometry's own. It returns -1 for others.
func Axis(g decomp.Geometry, name string) int {
	return slices.IndexFunc([]int{0, 1, 2}, func(axis int) bool {
		return strings.EqualFold(name, decomp.AxisName(axis)) || strings.EqualFold(name, Coordinate(g, axis))
	})
}

// Extent completes a message about a position outside the mesh.
func Extent(mesh decomp.Mesh, axis int) string {
	return fmt.Sprintf("where %s runs from %g to %g", Coordinate(mesh.Geometry, axis), mesh.Lower[axis], mesh.Upper[axis])
}

// NamesComponent is false for a name such as vx or Bz, if the geometry has no direction of that letter.
func NamesComponent(g decomp.Geometry, name string) bool {
	numbered := spelling.Component(name)
	return numbered == name || strings.EqualFold(name[1:], Coordinate(g, int(numbered[1]-'1')))
}

// Volume is proportional to the volume between two faces along an axis.
func Volume(mesh decomp.Mesh, axis, lower, upper int) float64 {
	a, b := mesh.Face(axis, lower), mesh.Face(axis, upper)
	switch {
	case mesh.Geometry == decomp.Cylindrical && axis == 0:
		return (b - a) * (b + a)
	case mesh.Geometry == decomp.Spherical && axis == 0:
		return (b - a) * (float64(b*b) + float64(a*(a+b)))
	case mesh.Geometry == decomp.Spherical && axis == 1:
		return math.Sin((b-a)/2) * math.Sin((b+a)/2)
	case mesh.Stretch[axis].IsSet():
		return b - a
	}
	return float64(upper - lower)
}

// Widths returns the least and the greatest width of the cells along an axis, in its coordinate.
func Widths(mesh decomp.Mesh, axis int) (least, most float64) {
	if !mesh.Stretch[axis].IsSet() {
		return mesh.Spacing(axis), mesh.Spacing(axis)
	}
	least = math.Inf(1)
	for i := range mesh.Cells[axis] {
		width := mesh.Face(axis, i+1) - mesh.Face(axis, i)
		least, most = min(least, width), max(most, width)
	}
	return least, most
}

// Name prints a point as "x = 1, y = 2", without the mesh's absent directions.
func Name(mesh decomp.Mesh, x, y, z float64) string {
	var parts []string
	for axis, coordinate := range [3]float64{x, y, z} {
		if mesh.Active(axis) {
			parts = append(parts, fmt.Sprintf("%s = %.6g", Coordinate(mesh.Geometry, axis), coordinate))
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
