package metric

import (
	"math"

	"rmhd/decomp"
)

// hasMirroredCells reports whether the geometry along an axis is its own mirror image, but for rounding.
func (m *Metric) hasMirroredCells(axis int) bool {
	mesh := &m.Mesh
	ends, last := mesh.Lower[axis]+mesh.Upper[axis], mesh.Cells[axis]-1
	rounding := 4e-14 * max(math.Abs(mesh.Lower[axis]), math.Abs(mesh.Upper[axis]))
	isRadius, isTheta := mesh.Geometry != decomp.Cartesian && axis == 0, mesh.Geometry == decomp.Spherical && axis == 1
	if !mesh.Active(axis) || isRadius || isTheta && (math.Abs(ends-math.Pi) > rounding || mesh.OnAxis(1, 0) != mesh.OnAxis(1, 1)) {
		return false
	}
	for i := 0; 2*i <= last && mesh.Stretch[axis].IsSet(); i++ {
		ofCenters, ofWidths := mesh.Center(axis, i)+mesh.Center(axis, last-i)-ends, mesh.Width(axis, i)-mesh.Width(axis, last-i)
		if max(math.Abs(ofCenters), math.Abs(ofWidths)) > rounding {
			return false
		}
	}
	return true
}

// northern returns the cell whose sizes cell i has. Mirror images share them, so that a symmetric flow stays so to the last bit.
func (m *Metric) northern(axis, i int) int {
	if m.isMirrored[axis] {
		return min(i, m.Mesh.Cells[axis]-1-i)
	}
	return i
}
