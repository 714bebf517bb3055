package preflight

import (
	"fmt"
	"strconv"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/platform/machine"
)

// Bytes prints a size to three digits, as in "1.5 GiB".
func Bytes(n int64) string { return machine.Bytes(n) }

// Shape prints sizes as "4 x 2", without trailing ones.
func Shape(n [3]int) string { return shapeLike(n, n) }

// Blocks prints the number of blocks along each axis of the mesh, as in "4 x 1".
func Blocks(l decomp.Layout) string { return shapeLike(l.Ranks, l.Mesh.Cells) }

func shapeLike(n, cells [3]int) string {
	words := []string{strconv.Itoa(n[0]), strconv.Itoa(n[1]), strconv.Itoa(n[2])}
	for len(words) > 1 && cells[len(words)-1] == 1 {
		words = words[:len(words)-1]
	}
	return strings.Join(words, " x ")
}

// Count prints "1 rank" or "2 ranks".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// CellSizes prints the lengths of the smallest and the largest cell along each direction.
func CellSizes(mesh decomp.Mesh) string {
	var parts []string
	for axis := range 3 {
		if !mesh.Active(axis) {
			continue
		}
		least, most := place.Widths(mesh, axis)
		if mesh.Geometry == decomp.Spherical && axis == 1 {
			least, most = least*mesh.Center(0, 0), most*mesh.Center(0, mesh.Cells[0]-1)
		}
		size := fmt.Sprintf("smallest %.4g, largest %.4g", least, most)
		if least == most {
			size = fmt.Sprintf("all %.4g", least)
		}
		parts = append(parts, fmt.Sprintf("%s along %s", size, place.Coordinate(mesh.Geometry, axis)))
	}
	return strings.Join(parts, "; ")
}
