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

// tallest bounds a tile in y and z. Each tile costs about one row extra to
// start, and smaller ones share the work out more evenly.
const tallest = 128

// cutTiles covers a block with tiles of near-equal size, in a number that the
// threads can share evenly where the block allows it.
func cutTiles(size [3]int, threads int) []tile {
	const shortest = 4
	counts := [3]int{ceilDiv(size[0], row.Width), ceilDiv(size[1], tallest), ceilDiv(size[2], tallest)}
	for total := counts[0] * counts[1] * counts[2]; total%threads != 0 && total < 8*threads; {
		axis := 1
		if size[2]/counts[2] > size[1]/counts[1] {
			axis = 2
		}
		if size[axis]/(counts[axis]+1) < shortest {
			break
		}
		counts[axis]++
		total = counts[0] * counts[1] * counts[2]
	}
	edge := func(axis, i int) int {
		grain := 1
		if axis == 0 {
			grain = row.Lanes
		}
		return min(size[axis], ceilDiv(size[axis], grain)*i/counts[axis]*grain)
	}
	var tiles []tile
	for index := range counts[0] * counts[1] * counts[2] {
		var t tile
		for axis, i := range unflatten(index, counts) {
			t.start[axis], t.size[axis] = edge(axis, i), edge(axis, i+1)-edge(axis, i)
		}
		tiles = append(tiles, t)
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
