package ct5

import (
	"rmhd/halo"
	"rmhd/internal/block"
	"rmhd/internal/kernel"
	"rmhd/internal/kernel/row"
	"rmhd/physics"
)

// The registers lie in main memory. So the kernels that are busy with arithmetic
// fetch the rows that the others will want next.

// nextInput returns the first cell of the row that is prepared after the one at p.
func (r *room) nextInput(p at) [3]int {
	if r.dims > 1 && p.y < r.frame.turned(r.Size)[1]+reach-1-r.frame.turned(r.origin)[1] {
		p.y++
	}
	return r.cell(p)
}

// awaited returns a register that the stage is about to read or write, another one for each axis.
func (r *room) awaited(axis int) *halo.Grid {
	if axis > 0 {
		return r.plan.Earlier[max(axis-1, 0)]
	}
	return r.plan.Out
}

func (r *room) awaitedCells(f *faceRow) row.Span[physics.Cell] {
	return block.Cells(r.awaited(f.axis), r.cell(f.at))
}

func (r *room) awaitedTracer(f *faceRow, field int) [2]row.Row[kernel.Soon] {
	soon := func(g *halo.Grid, cell [3]int) row.Row[kernel.Soon] {
		return row.Part[kernel.Soon](row.Over(g.From(cell, field)), 0)
	}
	return [2]row.Row[kernel.Soon]{soon(r.awaited(f.axis), r.cell(f.at)), soon(r.plan.In, r.cell(f.moved(r.dims-1, 4)))}
}
