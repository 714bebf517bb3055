package analysis

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/formula"
)

// view is the part of a mesh that is looked at.
type view struct {
	mesh decomp.Mesh
	box  decomp.Block
}

// newView applies the cuts of --slice to a mesh.
func newView(mesh decomp.Mesh, cuts []string) (view, error) {
	box, err := place.Cut(mesh, cuts, parseNumber)
	if err != nil {
		return view{}, fmt.Errorf("--slice %w", err)
	}
	return view{mesh, box}, nil
}

func (v view) name(axis int) string { return place.Coordinate(v.mesh.Geometry, axis) }

func (s *Snapshot) wholeView() view { return view{s.Mesh, decomp.Block{Size: s.Mesh.Cells}} }

// keepMiddle keeps the cells halfway between the view's ends.
func (v *view) keepMiddle(axis int) { v.box = place.Middle(v.mesh, v.box, axis) }

// ParseRange reads "LOW:HIGH". An end that is left out is NaN.
func ParseRange(text string) (low, high float64, err error) {
	return place.ParseRange(text, parseNumber)
}

// parseNumber also takes a formula such as pi/2.
func parseNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if value, ok := constant(text); ok && err != nil {
		number, err = value, nil
	}
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fmt.Errorf("%q is not a number like -0.5, 1e-3 or pi/2", text)
	}
	return number, nil
}

// constant returns the value of a formula that has no variables.
func constant(text string) (value float64, ok bool) {
	scope := formula.NewScope()
	f, err := scope.Compile(text)
	if err != nil {
		return 0, false
	}
	return scope.Value(f.Term)
}

// axes lists the directions in which the view has more than one cell.
func (v view) axes() (axes []int) {
	for axis, n := range v.box.Size {
		if n > 1 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// edges returns the coordinates at which the view begins and ends.
func (v view) edges(axis int) (lower, upper float64) {
	return v.mesh.Face(axis, v.box.Start[axis]), v.mesh.Face(axis, v.box.Start[axis]+v.box.Size[axis])
}

// place says where a plane or a line lies, as in "z = 0.25".
func (s shot) place() (parts []string) {
	run := s.runMesh()
	for axis, n := range s.view.box.Size {
		if n == 1 && run.Active(axis) {
			parts = append(parts, equation(coordinateLabel(s.Mesh, axis), s.Mesh.Center(axis, s.view.box.Start[axis])))
		}
	}
	return parts
}

func equation(name string, value float64) string {
	return name + " = " + strings.ReplaceAll(fmt.Sprintf("%.5g", value), "-", "−")
}
