// Package decomp describes a mesh and cuts it into blocks, one for each rank, and into patches.
package decomp

import (
	"cmp"
	"fmt"
	"math"
)

// Mesh is a grid, always indexed in three dimensions. A direction with
// one cell is absent: it has no fluxes, no ghost cells and no say in the step.
type Mesh struct {
	Cells        [3]int
	Lower, Upper [3]float64
	// Geometry and Stretch are set by WithGeometry, and by Stretched or WithPoints.
	Geometry Geometry
	Stretch  [3]Stretch
	// Level is set by Refined.
	Level int
}

// NewMesh builds a mesh from one, two or three entries in each argument. A
// direction that is left out gets one cell of unit width, centred on zero.
func NewMesh(cells []int, lower, upper []float64) (Mesh, error) {
	if len(cells) < 1 || len(cells) > 3 || len(lower) != len(cells) || len(upper) != len(cells) {
		return Mesh{}, fmt.Errorf("cells, lower and upper need the same number of entries, from 1 to 3; they have %d, %d and %d",
			len(cells), len(lower), len(upper))
	}
	m := Mesh{Cells: [3]int{1, 1, 1}, Lower: [3]float64{-0.5, -0.5, -0.5}, Upper: [3]float64{0.5, 0.5, 0.5}}
	copy(m.Cells[:], cells)
	copy(m.Lower[:], lower)
	copy(m.Upper[:], upper)
	return m, m.Validate()
}

// maxCells keeps every count of cells and of bytes well inside an int64.
const maxCells = 1 << 50

// Validate reports why the mesh cannot be used, or nil.
func (m Mesh) Validate() error {
	count := 1.0
	for axis, n := range m.Cells {
		if n < 1 {
			return fmt.Errorf("%d cells along %s: it needs at least 1", n, AxisName(axis))
		}
		if width := m.Upper[axis] - m.Lower[axis]; !(width > 0) || math.IsInf(width, 0) {
			return fmt.Errorf("%s runs from %g to %g: the upper end must be finite and above the lower",
				AxisName(axis), m.Lower[axis], m.Upper[axis])
		}
		if s := m.Stretch[axis]; s.IsSet() && (len(s.points) != 8*(2*n>>s.level+1+2*stretchMargin) || s.at(0) != m.Lower[axis] || s.at(2*n) != m.Upper[axis]) {
			return fmt.Errorf("the stretch along %s belongs to another mesh", AxisName(axis))
		}
		count *= float64(n)
	}
	switch {
	case count == 1:
		return fmt.Errorf("the mesh has a single cell: it needs at least 2 along one direction")
	case count > maxCells:
		return fmt.Errorf("the mesh has %.3g cells: the limit is %.3g", count, float64(maxCells))
	}
	return m.validateGeometry()
}

// ValidateForRun also refuses a mesh that can hold data but is unfit for the
// solver, as a slice or a coarse copy may be.
func (m Mesh) ValidateForRun() error {
	if err := m.Validate(); err != nil {
		return err
	}
	if m.Geometry != Cartesian && !m.Active(0) {
		return fmt.Errorf("a %s mesh needs at least 2 cells in r", m.Geometry)
	}
	return cmp.Or(m.checkGrowth(0), m.checkGrowth(1), m.checkGrowth(2))
}

// AxisName returns "x", "y" or "z".
func AxisName(axis int) string { return "xyz"[axis : axis+1] }

// SideName returns "lower" for side 0, and "upper" for side 1.
func SideName(side int) string { return [2]string{"lower", "upper"}[side] }

// Active reports whether the solution can vary along the axis.
func (m Mesh) Active(axis int) bool { return m.Cells[axis] > 1 }

// Spacing returns the width of a cell along the axis; its mean, if the axis is stretched.
func (m Mesh) Spacing(axis int) float64 {
	return (m.Upper[axis] - m.Lower[axis]) / float64(m.Cells[axis])
}

// Center returns the coordinate of cell i, which may be a ghost cell. It is
// measured from the middle of the domain, so that mirror images round alike.
func (m Mesh) Center(axis, i int) float64 {
	if s := m.Stretch[axis]; s.IsSet() {
		return s.at(2*i + 1)
	}
	offset := float64(2*i+1-m.Cells[axis]) / 2
	return m.FromMiddle(axis, float64(offset*m.Spacing(axis)))
}

// Site is a cell centre at some time. Cell is its index in the whole mesh of its Level, and
// lies outside it for a ghost cell.
type Site struct {
	Cell       [3]int
	Level      int
	X, Y, Z, T float64
}

// Site returns the centre of a cell at a time.
func (m *Mesh) Site(cell [3]int, t float64) Site {
	return Site{Cell: cell, Level: m.Level, X: m.Center(0, cell[0]), Y: m.Center(1, cell[1]), Z: m.Center(2, cell[2]), T: t}
}

// Face returns the coordinate of the face below cell i.
func (m Mesh) Face(axis, i int) float64 {
	if s := m.Stretch[axis]; s.IsSet() {
		return s.at(2 * i)
	}
	if i == m.Cells[axis] {
		return m.Upper[axis]
	}
	return m.Lower[axis] + float64(float64(i)*m.Spacing(axis))
}

// Width returns the rate at which the coordinate grows with the index, at the centre of cell i.
func (m Mesh) Width(axis, i int) float64 {
	s := m.Stretch[axis]
	if !s.IsSet() {
		return m.Spacing(axis)
	}
	across := func(halves int) float64 { return s.at(2*i+1+halves) - s.at(2*i+1-halves) }
	return (float64(45*across(1)) - float64(9*across(2)) + across(3)) / 30
}

// CellVolume returns the product of the three spacings: the volume of a cell, if the mesh IsUniform.
func (m Mesh) CellVolume() float64 { return m.Spacing(0) * m.Spacing(1) * m.Spacing(2) }

// CellCount returns the number of cells in the mesh.
func (m Mesh) CellCount() int { return m.Cells[0] * m.Cells[1] * m.Cells[2] }
