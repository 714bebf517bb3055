package block

import (
	"iter"

	"rmhd/internal/platform/row"
)

// Tile is a box of cells within the block, at most row.Width long in x. It
// starts on a whole vector, so that no kernel overruns into another tile.
type Tile struct {
	Start, Size [3]int
}

// Rows yields the first cell of each row of the tile.
func (t Tile) Rows() iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		for k := range t.Size[2] {
			for j := range t.Size[1] {
				if !yield([3]int{t.Start[0], t.Start[1] + j, t.Start[2] + k}) {
					return
				}
			}
		}
	}
}

// CeilDiv divides, rounding up.
func CeilDiv(a, b int) int { return (a + b - 1) / b }

// Tiling bounds the extent of a scheme's tiles.
type Tiling struct {
	// Tallest and Shortest hold along the last axis, and Widest along y if that is z.
	Tallest, Shortest, Widest int
	// Narrowest, unless it is 0, is the width down to which y is cut, before z, to give several threads enough tiles.
	Narrowest int
}

// Cut covers a block with tiles. For several threads the slabs along the
// last axis grow thinner towards the end, so that all threads finish together
// even if one is slower.
func (bounds Tiling) Cut(size [3]int, threads int) []Tile {
	last := 1
	if size[2] > 1 {
		last = 2
	}
	counts := [3]int{CeilDiv(size[0], row.Width), CeilDiv(size[1], bounds.Widest), 1}
	if threads > 1 && bounds.Narrowest > 0 {
		const tilesPerThread = 8
		counts[1] = max(counts[1], min(CeilDiv(tilesPerThread*threads, counts[0]), CeilDiv(size[1], bounds.Narrowest)))
	}
	counts[last] = 1
	perSlab := counts[0] * counts[1]
	edge := func(axis, i int) int {
		grain := 1
		if axis == 0 {
			grain = row.Lanes
		}
		return min(size[axis], CeilDiv(size[axis], grain)*i/counts[axis]*grain)
	}
	var tiles []Tile
	for done := 0; done < size[last]; {
		left := size[last] - done
		thickness := min(bounds.Tallest, left)
		if threads > 1 {
			// A few tall tiles would not share out evenly.
			const tallestShared = 128
			thickness = min(thickness, tallestShared, max(bounds.Shortest, left*perSlab/(2*threads)))
		}
		for index := range perSlab {
			var t Tile
			for axis, i := range Unflatten(index, counts) {
				t.Start[axis], t.Size[axis] = edge(axis, i), edge(axis, i+1)-edge(axis, i)
			}
			t.Start[last], t.Size[last] = done, thickness
			tiles = append(tiles, t)
		}
		done += thickness
	}
	return tiles
}

// Flatten numbers the cells of a box, x fastest.
func Flatten(cell, size [3]int) int { return cell[0] + size[0]*(cell[1]+size[1]*cell[2]) }

// Unflatten is the inverse of Flatten.
func Unflatten(index int, size [3]int) [3]int {
	return [3]int{index % size[0], index / size[0] % size[1], index / (size[0] * size[1])}
}

// Moved returns the cell that lies some steps along an axis.
func Moved(cell [3]int, axis, steps int) [3]int {
	cell[axis] += steps
	return cell
}
