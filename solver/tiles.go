package solver

import (
	"iter"

	"rmhd/internal/kernel/row"
)

// tile is a box of cells within the block, at most row.Width long in x. It
// starts on a whole vector, so that no kernel overruns into another tile.
type tile struct {
	start, size [3]int
}

// rows yields the first cell of each row of the tile.
func (t tile) rows() iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		for k := range t.size[2] {
			for j := range t.size[1] {
				if !yield([3]int{t.start[0], t.start[1] + j, t.start[2] + k}) {
					return
				}
			}
		}
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// The bounds on a tile's extent in y and z. Each tile costs about one row extra to start.
const tallest, shortest = 128, 6

// cutTiles covers a block with tiles. For several threads the slabs along the
// last axis grow thinner towards the end, so that all threads finish together
// even if one is slower.
func cutTiles(size [3]int, threads int) []tile {
	last := 1
	if size[2] > 1 {
		last = 2
	}
	counts := [3]int{ceilDiv(size[0], row.Width), ceilDiv(size[1], tallest), 1}
	counts[last] = 1
	perSlab := counts[0] * counts[1]
	edge := func(axis, i int) int {
		grain := 1
		if axis == 0 {
			grain = row.Lanes
		}
		return min(size[axis], ceilDiv(size[axis], grain)*i/counts[axis]*grain)
	}
	var tiles []tile
	for done := 0; done < size[last]; {
		left := size[last] - done
		thickness := min(tallest, left)
		if threads > 1 {
			thickness = min(thickness, max(shortest, left*perSlab/(2*threads)))
		}
		for index := range perSlab {
			var t tile
			for axis, i := range unflatten(index, counts) {
				t.start[axis], t.size[axis] = edge(axis, i), edge(axis, i+1)-edge(axis, i)
			}
			t.start[last], t.size[last] = done, thickness
			tiles = append(tiles, t)
		}
		done += thickness
	}
	return tiles
}

// flatten numbers the cells of a box, x fastest.
func flatten(cell, size [3]int) int { return cell[0] + size[0]*(cell[1]+size[1]*cell[2]) }

func unflatten(index int, size [3]int) [3]int {
	return [3]int{index % size[0], index / size[0] % size[1], index / (size[0] * size[1])}
}

// moved returns the cell that lies some steps along an axis.
func moved(cell [3]int, axis, steps int) [3]int {
	cell[axis] += steps
	return cell
}
