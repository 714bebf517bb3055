package metric

import "rmhd/decomp"

// centreReach is the number of cells that a stencil reaches beyond the centre of a sphere.
const centreReach = 5

// CrossesCentre reports whether the lines along r go on through the centre of a sphere, so that
// the ghost cell at (−r, θ) is the cell at (r, π − θ). Any other centre is a mirror in r.
func (m *Metric) CrossesCentre() bool { return m.crossesCentre }

// Opposite returns the index in θ at which a line goes on beyond the centre.
func (m *Metric) Opposite(j int) int { return m.Mesh.Cells[1] - 1 - j }

// hasOppositeCells reports a whole sphere in which each cell has another that lies opposite it.
func (m *Metric) hasOppositeCells() bool {
	mesh := &m.Mesh
	return mesh.Geometry == decomp.Spherical && mesh.Cells[0] >= centreReach && mesh.OnAxis(0, 0) && mesh.OnAxis(1, 0) && m.isMirrored[1]
}

// isBeyondCentre reports whether r is negative in cell i, and with it the scale factors of both angles.
func (m *Metric) isBeyondCentre(axis, i int) bool { return m.crossesCentre && axis == 0 && i < 0 }

// place returns a cell's position and width. Through the centre a map of r meets its own image, and its term in s²
// becomes s|s|. That kink would spoil the stencils, so an odd quintic stands for it, and joins it with two derivatives.
func (m *Metric) place(axis, i int) (position, width float64) {
	position, width = m.Mesh.Center(axis, i), m.Mesh.Width(axis, i)
	if !m.crossesCentre || axis != 0 || i < 0 || i >= centreReach {
		return position, width
	}
	x, ofSquare := (float64(i)+0.5)/centreReach, 0.5*(m.Mesh.Width(0, 0)-m.Mesh.Width(0, -1))
	common := ofSquare * centreReach * (1 - x) * (1 - x) / 8
	return position + common*centreReach*(1-x)*x*(3+x), width + common*(3-10*x-5*x*x)
}
