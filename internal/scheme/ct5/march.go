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

// pass is one step on the way from the state to its rates. Its run handles n
// places along x, and may use all that the passes before it have written.
type pass struct {
	spans [3]span
	// lead is how far before the tile its rows start.
	lead int
	run  func(p at, n int)

	taps []tap
	// The kernels leave no other code in the core's caches, so one short loop moves all the taps
	// along y. Those with a cursor come first: the others are on rings of a single row.
	cursors []row.Cursor
}

// leg is a list of passes that go through a plane together, before the next leg starts on it. All the
// passes at once would push a row out of the core's own cache before its neighbour along y needs it.
type leg struct{ passes []*pass }

// beginLeg ends the present leg in 3D.
func (r *room) beginLeg() {
	if r.dims == 3 || r.legs == nil {
		r.legs = append(r.legs, new(leg))
	}
}

// addPass appends a pass, which reaches nowhere along an absent axis. The caller gives it its taps and its run.
func (r *room) addPass(spans [3]span) *pass {
	clear(spans[r.dims:])
	s := &pass{spans: spans, lead: spans[0].below}
	// A few idle cells cost less than vectors that straddle cache lines.
	if s.lead > 0 && r.frame.axes[0] == 0 {
		s.lead = row.Lanes
	}
	last := r.legs[len(r.legs)-1]
	last.passes = append(last.passes, s)
	return s
}

// sizeRings returns the rings that the passes tap.
func (r *room) sizeRings() (shelves []*shelf) {
	for _, l := range r.legs {
		for _, s := range l.passes {
			for _, t := range s.taps {
				if t.serve(l, s.spans, t.steps) {
					shelves = append(shelves, t.shelf)
				}
			}
		}
	}
	return shelves
}

// setCursors follows the allocation of the rings.
func (s *pass) setCursors() {
	slices.SortStableFunc(s.taps, func(a, b tap) int { return b.rows.count - a.rows.count })
	for i := range s.taps {
		t := &s.taps[i]
		t.base = row.Part[float64](t.first, t.field).Shift(t.steps.x - s.lead)
		t.firstRow, t.firstPlane = t.rows.offsetOf(t.steps.y-s.spans[1].below), t.planes.offsetOf(t.steps.z-s.spans[2].below)
		if t.rows.count > 1 {
			s.cursors = append(s.cursors, row.NewCursor(t.dst, t.rows.count, t.rows.words))
		}
	}
}

// beginPlane takes the taps to the next plane, or back to the first.
func (s *pass) beginPlane(isFirst bool) {
	for i := range s.taps {
		t := &s.taps[i]
		if t.plane += t.planes.words; isFirst {
			t.plane = t.firstPlane
		} else if t.plane == t.planes.count*t.planes.words {
			t.plane = 0
		}
		if i < len(s.cursors) {
			s.cursors[i].Start(t.base.Shift(t.plane), t.firstRow)
		} else {
			*t.dst = t.base.Shift(t.plane)
		}
	}
}

// Rates marches through the tile along y, then along z. At each step every pass of
// a leg does one row, so what it reads has just been written, and is still in cache.
func (r *room) Rates(t block.Tile, plan *scheme.Plan, to scheme.Receiver) {
	r.origin, r.plan, r.to = t.Start, plan, to
	r.findRegisters()
	r.findAnchoredSides()
	if r.grid != nil {
		r.grid.moveTo(r.frame.turned(t.Start))
	}
	size, margins := r.frame.turned(t.Size), &r.legs[0].passes[0].spans
	if r.dims == 3 && size[1] > r.widest {
		panic("ct5: a tile is wider than the rings")
	}
	for z := -margins[2].below - margins[2].above; z < size[2]; z++ {
		for _, l := range r.legs {
			for y := -margins[1].below - margins[1].above; y < size[1]; y++ {
				for _, s := range l.passes {
					s.step(y, z, size[0])
				}
				r.NextRow()
			}
		}
	}
}

// step runs the pass on its row, for the finished row at y and z, once it has begun.
func (s *pass) step(y, z, width int) {
	y, z = y+s.spans[1].above, z+s.spans[2].above
	if y < -s.spans[1].below || z < -s.spans[2].below {
		return
	}
	if y == -s.spans[1].below {
		s.beginPlane(z == -s.spans[2].below)
	}
	row.Advance(s.cursors)
	s.run(at{-s.lead, y, z}, s.lead+width+s.spans[0].above)
}

// shift moves the taps along their rows.
func (s *pass) shift(cells int) {
	for _, t := range s.taps {
		*t.dst = t.dst.Shift(cells)
	}
}
