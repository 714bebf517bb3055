package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel"
)

// The registers lie in main memory. So the kernels that are busy with arithmetic
// fetch the rows that the others will want next.

// wishes are the rows to fetch during one step of the march. There are about as many as calls of those kernels.
type wishes struct {
	rows    []row.Span[physics.Cell]
	granted int
}

// wish lists the slab that the next step will unpack, and what the stage draws on and writes for the finished slab.
func (r *room) wish(next, finished int) {
	w, g := &r.wishes, &r.registers
	w.rows, w.granted = w.rows[:0], 0
	w.addSlab(&r.march, &g.in, next, true)
	if r.NumEarlier > 0 {
		w.addSlab(&r.march, &g.earlier[0], finished, false)
	}
	if r.NumEarlier > 1 || r.Keep != nil {
		w.addSlab(&r.march, &g.last, finished, false)
	}
	w.addSlab(&r.march, &g.out, finished, false)
}

func (w *wishes) addSlab(m *march, g *register, slab int, hasMargins bool) {
	first, rows := at{}.moved(m.axis, slab), 1
	if m.axis == 2 {
		rows = m.size[1]
	}
	if hasMargins {
		if first.x = -reach; m.axis == 2 {
			first.y, rows = -reach, rows+2*reach
		}
	}
	for y := range rows {
		w.rows = append(w.rows, g.ahead(first.moved(1, y)))
	}
}

// next returns the next row to fetch, or the last one again.
func (w *wishes) next() row.Span[physics.Cell] {
	w.granted = min(w.granted+1, len(w.rows))
	return w.rows[w.granted-1]
}

// nearest returns the row nearest to p that the state has.
func (g *register) nearest(p at) at {
	return at{p.x, min(max(p.y, g.low.y), g.high.y), min(max(p.z, g.low.z), g.high.z)}
}

func (g *register) ahead(p at) row.Span[physics.Cell] {
	return row.SpanOver[physics.Cell](g.at(g.nearest(p), 0).Values(0, 1), g.fieldStep)
}

func (g *register) soonOfTracer(p at, i int) row.Row[kernel.Soon] {
	return row.Part[kernel.Soon](g.tracer(g.nearest(p), i), 0)
}

// wantedOfTracer shares among the axes the rows of a tracer that the stage draws on and writes.
func (g *registers) wantedOfTracer(axis int, p at, i int) [2]row.Row[kernel.Soon] {
	own := &g.out
	if axis == 0 {
		own = &g.earlier[0]
	}
	return [2]row.Row[kernel.Soon]{own.soonOfTracer(p, i), g.last.soonOfTracer(p, i)}
}
