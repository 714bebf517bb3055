package patch

import (
	"iter"

	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
)

// Tile is the task of a thread: a box within a patch, at most row.Width long in x.
// It starts on a whole vector, so that no kernel overruns into another tile.
type Tile struct {
	Patch *Patch
	decomp.Block
}

// Tiles covers the uncovered cells of our patches with tiles.
func (s *Set) Tiles(bounds Tiling, threads int) []Tile {
	return s.tiles(bounds, threads, (*Patch).uncovered)
}

// WholeTiles covers all their cells.
func (s *Set) WholeTiles(bounds Tiling, threads int) []Tile {
	return s.tiles(bounds, threads, func(p *Patch) []decomp.Block { return []decomp.Block{p.Own()} })
}

// tiles cuts a box that is small beside a thread's load as for one thread.
func (s *Set) tiles(bounds Tiling, threads int, boxesOf func(*Patch) []decomp.Block) (tiles []Tile) {
	const boxesPerThread = 4
	var boxes []Tile
	cells := 0
	for _, p := range s.Own {
		for _, box := range boxesOf(p) {
			boxes, cells = append(boxes, Tile{p, box}), cells+box.CellCount()
		}
	}
	for _, box := range boxes {
		sharers := threads
		if box.CellCount()*boxesPerThread*threads <= cells {
			sharers = 1
		}
		for _, part := range bounds.cut(box.Size, sharers) {
			tiles = append(tiles, Tile{box.Patch, part.Shifted(box.Start)})
		}
	}
	return tiles
}

// Tiling bounds the extent of a scheme's tiles.
type Tiling struct {
	// Tallest and Shortest hold along the last axis, and Widest along y if that is z.
	Tallest, Shortest, Widest int
	// Narrowest, unless it is 0, is the width down to which y is cut, before z, to give several threads enough tiles.
	Narrowest int
}

// cut covers a patch with tiles. For several threads the slabs along the
// last axis grow thinner towards the end, so that all threads finish together
// even if one is slower.
func (bounds Tiling) cut(size [3]int, threads int) []decomp.Block {
	last := 1
	if size[2] > 1 {
		last = 2
	}
	counts := [3]int{decomp.CeilDiv(size[0], row.Width), decomp.CeilDiv(size[1], bounds.Widest), 1}
	if threads > 1 && bounds.Narrowest > 0 {
		const tilesPerThread = 8
		counts[1] = max(counts[1], min(decomp.CeilDiv(tilesPerThread*threads, counts[0]), decomp.CeilDiv(size[1], bounds.Narrowest)))
	}
	counts[last] = 1
	perSlab := counts[0] * counts[1]
	edge := func(axis, i int) int {
		grain := 1
		if axis == 0 {
			grain = row.Lanes
		}
		return min(size[axis], decomp.CeilDiv(size[axis], grain)*i/counts[axis]*grain)
	}
	var tiles []decomp.Block
	for done := 0; done < size[last]; {
		left := size[last] - done
		thickness := min(bounds.Tallest, left)
		if threads > 1 {
			// A few tall tiles would not share out evenly.
			const tallestShared = 128
			thickness = min(thickness, tallestShared, max(bounds.Shortest, left*perSlab/(2*threads)))
		}
		for index := range perSlab {
			var t decomp.Block
			for axis, i := range decomp.Unflatten(index, counts) {
				t.Start[axis], t.Size[axis] = edge(axis, i), edge(axis, i+1)-edge(axis, i)
			}
			t.Start[last], t.Size[last] = done, thickness
			tiles = append(tiles, t)
		}
		done += thickness
	}
	return tiles
}

// Line is N cells of a patch along x, from the cell First on.
type Line struct {
	*Patch
	First [3]int
	N     int
}

// Lines yields the rows of the tile.
func (t Tile) Lines() iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for first := range t.Rows() {
			if !yield(Line{t.Patch, first, t.Size[0]}) {
				return
			}
		}
	}
}

// States returns the line's cells in a register.
func (l Line) States(r Register) row.Span[physics.Cell] { return Cells(l.Registers[r], l.First) }

// Values returns one field of them.
func (l Line) Values(r Register, field int) []float64 {
	return l.Registers[r].From(l.First, field)[:l.N]
}

// Row is Values for a kernel.
func (l Line) Row(r Register, field int) row.Row[float64] { return row.Over(l.Values(r, field)) }
