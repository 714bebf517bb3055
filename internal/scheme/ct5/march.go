package ct5

import (
	"rmhd/internal/block"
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
	run   func(p at, n int)
}

// addPass appends a pass, which reaches nowhere along an absent axis.
func (r *room) addPass(spans [3]span, run func(p at, n int)) {
	clear(spans[r.dims:])
	r.passes = append(r.passes, pass{spans, run})
}

// everywhere returns the same span along all axes, and along returns one along a single axis.
func everywhere(s span) [3]span { return [3]span{s, s, s} }

func along(axis int, s span) (spans [3]span) {
	spans[axis] = s
	return spans
}

// Rates marches through the tile along y, then along z. At each step every pass
// does one row, so what it reads has just been written, and is still in cache.
func (r *room) Rates(t block.Tile, plan *scheme.Plan, to scheme.Receiver) {
	r.origin, r.plan, r.to = t.Start, plan, to
	if r.grid != nil {
		r.grid.moveTo(r.frame.turned(t.Start))
	}
	size, widest := r.frame.turned(t.Size), r.passes[0].spans
	for z := -widest[2].below - widest[2].above; z < size[2]; z++ {
		for y := -widest[1].below - widest[1].above; y < size[1]; y++ {
			for i := range r.passes {
				s := &r.passes[i].spans
				if p := (at{-s[0].below, y + s[1].above, z + s[2].above}); p.y >= -s[1].below && p.z >= -s[2].below {
					r.passes[i].run(p, s[0].below+size[0]+s[0].above)
				}
			}
			r.NextRow()
		}
	}
}
