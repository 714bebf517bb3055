package analysis

import (
	"fmt"
	"math"
	"sort"
	"strconv"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/formula"
	"rmhd/internal/place"
)

// view is the part of a mesh that is looked at.
type view struct {
	mesh decomp.Mesh
	box  decomp.Block
}

// newView applies cuts to a mesh. "z=0.5" keeps the cells that hold that
// coordinate, "z" those in the middle, and "x=0:1" those whose centres lie in the range.
func newView(mesh decomp.Mesh, cuts []string) (view, error) {
	v := view{mesh, decomp.Block{Size: mesh.Cells}}
	var seen [3]bool
	for _, cut := range cuts {
		name, where, placed := strings.Cut(cut, "=")
		axis := place.Axis(mesh.Geometry, strings.TrimSpace(name))
		var err error
		switch {
		case axis < 0:
			err = fmt.Errorf("write an axis and a position or a range, as in z=0.5 or x=0:1, with a decimal point; the axes of this mesh are %s, %s and %s",
				v.name(0), v.name(1), v.name(2))
		case seen[axis]:
			err = fmt.Errorf("%s is already cut", v.name(axis))
		case !placed:
			v.keepMiddle(axis)
		case strings.Contains(where, ":"):
			err = v.keepRange(axis, where)
		default:
			err = v.keepPosition(axis, where)
		}
		if err != nil {
			return view{}, fmt.Errorf("--slice %s: %w", cut, err)
		}
		seen[axis] = true
	}
	return v, nil
}

func (v view) name(axis int) string { return place.Coordinate(v.mesh.Geometry, axis) }

func (s *Snapshot) wholeView() view { return view{s.Mesh, decomp.Block{Size: s.Mesh.Cells}} }

// keepMiddle keeps the cells halfway between the view's ends.
func (v *view) keepMiddle(axis int) {
	lower, upper := v.edges(axis)
	v.box.Start[axis], v.box.Size[axis] = int(v.position(axis, lower/2+upper/2)+cellSlack), 1
}

// position returns a coordinate in cells from the lower edge.
func (v view) position(axis int, coordinate float64) float64 {
	if !v.mesh.Stretch[axis].IsSet() {
		return (coordinate - v.mesh.Lower[axis]) / v.mesh.Spacing(axis)
	}
	i := sort.Search(v.mesh.Cells[axis]-1, func(i int) bool { return v.mesh.Face(axis, i+1) > coordinate })
	center, face := v.mesh.Center(axis, i), v.mesh.Face(axis, i)
	if coordinate > center {
		face = v.mesh.Face(axis, i+1)
	}
	return float64(i) + 0.5 + (coordinate-center)/math.Abs(face-center)/2
}

// cellSlack keeps rounding from deciding which cell holds a position on a face.
const cellSlack = 1e-7

func (v *view) keepPosition(axis int, text string) error {
	coordinate, err := parseNumber(text)
	if err != nil {
		return err
	}
	at := v.position(axis, coordinate) + cellSlack
	if at < 0 || at > float64(v.mesh.Cells[axis])+2*cellSlack {
		return fmt.Errorf("that is outside the mesh, %s", place.Extent(v.mesh, axis))
	}
	v.box.Start[axis], v.box.Size[axis] = min(int(at), v.mesh.Cells[axis]-1), 1
	return nil
}

func (v *view) keepRange(axis int, text string) error {
	low, high, err := ParseRange(text)
	if err != nil {
		return err
	}
	first, last := 0.0, float64(v.mesh.Cells[axis]-1)
	if !math.IsNaN(low) {
		first = max(first, math.Ceil(v.position(axis, low)-0.5-cellSlack))
	}
	if !math.IsNaN(high) {
		last = min(last, math.Floor(v.position(axis, high)-0.5+cellSlack))
	}
	if first > last {
		return fmt.Errorf("that holds no cell centre of the mesh, %s", place.Extent(v.mesh, axis))
	}
	v.box.Start[axis], v.box.Size[axis] = int(first), int(last-first)+1
	return nil
}

// ParseRange reads "LOW:HIGH". An end that is left out is NaN.
func ParseRange(text string) (low, high float64, err error) {
	parts := strings.Split(text, ":")
	if len(parts) != 2 {
		return 0, 0, fmt.Errorf("write a range as LOW:HIGH, as in -1:2.5; either end may be left out")
	}
	ends := [2]float64{math.NaN(), math.NaN()}
	for i, part := range parts {
		if strings.TrimSpace(part) == "" {
			continue
		}
		if ends[i], err = parseNumber(part); err != nil {
			return 0, 0, err
		}
	}
	if ends[0] >= ends[1] {
		return 0, 0, fmt.Errorf("the first end of a range must be below the second")
	}
	return ends[0], ends[1], nil
}

// parseNumber also takes an angle such as pi/2.
func parseNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if value, ok := constant(text); ok && strings.Contains(text, "pi") {
		number, err = value, nil
	}
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fmt.Errorf("%q is not a number like -0.5 or 1e-3", text)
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
