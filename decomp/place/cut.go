package place

import (
	"errors"
	"fmt"
	"math"
	"sort"
	"strings"

	"rmhd/decomp"
)

// CellSlack is the part of a cell that keeps rounding from deciding on which side of a face or centre a position lies.
const CellSlack = 1e-7

// ErrNoCentre is the fault of a range that lies between two cells' centres, or beyond all.
var ErrNoCentre = errors.New("that holds no cell centre of the mesh")

// Number reads a position.
type Number func(text string) (float64, error)

// Cut returns the cells that are left of a mesh. "z=0.5" keeps those that hold that coordinate,
// "z" those in the middle, and "x=0:1" those whose centres lie in the range. An error starts with its cut.
func Cut(mesh decomp.Mesh, cuts []string, number Number) (decomp.Block, error) {
	box := decomp.Block{Size: mesh.Cells}
	var seen [3]bool
	for _, cut := range cuts {
		name, where, placed := strings.Cut(cut, "=")
		axis, g := Axis(mesh.Geometry, strings.TrimSpace(name)), mesh.Geometry
		var err error
		switch {
		case axis < 0:
			err = fmt.Errorf("write an axis and a position or a range, as in %s=0.5 or %[1]s=0:1, with a decimal point; the axes are %[1]s, %s and %s",
				Coordinate(g, 0), Coordinate(g, 1), Coordinate(g, 2))
		case seen[axis]:
			err = fmt.Errorf("%s is already cut", Coordinate(g, axis))
		case !placed:
			box = Middle(mesh, box, axis)
		case strings.Contains(where, ":"):
			box.Start[axis], box.Size[axis], err = cellsBetween(mesh, axis, where, number)
		default:
			box.Size[axis] = 1
			box.Start[axis], err = cellNamed(mesh, axis, where, number)
		}
		if err != nil {
			return decomp.Block{Size: mesh.Cells}, fmt.Errorf("%s: %w", cut, err)
		}
		seen[axis] = true
	}
	return box, nil
}

// Middle returns the cells halfway between the ends of a box.
func Middle(mesh decomp.Mesh, box decomp.Block, axis int) decomp.Block {
	lower, upper := mesh.Face(axis, box.Start[axis]), mesh.Face(axis, box.Start[axis]+box.Size[axis])
	box.Start[axis], box.Size[axis] = cellAt(mesh, axis, lower/2+upper/2), 1
	return box
}

func slackAt(mesh decomp.Mesh, axis, i int) float64 {
	return CellSlack * (mesh.Face(axis, i+1) - mesh.Face(axis, i))
}

// cellAt returns the cell that holds a position; on a face, the one above.
func cellAt(mesh decomp.Mesh, axis int, at float64) int {
	return sort.Search(mesh.Cells[axis]-1, func(i int) bool { return at < mesh.Face(axis, i+1)-slackAt(mesh, axis, i) })
}

func cellNamed(mesh decomp.Mesh, axis int, text string, number Number) (int, error) {
	at, err := number(text)
	if err != nil {
		return 0, err
	}
	if at < mesh.Lower[axis]-slackAt(mesh, axis, 0) || at > mesh.Upper[axis]+slackAt(mesh, axis, mesh.Cells[axis]-1) {
		return 0, fmt.Errorf("that is outside the mesh, %s", Extent(mesh, axis))
	}
	return cellAt(mesh, axis, at), nil
}

// cellsBetween returns the cells whose centres lie in a range.
func cellsBetween(mesh decomp.Mesh, axis int, text string, number Number) (start, count int, err error) {
	low, high, err := ParseRange(text, number)
	if err != nil {
		return 0, 0, err
	}
	firstPast := func(at, side float64, byDefault int) int {
		if math.IsNaN(at) {
			return byDefault
		}
		return sort.Search(mesh.Cells[axis], func(i int) bool { return mesh.Center(axis, i) > at+side*slackAt(mesh, axis, i) })
	}
	start, end := firstPast(low, -1, 0), firstPast(high, 1, mesh.Cells[axis])
	if start >= end {
		return 0, 0, fmt.Errorf("%w, %s", ErrNoCentre, Extent(mesh, axis))
	}
	return start, end - start, nil
}

// ParseRange reads "LOW:HIGH". An end that is left out is NaN.
func ParseRange(text string, number Number) (low, high float64, err error) {
	parts := strings.Split(text, ":")
	if len(parts) != 2 {
		return 0, 0, errors.New("write a range as LOW:HIGH, as in -1:2.5; either end may be left out")
	}
	ends := [2]float64{math.NaN(), math.NaN()}
	for i, part := range parts {
		if strings.TrimSpace(part) == "" {
			continue
		}
		if ends[i], err = number(part); err != nil {
			return 0, 0, err
		}
	}
	if ends[0] >= ends[1] {
		return 0, 0, errors.New("the first end of a range must be below the second")
	}
	return ends[0], ends[1], nil
}
