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

// nextInput returns the row that is prepared after the one at p, if the block has one.
func (r *room) nextInput(p at) row.Span[physics.Cell] {
	next, along := r.cell(p), r.frame.axes[1]
	if r.dims > 1 && next[along] < r.Size[along]+reach-1 {
		next[along]++
	}
	return block.Cells(r.plan.In, next)
}

// nextOutput returns the row that is written once the faces at hand are done.
func (r *room) nextOutput(f *faceRow) row.Span[physics.Cell] {
	return block.Cells(r.plan.Out, r.cell(f.at))
}

// nextOfTracer shares a tracer's rows of the four registers among the axes.
func (r *room) nextOfTracer(f *faceRow, field int) [2]row.Row[kernel.Soon] {
	soon := func(g *halo.Grid, p at) row.Row[kernel.Soon] {
		return row.Part[kernel.Soon](row.Over(g.From(r.cell(p), field)), 0)
	}
	if f.axis == 0 {
		return [2]row.Row[kernel.Soon]{soon(r.plan.Out, f.at), soon(r.plan.Earlier[0], f.at)}
	}
	return [2]row.Row[kernel.Soon]{soon(r.plan.Earlier[1], f.moved(f.axis, -1)), soon(r.plan.In, f.moved(f.axis, reach-1))}
}
