package halo

import (
	"errors"
	"fmt"
	"math/rand/v2"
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

// scatter cuts a mesh at random, and gives the patches to random ranks.
func scatter(random *rand.Rand, box decomp.Block, ranks int) []decomp.Patch {
	axis := random.IntN(3)
	if box.Size[axis] == 1 || box.CellCount() < 200*random.IntN(3) {
		return []decomp.Patch{{Block: box, Rank: random.IntN(ranks)}}
	}
	lower, upper := box, box
	lower.Size[axis] = 1 + random.IntN(box.Size[axis]-1)
	upper.Start[axis], upper.Size[axis] = box.Start[axis]+lower.Size[axis], box.Size[axis]-lower.Size[axis]
	return append(scatter(random, lower, ranks), scatter(random, upper, ranks)...)
}

// labelled returns our patches, and grids in whose own cells each field has a label.
func labelled(comm Comm, patches []decomp.Patch, depth, fields int, label func(cell [3]int, field int) float64) (own []decomp.Block, grids []*Grid) {
	for _, p := range patches {
		if p.Rank != comm.Rank() {
			continue
		}
		g := NewGrid(Shape{Size: p.Size, Ghost: [3]int{depth, depth, depth}, Fields: fields})
		for cell := range p.Cells() {
			for field := range fields {
				g.From(within(p.Block, cell), field)[0] = label(cell, field)
			}
		}
		own, grids = append(own, p.Block), append(grids, g)
	}
	return own, grids
}

func within(b decomp.Block, cell [3]int) [3]int {
	return [3]int{cell[0] - b.Start[0], cell[1] - b.Start[1], cell[2] - b.Start[2]}
}

func checkGhosts(t *testing.T, comm Comm, g Ghosts, patches []decomp.Patch) {
	kind, depth := g.Boundaries[0][0], g.Depth[0]
	want := func(cell [3]int, field int) float64 {
		label, sign := 0, 1.0
		for axis, i := range cell {
			source, flip := shown(kind, i, g.Cells[axis])
			if label = 100*label + source; field == axis {
				sign *= flip
			}
		}
		return sign * float64(10*label+field+1)
	}
	own, grids := labelled(comm, patches, depth, 3, want)
	plan := g.Plan(comm, patches, 3)
	defer plan.Close()
	for range 3 {
		plan.Run(grids, grids)
	}
	for i, b := range own {
		padded := b
		for axis := range 3 {
			padded.Start[axis], padded.Size[axis] = b.Start[axis]-depth, b.Size[axis]+2*depth
		}
		for cell := range padded.Cells() {
			outside := 0
			for axis, at := range within(b, cell) {
				if at < 0 || at >= b.Size[axis] {
					outside++
				}
			}
			for field := 0; field < 3 && (g.Corners || outside <= 1); field++ {
				if got := grids[i].From(within(b, cell), field)[0]; got != want(cell, field) {
					t.Errorf("%s, patch %v of %v: field %d of %v is %v, want %v", kind, b, g.Cells, field, cell, got, want(cell, field))
					return
				}
			}
		}
	}
}

func TestGhostCellsShowWhatTheBoundariesSay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range []Boundary{Periodic, Outflow, Reflect} {
		sides := [2]Boundary{kind, kind}
		for _, ranks := range []int{1, 2, 7, 12} {
			for _, cells := range [][3]int{{10, 7, 9}, {2, 19, 2}, {13, 2, 1}, {29, 17, 3}} {
				layout, err := decomp.Split(decomp.Mesh{Cells: cells}, ranks, 1, [3]int{})
				if err != nil {
					t.Fatal(err)
				}
				for _, patches := range [][]decomp.Patch{layout.Blocks(), scatter(random, decomp.Block{Size: cells}, ranks)} {
					for depth, corners := range map[int]bool{3: false, 5: true} {
						odd := [3][2][]int{{{0}, {0}}, {{1}, {1}}, {{2}, {2}}}
						g := Ghosts{Cells: cells, Boundaries: [3][2]Boundary{sides, sides, sides}, Depth: [3]int{depth, depth, depth}, Corners: corners, Odd: odd}
						onRanks(ranks, func(comm Comm) { checkGhosts(t, comm, g, patches) })
					}
				}
			}
		}
	}
}

func TestAMoveTakesEachCellToItsNewPatch(t *testing.T) {
	random, mesh := rand.New(rand.NewPCG(3, 4)), decomp.Block{Size: [3]int{21, 13, 6}}
	label := func(cell [3]int, _ int) float64 { return float64(1 + decomp.Flatten(cell, mesh.Size)) }
	for ranks := 1; ranks < 9; ranks++ {
		from, to := scatter(random, mesh, ranks), scatter(random, mesh, ranks)
		onRanks(ranks, func(comm Comm) {
			_, sources := labelled(comm, from, 2, 1, label)
			own, targets := labelled(comm, to, 0, 1, func([3]int, int) float64 { return 0 })
			NewMove(comm, from, to).Run(sources, targets)
			for i, b := range own {
				for cell := range b.Cells() {
					if got := targets[i].From(within(b, cell), 0)[0]; got != label(cell, 0) {
						t.Errorf("%d ranks: cell %v holds %v", ranks, cell, got)
						return
					}
				}
			}
		})
	}
}

func TestMessagesGrowNeitherWithTheRanksNorWithThePatches(t *testing.T) {
	periodic := [2]Boundary{Periodic, Periodic}
	for blocks, patch := range map[int]int{3: 2, 10: 4, 100: 8} {
		layout := decomp.Layout{Mesh: decomp.Mesh{Cells: [3]int{8 * blocks, 8 * blocks, 8 * blocks}}, Ranks: [3]int{blocks, blocks, blocks}}
		patches := layout.Patches([3]int{patch, patch, patch})
		for want, corners := range map[int]bool{6: false, 26: true} {
			g := Ghosts{Cells: layout.Mesh.Cells, Boundaries: [3][2]Boundary{periodic, periodic, periodic}, Depth: [3]int{5, 5, 5}, Corners: corners}
			if got := len(g.Plan(Local(1)[0], patches, 1).sent); got != want {
				t.Errorf("%d blocks a side: %d messages, want %d", blocks, got, want)
			}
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
