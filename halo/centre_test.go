package halo

import (
	"math/rand/v2"
	"testing"

	"rmhd/decomp"
)

func TestGhostCellsBeyondTheCentreShowTheOppositeCells(t *testing.T) {
	random, mesh := rand.New(rand.NewPCG(5, 6)), decomp.Block{Size: [3]int{17, 31, 1}}
	const depth, fields = 5, 2
	// The second field changes sign at the centre only.
	want := func(cell [3]int, field int) float64 {
		j, _ := shown(Reflect, cell[1], mesh.Size[1])
		if cell[0] < 0 {
			return float64((1 - 2*field) * (100*(-1-cell[0]) + mesh.Size[1] - j))
		}
		return float64(100*min(cell[0], mesh.Size[0]-1) + 1 + j)
	}
	g := Ghosts{Cells: mesh.Size, Depth: [3]int{depth, depth}, Corners: true, Odd: [3][2][]int{{{1}}}, Centre: true}
	g.Boundaries[0], g.Boundaries[1] = [2]Boundary{Axis, Outflow}, [2]Boundary{Axis, Axis}
	for ranks := 1; ranks < 20; ranks++ {
		patches := scatter(random, mesh, ranks)
		onRanks(ranks, func(comm Comm) {
			own, grids := labelled(comm, patches, depth, fields, want)
			plan := g.Plan(comm, patches, fields)
			defer plan.Close()
			plan.Run(grids, grids)
			for i, b := range own {
				padded := b
				for axis := range 2 {
					padded.Start[axis], padded.Size[axis] = b.Start[axis]-depth, b.Size[axis]+2*depth
				}
				for cell := range padded.Cells() {
					for field := range fields {
						if got := grids[i].From(within(b, cell), field)[0]; got != want(cell, field) {
							t.Errorf("patch %v: field %d of %v is %v, want %v", b, field, cell, got, want(cell, field))
							return
						}
					}
				}
			}
		})
	}
}
