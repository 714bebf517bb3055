package analysis

import (
	"rmhd/decomp"
	"rmhd/decomp/place"
)

// coordinateLabel names a coordinate in a picture.
func coordinateLabel(mesh decomp.Mesh, axis int) string {
	switch name := place.Coordinate(mesh.Geometry, axis); name {
	case "theta":
		return "θ"
	case "phi":
		return "φ"
	default:
		return name
	}
}

// centers returns the coordinates of count cells along an axis. Past its ends the mesh repeats itself.
func centers(mesh decomp.Mesh, axis, first, count int) []float64 {
	cells, list := mesh.Cells[axis], make([]float64, count)
	for k := range list {
		i := modulo(first+k, cells)
		list[k] = mesh.Center(axis, i) + float64((first+k-i)/cells)*(mesh.Upper[axis]-mesh.Lower[axis])
	}
	return list
}

// points lists in turn the faces and the centres of count cells along an axis, which repeats itself too.
func points(mesh decomp.Mesh, axis, first, count int) (list []float64) {
	for k, center := range centers(mesh, axis, first, count) {
		i := modulo(first+k, mesh.Cells[axis])
		shift := center - mesh.Center(axis, i)
		if k == 0 {
			list = append(list, mesh.Face(axis, i)+shift)
		}
		list = append(list, center, mesh.Face(axis, i+1)+shift)
	}
	return list
}

// volumeShares returns a factor for each cell along an axis. Their mean is 1,
// and their product over the axes is in proportion to a cell's volume.
func volumeShares(mesh decomp.Mesh, axis int) []float64 {
	shares := make([]float64, mesh.Cells[axis])
	mean := place.Volume(mesh, axis, 0, len(shares)) / float64(len(shares))
	for i := range shares {
		shares[i] = place.Volume(mesh, axis, i, i+1) / mean
	}
	return shares
}
