package limiter

import (
	"rmhd/decomp"
	"rmhd/solver/internal/patch"
)

// grain is the size of the tiles in which a stage is computed again. On a refined mesh, each must be covered whole or not at all.
func grain(p *patch.Patch) [3]int {
	if p.IsRefined {
		return [3]int{decomp.Brick, decomp.Brick, decomp.Brick}
	}
	return [3]int{16, 8, 8}
}

// stale collects those tiles.
type stale struct {
	tiles []patch.Tile
	// isListed has a mark for each grain of each patch.
	isListed [][]bool
}

func newStale(set *patch.Set) (s stale) {
	for _, p := range set.Own {
		last, _ := grainOf(patch.Cell{Patch: p, At: decomp.Unflatten(p.CellCount()-1, p.Size)})
		s.isListed = append(s.isListed, make([]bool, last+1))
	}
	return s
}

// grainOf returns the number and the cells of the grain that holds a cell.
func grainOf(cell patch.Cell) (index int, box decomp.Block) {
	var place, count [3]int
	for axis, size := range grain(cell.Patch) {
		place[axis], count[axis] = cell.At[axis]/size, decomp.CeilDiv(cell.Size[axis], size)
		box.Start[axis] = place[axis] * size
		box.Size[axis] = min(size, cell.Size[axis]-box.Start[axis])
	}
	return decomp.Flatten(place, count), box
}

func (s *stale) mark(cell patch.Cell) {
	if index, box := grainOf(cell); !s.isListed[cell.Index][index] {
		s.isListed[cell.Index][index], s.tiles = true, append(s.tiles, patch.Tile{Patch: cell.Patch, Block: box})
	}
}

func (s *stale) holds(cell patch.Cell) bool {
	index, _ := grainOf(cell)
	return s.isListed[cell.Index][index]
}

func (s *stale) clear() {
	for _, marks := range s.isListed {
		clear(marks)
	}
	s.tiles = s.tiles[:0]
}
