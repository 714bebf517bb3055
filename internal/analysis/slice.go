package analysis

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"rmhd/decomp"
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
		name, place, placed := strings.Cut(cut, "=")
		axis := slices.Index([]string{"x", "y", "z"}, strings.ToLower(strings.TrimSpace(name)))
		var err error
		switch {
		case axis < 0:
			err = fmt.Errorf("write an axis and a position or a range, as in z=0.5 or x=0:1, with a decimal point")
		case seen[axis]:
			err = fmt.Errorf("%s is already cut", decomp.AxisName(axis))
		case !placed:
			v.keepMiddle(axis)
		case strings.Contains(place, ":"):
			err = v.keepRange(axis, place)
		default:
			err = v.keepPosition(axis, place)
		}
		if err != nil {
			return view{}, fmt.Errorf("--slice %s: %w", cut, err)
		}
		seen[axis] = true
	}
	return v, nil
}

func (s *Snapshot) wholeView() view { return view{s.Mesh, decomp.Block{Size: s.Mesh.Cells}} }

func (v *view) keepMiddle(axis int) { v.box.Start[axis], v.box.Size[axis] = v.mesh.Cells[axis]/2, 1 }

// position returns a coordinate in cells from the lower edge.
func (v view) position(axis int, coordinate float64) float64 {
	return (coordinate - v.mesh.Lower[axis]) / v.mesh.Spacing(axis)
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
		return fmt.Errorf("that is outside the mesh, %s", v.extent(axis))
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
		return fmt.Errorf("that holds no cell centre of the mesh, %s", v.extent(axis))
	}
	v.box.Start[axis], v.box.Size[axis] = int(first), int(last-first)+1
	return nil
}

func (v view) extent(axis int) string {
	return fmt.Sprintf("where %s runs from %g to %g", decomp.AxisName(axis), v.mesh.Lower[axis], v.mesh.Upper[axis])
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

func parseNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fmt.Errorf("%q is not a number like -0.5 or 1e-3", text)
	}
	return number, nil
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
	edge := func(i int) float64 { return v.mesh.Lower[axis] + float64(i)*v.mesh.Spacing(axis) }
	return edge(v.box.Start[axis]), edge(v.box.Start[axis] + v.box.Size[axis])
}

// place says where a plane or a line lies, as in "z = 0.25".
func (v view) place() (parts []string) {
	for axis, n := range v.box.Size {
		if n == 1 && v.mesh.Active(axis) {
			parts = append(parts, equation(decomp.AxisName(axis), v.mesh.Center(axis, v.box.Start[axis])))
		}
	}
	return parts
}

func equation(name string, value float64) string {
	return name + " = " + strings.ReplaceAll(fmt.Sprintf("%.5g", value), "-", "−")
}
