package ct5

import (
	"slices"

	"rmhd/internal/platform/row"
)

// span is how far a pass reaches beyond the strip along one axis, below and above.
// The pass runs ahead of the finished cells by as many slabs as it reaches above.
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
	// lead is how far before the strip its rows start.
	lead int
	run  func(p at, n int)
	// isBlind says that run does not care which row of a plane it has. It then takes a whole plane as one long row, the gaps included.
	isBlind bool

	// One run takes a stack of so many places along y and z. In the last stack fewer may be wanted.
	heights [3]int
	wanted  int
	// early is how many slabs further ahead it runs, because a later pass reads them in stacks.
	early int

	// It skips its first spared rows in a strip that follows another. A pass of edges then gets those from its seam.
	spared int
	seam   *seam
	// start is its first place in the present strip.
	start at

	taps []tap
	// The kernels leave no other code in the core's caches, so one short loop moves all the taps.
	// Each has a cursor, and those that are moving come first: the others are on rings of a single slab.
	cursors, moving []row.Cursor
}

// addPass appends a pass, which reaches nowhere along an absent axis. The caller gives it its taps and its run.
func (r *room) addPass(spans [3]span) *pass {
	clear(spans[r.dims:])
	s := &pass{spans: spans, lead: spans[0].below, heights: [3]int{1, 1, 1}}
	// A few idle cells cost less than vectors that straddle cache lines.
	if s.lead > 0 && r.frame.axes[0] == 0 {
		s.lead = row.Lanes
	}
	r.passes = append(r.passes, s)
	return s
}

// takeStacks lets each run take so many places along y or z at once.
func (s *pass) takeStacks(axis, height int) { s.heights[axis], s.isBlind = height, axis == 2 }

// earlyFor returns how early a pass must run to feed one that takes stacks of some height along the march.
func (r *room) earlyFor(height int) int {
	if r.dims == 1 {
		return 0
	}
	return height - 1
}

// ahead returns by how many slabs the pass leads the finished cells.
func (s *pass) ahead(axis int) int { return s.spans[axis].above + s.early }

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
