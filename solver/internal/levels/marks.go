package levels

import (
	"rmhd/decomp"
	"rmhd/halo"
)

// PassShares gives the fine level's first ghost cells the limiter's shares of the coarse cells that they lie in.
// The other way is not needed, for a coarse face on the boundary takes the fine flux.
func (c *Coupling) PassShares(shares []*halo.Grid) {
	if c.marks == nil {
		c.marks = c.newMarks()
	}
	c.marks.plan.Run(shares, c.marks.grids)
	for i, b := range c.marks.own {
		p, w := b.chart.own, c.marks.windows[i]
		for ghost := range b.layers(-1, 1).Cells() {
			p.Shares.From(decomp.Minus(ghost, p.Start), 0)[0] = w.field(0)[w.index(decomp.Halved(ghost))]
		}
	}
}

// marks are made when the limiter first acts on a mesh.
type marks struct {
	plan    *halo.Plan
	own     []border
	windows []*window
	grids   []*halo.Grid
}

func (c *Coupling) newMarks() *marks {
	m := new(marks)
	var targets []halo.Piece
	for _, b := range c.strips.fine {
		box := c.coarser(b.layers(-1, 1))
		targets = append(targets, b.piece(box, 0, 0, box))
		if targets[len(targets)-1].Level--; b.chart.own != nil {
			w := c.memory.window(box, 1)
			m.own, m.windows, m.grids = append(m.own, b), append(m.windows, w), append(m.grids, w.grid)
		}
	}
	m.plan = c.copies(cellsOf(wholes(c.charts)), targets, 1)
	return m
}
