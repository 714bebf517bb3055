package ct5

import (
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

// pass is one step on the way from the state to its rates. Its run handles n
// places along x, and may use all that the passes before it have written.
type pass struct {
	spans [3]span
	// lead is how far before the tile its rows start.
	lead int
	run  func(p at, n int)
}

// leg is a list of passes that go through a plane together, before the next leg starts on it. All the
// passes at once would push a row out of the core's own cache before its neighbour along y needs it.
type leg []pass

// beginLeg ends the present leg in 3D. A ring that two legs share must hold whole planes.
func (r *room) beginLeg() {
	if r.dims == 3 || r.legs == nil {
		r.legs = append(r.legs, nil)
	}
}

// addPass appends a pass, which reaches nowhere along an absent axis.
func (r *room) addPass(spans [3]span, run func(p at, n int)) {
	clear(spans[r.dims:])
	lead := spans[0].below
	// A few idle cells cost less than vectors that straddle cache lines.
	if lead > 0 && r.frame.axes[0] == 0 {
		lead = row.Lanes
	}
	last := &r.legs[len(r.legs)-1]
	*last = append(*last, pass{spans, lead, run})
}

// everywhere returns the same span along all axes, and along returns one along a single axis.
func everywhere(s span) [3]span { return [3]span{s, s, s} }

func along(axis int, s span) (spans [3]span) {
	spans[axis] = s
	return spans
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
	size, widest := r.frame.turned(t.Size), r.legs[0][0].spans
	for z := -widest[2].below - widest[2].above; z < size[2]; z++ {
		for _, passes := range r.legs {
			for y := -widest[1].below - widest[1].above; y < size[1]; y++ {
				for i := range passes {
					passes[i].step(y, z, size[0])
				}
				r.NextRow()
			}
		}
	}
}

// step runs the pass on its row, for the finished row at y and z, once it has begun.
func (s *pass) step(y, z, width int) {
	if p := (at{-s.lead, y + s.spans[1].above, z + s.spans[2].above}); p.y >= -s.spans[1].below && p.z >= -s.spans[2].below {
		s.run(p, s.lead+width+s.spans[0].above)
	}
}
