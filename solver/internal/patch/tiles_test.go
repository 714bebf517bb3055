package patch

import (
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/platform/row"
)

func TestTilesCoverABlockOnceAndKeepTheirBounds(t *testing.T) {
	bounds := Tiling{Tallest: 40, Shortest: 6, Widest: 20, Narrowest: 8}
	for _, size := range [][3]int{{128, 24, 50}, {96, 24, 3}, {257, 29, 41}, {225, 13, 2}, {5, 7, 9}, {300, 100, 1}, {1, 1, 90}} {
		for _, threads := range []int{1, 3} {
			covered := make([]int, size[0]*size[1]*size[2])
			for _, tile := range bounds.cut(size, threads) {
				n := tile.Size
				fits := n[1] <= bounds.Widest && n[2] <= bounds.Tallest || size[2] == 1 && n[1] <= bounds.Tallest
				if !fits || n[0] > row.Width || tile.Start[0]%row.Lanes != 0 {
					t.Errorf("a block of %v has the tile %+v", size, tile)
				}
				for first := range tile.Rows() {
					for i := range n[0] {
						covered[decomp.Flatten(first, size)+i]++
					}
				}
			}
			if slices.Min(covered) != 1 || slices.Max(covered) != 1 {
				t.Errorf("the cells of %v lie in %d to %d tiles", size, slices.Min(covered), slices.Max(covered))
			}
		}
	}
}

func TestThreadsThatTakeTilesInTurnGetLikeShares(t *testing.T) {
	bounds := Tiling{Tallest: 1024, Shortest: 24, Widest: 1024}
	for _, width := range []int{128, 384, 640, 1152} {
		for threads := 2; threads <= 4; threads++ {
			loads := make([]int, threads)
			for _, tile := range bounds.cut([3]int{width, 1000, 1}, threads) {
				loads[slices.Index(loads, slices.Min(loads))] += tile.Size[0] * tile.Size[1]
			}
			if excess := float64(slices.Max(loads)*threads) / float64(width*1000); excess > 1.06 {
				t.Errorf("of %d threads on a width of %d, one has %.2f of its share", threads, width, excess)
			}
		}
	}
}

func TestASmallBlockIsCutNarrowOnlyForSeveralThreads(t *testing.T) {
	bounds, size := Tiling{Tallest: 256, Shortest: 24, Widest: 64, Narrowest: 8}, [3]int{64, 64, 64}
	if alone, shared := len(bounds.cut(size, 1)), len(bounds.cut(size, 8)); alone != 1 || shared < 3*8 {
		t.Errorf("one thread has %d tiles, and eight have %d", alone, shared)
	}
}
