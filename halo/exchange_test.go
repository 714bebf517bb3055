package halo

import (
	"errors"
	"fmt"
	"sync"
	"testing"

	"rmhd/decomp"
)

func onRanks(n int, run func(Comm)) {
	var all sync.WaitGroup
	for _, comm := range Local(n) {
		all.Go(func() { run(comm) })
	}
	all.Wait()
}

// shown returns the cell that index i of a line of n shows, and the sign of an odd field.
func shown(kind Boundary, i, n int) (int, float64) {
	folded := (i + 8*n) % (2 * n)
	switch {
	case kind == Periodic:
		return folded % n, 1
	case kind == Reflect && folded >= n:
		return 2*n - 1 - folded, -1
	case kind == Reflect:
		return folded, 1
	}
	return min(max(i, 0), n-1), 1
}

func checkGhosts(t *testing.T, comm Comm, cells [3]int, kind Boundary, full bool) {
	depth, thinnest, outside := 3, 3, 1
	if full {
		depth, thinnest, outside = 5, 1, 3
	}
	layout, err := decomp.Split(decomp.Mesh{Cells: cells}, comm.Size(), thinnest, [3]int{})
	if err != nil {
		t.Error(err)
		return
	}
	block := layout.Block(comm.Rank())
	g := NewGrid(Shape{Size: block.Size, Ghost: [3]int{depth, depth, depth}, Fields: 3})
	want := func(cell [3]int, field int) float64 {
		label, sign := 0, 1.0
		for axis, i := range cell {
			source, flip := shown(kind, block.Start[axis]+i, cells[axis])
			if label = 100*label + source; field == axis {
				sign *= flip
			}
		}
		return sign * float64(10*label+field+1)
	}
	visit := func(most int, do func(cell [3]int, field int)) {
		for i := -depth; i < block.Size[0]+depth; i++ {
			for j := -depth; j < block.Size[1]+depth; j++ {
				for k := -depth; k < block.Size[2]+depth; k++ {
					outside := 0
					for axis, at := range [3]int{i, j, k} {
						if at < 0 || at >= block.Size[axis] {
							outside++
						}
					}
					for field := 0; field < 3 && outside <= most; field++ {
						do([3]int{i, j, k}, field)
					}
				}
			}
		}
	}
	visit(0, func(cell [3]int, field int) { g.From(cell, field)[0] = want(cell, field) })
	sides := [2]Boundary{kind, kind}
	e := NewExchanger(comm, layout, [3][2]Boundary{sides, sides, sides}, g.Shape, [3][]int{{0}, {1}, {2}})
	if full {
		e.Close()
		e = NewFullExchanger(comm, layout, [3][2]Boundary{sides, sides, sides}, g.Shape, [3][2][]int{{{0}, {0}}, {{1}, {1}}, {{2}, {2}}})
	}
	defer e.Close()
	for range 3 {
		e.Start(g)
		e.Finish(g)
	}
	visit(outside, func(cell [3]int, field int) {
		if got := g.From(cell, field)[0]; got != want(cell, field) {
			t.Errorf("%s, %v on %d ranks: field %d of %v is %v, want %v", kind, cells, comm.Size(), field, cell, got, want(cell, field))
		}
	})
}

func TestGhostCellsShowWhatTheBoundariesSay(t *testing.T) {
	for _, kind := range []Boundary{Periodic, Outflow, Reflect} {
		for _, ranks := range []int{1, 2, 6} {
			for _, cells := range [][3]int{{10, 7, 9}, {2, 19, 2}, {19, 2, 1}} {
				onRanks(ranks, func(comm Comm) { checkGhosts(t, comm, cells, kind, false) })
			}
		}
	}
}

func TestEdgesAndCornersAreFilledPastThinBlocks(t *testing.T) {
	for _, kind := range []Boundary{Periodic, Outflow, Reflect} {
		for _, ranks := range []int{1, 2, 7, 12} {
			for _, cells := range [][3]int{{10, 7, 9}, {2, 19, 2}, {13, 2, 1}} {
				onRanks(ranks, func(comm Comm) { checkGhosts(t, comm, cells, kind, true) })
			}
		}
	}
}

func TestMessagesDoNotGrowWithTheRanks(t *testing.T) {
	periodic := [2]Boundary{Periodic, Periodic}
	for _, blocks := range []int{3, 10, 100} {
		layout := decomp.Layout{Mesh: decomp.Mesh{Cells: [3]int{8 * blocks, 8 * blocks, 8 * blocks}}, Ranks: [3]int{blocks, blocks, blocks}}
		comm, shape := Local(1)[0], Shape{Size: [3]int{8, 8, 8}, Ghost: [3]int{5, 5, 5}, Fields: 1}
		sides := [3][2]Boundary{periodic, periodic, periodic}
		faces, all := NewExchanger(comm, layout, sides, shape, [3][]int{}), NewFullExchanger(comm, layout, sides, shape, [3][2][]int{})
		if len(faces.sent) != 6 || len(all.sent) != 26 {
			t.Errorf("%d blocks a side: %d messages, and %d with corners", blocks, len(faces.sent), len(all.sent))
		}
	}
}

func TestAgreeGivesAllRanksTheFirstError(t *testing.T) {
	onRanks(4, func(comm Comm) {
		var own error
		if comm.Rank() >= 2 {
			own = errors.New(fmt.Sprint("rank ", comm.Rank()))
		}
		if got := fmt.Sprint(Agree(comm, nil), Agree(comm, own)); got != "<nil> rank 2" {
			t.Errorf("rank %d has %q", comm.Rank(), got)
		}
	})
}
