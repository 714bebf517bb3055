package ct5

import (
	"slices"

	"rmhd/internal/block"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
)

// span is how far a pass reaches beyond the tile along one axis, below and above.
// The pass runs ahead of the finished cells by as many rows as it reaches above.
type span struct{ below, above int }

// The spans of cells, and of the faces around them.
func cells(margin int) span { return span{margin, margin} }
func faces(margin int) span { return span{margin, margin + 1} }

// everywhere returns the same span along all axes, and along returns one along a single axis.
func everywhere(s span) [3]span { return [3]span{s, s, s} }

func along(axis int, s span) (spans [3]span) {
	spans[axis] = s
	return spans
}

// pass is one step on the way from the state to its rates. It goes through a slab, which is a row along x,
// or in 3D a plane. Its run handles n places along x, and may use all that the passes before it have written.
type pass struct {
	spans [3]span
	// lead is how far before the tile its rows start.
	lead int
	run  func(p at, n int)
	// isBlind says that run does not ask where it is. It then takes a whole slab as one long row.
	isBlind bool

	taps []tap
	// The kernels leave no other code in the core's caches, so one short loop moves all the taps.
	// Each has a cursor, and those that are moving come first: the others are on rings of a single slab.
	cursors, moving []row.Cursor
}

// addPass appends a pass, which reaches nowhere along an absent axis. The caller gives it its taps and its run.
func (r *room) addPass(spans [3]span) *pass {
	clear(spans[r.dims:])
	s := &pass{spans: spans, lead: spans[0].below}
	// A few idle cells cost less than vectors that straddle cache lines.
	if s.lead > 0 && r.frame.axes[0] == 0 {
		s.lead = row.Lanes
	}
	r.passes = append(r.passes, s)
	return s
}

// setCursors follows the allocation of the rings.
func (s *pass) setCursors() {
	slices.SortStableFunc(s.taps, func(a, b tap) int { return b.count - a.count })
	s.cursors = make([]row.Cursor, len(s.taps))
	for i, t := range s.taps {
		if s.cursors[i] = row.NewCursor(t.dst, t.count, t.words); t.count > 1 {
			s.moving = s.cursors[:i+1]
		}
	}
}

// march is the way through one tile, from slab to slab along its last axis.
type march struct {
	axis int
	size [3]int
	// rowWords is the distance between the rows of a plane. They lie close, since the processor fetches what follows a row.
	rowWords int
}

// enter takes up a tile of some size.
func (m *march) enter(size [3]int) {
	if m.size = size; m.axis == 2 {
		m.rowWords = row.Margin + block.CeilDiv(size[0]+reach, row.Lanes)*row.Lanes
	}
	if (size[1]+2*reach)*m.rowWords > row.Pitch {
		panic("ct5: a tile's plane is larger than those of the rings")
	}
}

// Rates marches through the tile. At each step every pass does one slab, so what
// it reads has just been written, and is still in cache.
func (r *room) Rates(t block.Tile, plan *scheme.Plan, to scheme.Receiver) {
	r.origin, r.plan, r.to = t.Start, plan, to
	r.findRegisters()
	r.findAnchoredSides()
	if r.grid != nil {
		r.grid.moveTo(r.frame.turned(t.Start))
	}
	r.march.enter(r.frame.turned(t.Size))
	for _, s := range r.passes {
		r.march.begin(s)
	}
	for finished := -2 * reach; finished < r.march.size[r.march.axis]; finished++ {
		r.wish(finished)
		for _, s := range r.passes {
			r.march.step(s, finished)
		}
	}
}

// begin takes the taps of a pass to the start of the tile.
func (m *march) begin(s *pass) {
	for i, t := range s.taps {
		first := at{t.steps.x - s.lead, t.steps.y - s.spans[1].below, t.steps.z - s.spans[2].below}
		s.cursors[i].Start(row.Part[float64](t.first, t.field).Shift(first.x+(reach+first.y)*m.rowWords), t.offsetOf(first.along(m.axis)))
	}
	row.Advance(s.cursors[len(s.moving):])
}

// step runs a pass on its slab, for a finished one, once it has begun.
func (m *march) step(s *pass, finished int) {
	slab, n := finished+s.spans[m.axis].above, s.lead+m.size[0]+s.spans[0].above
	if slab < -s.spans[m.axis].below {
		return
	}
	row.Advance(s.moving)
	if m.axis == 1 {
		s.run(at{-s.lead, slab, 0}, n)
		return
	}
	p, rows := at{-s.lead, -s.spans[1].below, slab}, s.spans[1].below+m.size[1]+s.spans[1].above
	if s.isBlind {
		s.run(p, (rows-1)*m.rowWords+n)
		return
	}
	for range rows {
		s.run(p, n)
		p.y++
		row.Shift(s.cursors, m.rowWords)
	}
	row.Shift(s.cursors, -rows*m.rowWords)
}
