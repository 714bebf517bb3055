package reader

import (
	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/solver"
)

// CoordinateLabel names a coordinate in a picture.
func CoordinateLabel(mesh decomp.Mesh, axis int) string {
	switch name := place.Coordinate(mesh.Geometry, axis); name {
	case "theta":
		return "θ"
	case "phi":
		return "φ"
	default:
		return name
	}
}

// Centers returns the coordinates of count cells along an axis. Past its ends the mesh repeats itself.
func Centers(mesh decomp.Mesh, axis, first, count int) []float64 {
	cells, list := mesh.Cells[axis], make([]float64, count)
	for k := range list {
		i := modulo(first+k, cells)
		list[k] = mesh.Center(axis, i) + float64((first+k-i)/cells)*(mesh.Upper[axis]-mesh.Lower[axis])
	}
	return list
}

// points lists in turn the faces and the centres of count cells along an axis, which repeats itself too.
func points(mesh decomp.Mesh, axis, first, count int) (list []float64) {
	for k, center := range Centers(mesh, axis, first, count) {
		i := modulo(first+k, mesh.Cells[axis])
		shift := center - mesh.Center(axis, i)
		if k == 0 {
			list = append(list, mesh.Face(axis, i)+shift)
		}
		list = append(list, center, mesh.Face(axis, i+1)+shift)
	}
	return list
}

// SiteAt returns the centre of a cell at a time.
func SiteAt(mesh decomp.Mesh, cell [3]int, time float64) solver.Site {
	return mesh.Site(cell, time)
}
