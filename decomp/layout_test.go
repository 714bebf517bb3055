package decomp

import (
	"strings"
	"testing"
)

func unitMesh(t *testing.T, cells ...int) Mesh {
	t.Helper()
	m, err := NewMesh(cells, []float64{-1, -1, -1}[:len(cells)], []float64{1, 1, 1}[:len(cells)])
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestBlocksTileTheMesh(t *testing.T) {
	for _, c := range []struct {
		cells []int
		ranks int
		want  [3]int
	}{
		{[]int{61, 47}, 9, [3]int{3, 3, 1}},
		{[]int{64, 64}, 2, [3]int{1, 2, 1}},
		{[]int{101, 7}, 31, [3]int{31, 1, 1}},
		{[]int{1, 50, 200}, 4, [3]int{1, 1, 4}},
		{[]int{65536, 65536}, 100_000, [3]int{250, 400, 1}},
		{[]int{4096, 4096, 4096}, 100_000, [3]int{40, 50, 50}},
	} {
		mesh := unitMesh(t, c.cells...)
		layout, err := Split(mesh, c.ranks, 3, [3]int{})
		if err != nil || layout.Ranks != c.want {
			t.Fatalf("%v on %d ranks: %v, %v; want %v", c.cells, c.ranks, layout.Ranks, err, c.want)
		}
		total, largest := 0, layout.Block(0)
		for rank := range c.ranks {
			block := layout.Block(rank)
			total += block.CellCount()
			for axis := range 3 {
				above, wrapped := layout.Neighbor(rank, axis, 1)
				back, _ := layout.Neighbor(above, axis, 0)
				end, spare := block.Start[axis]+block.Size[axis], largest.Size[axis]-block.Size[axis]
				if back != rank || wrapped != (end == mesh.Cells[axis]) || layout.Block(above).Start[axis] != end%mesh.Cells[axis] || spare < 0 || spare > 1 {
					t.Fatalf("%v: block %v of rank %d does not meet %v", c.cells, block, rank, layout.Block(above))
				}
			}
		}
		if total != mesh.CellCount() {
			t.Errorf("%v: the blocks hold %d cells", c.cells, total)
		}
	}
}

func TestLayoutsThatDoNotFitAreRefused(t *testing.T) {
	for _, c := range []struct {
		ranks  int
		wanted [3]int
		want   string
	}{
		{301, [3]int{}, "the largest rank count that fits is 300"},
		{23, [3]int{}, "the largest up to 23 is 22"},
		{6, [3]int{2, 2}, "2 x 2 blocks does not fit 6 ranks"},
		{16, [3]int{1, 16}, "thinner than the halo of 3 cells: another layout"},
	} {
		if _, err := Split(unitMesh(t, 61, 47), c.ranks, 3, c.wanted); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%d ranks as %v: error %v, want %q", c.ranks, c.wanted, err, c.want)
		}
	}
}
