package levels

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

const (
	// A brick stays refined while a cell within one more has this part of the tolerance, so that none flaps.
	keptShare = 0.5
	// mostHalvings bounds how much smaller the tolerance is on coarse levels, so that they leave resolved flow alone.
	mostHalvings = 3
	// estimateMargin is how far the estimate reaches.
	estimateMargin = 2
)

// Interval returns the number of steps between two changes of the mesh. In 1D, cells are cheap beside those.
func (c *Coupling) Interval() int {
	if len(c.active) == 1 {
		return 15
	}
	return 5
}

// buffer is how many cells around a rough one are refined too. In a step, a wave crosses at most
// 1.2 of the finest, which are half as large. The estimate sees a front some cells before it comes.
func (c *Coupling) buffer() int { return decomp.CeilDiv(6*c.Interval(), 10) - estimateMargin }

// What a brick wishes is one word. Its first bits mark which of the 27 bricks around it should be refined,
// and the next which should stay so.
const (
	neighbours = 27

	forced uint64 = 1 << (2*neighbours + iota - 1)
	vetoed
	// urgent asks for more than one new level.
	urgent
	notFinite
)

// Chooser decides where a mesh is refined.
type Chooser struct {
	*Coupling
	most      int
	tolerance float64
	// watched marks the sides whose ghost cells have a state of their own.
	watched [3][2]bool
	bounds  []bounds
	// reaches has, for each cell of a brick, the wishes of one that is rough enough to be refined, and of one that may stay so.
	reaches [][2]uint64
}

// bounds are one thread's functions for the least and the greatest level. Either may be nil.
type bounds struct {
	funcs  [2]cells.Func
	cells  *cells.Describer
	result [][]float64
}

// NewChooser takes the finest level that there may be, and the makers of the functions for the least and the greatest.
func NewChooser(c *Coupling, most int, tolerance float64, watched [3][2]bool, atLeast, atMost func() cells.Func) *Chooser {
	ch := &Chooser{Coupling: c, most: most, tolerance: tolerance, watched: watched}
	for range c.team.Threads {
		b := bounds{cells: cells.NewDescriber(c.set.Tracers), result: [][]float64{make([]float64, row.Width)}}
		for i, maker := range [2]func() cells.Func{atLeast, atMost} {
			if maker != nil {
				b.funcs[i] = maker()
			}
		}
		ch.bounds = append(ch.bounds, b)
	}
	mesh := &c.set.Mesh
	for cell := range (decomp.Block{Size: mesh.Cube(decomp.Brick)}).Cells() {
		var words [2]uint64
		for i := range words {
			for step := range (decomp.Block{Start: cell, Size: [3]int{1, 1, 1}}).Widened(mesh.Along(c.buffer() + i)).InBricks().Cells() {
				words[i] |= 1 << (i*neighbours + bitOf(step))
			}
		}
		ch.reaches = append(ch.reaches, [2]uint64{words[0] | words[1], words[1]})
	}
	return ch
}

func bitOf(step [3]int) int {
	return decomp.Flatten(decomp.Plus(step, [3]int{1, 1, 1}), [3]int{3, 3, 3})
}

// Choose returns the levels that a state should have, which must be whole on each level, with its ghost cells. They are at most one
// level finer anywhere, and mayWantMore says that it is worth asking again. With mayCoarsen false, no granule goes.
func (c *Chooser) Choose(m cells.Moment, mayCoarsen bool) (next *decomp.Levels, mayWantMore bool, err error) {
	top := min(c.Finest(), c.most-1)
	// The words are in the order of the bricks of the patches.
	firsts, count := map[*chart]int{}, 0
	var charts []*chart
	for _, ch := range c.charts {
		if ch.Level <= top {
			charts, firsts[ch], count = append(charts, ch), count, count+ch.InBricks().CellCount()
		}
	}
	words, units := make([]uint64, count), c.bricksWhere(charts, func(*chart, [3]int) bool { return true })
	c.team.For(len(units), func(on *team.Thread, task int) {
		if u := units[task]; u.chart.own != nil {
			wishes := patch.Table[uint64]{Block: u.chart.InBricks(), Values: words[firsts[u.chart]:]}
			c.estimate(c.room(on), u, &wishes)
			c.bound(on, u, m, &wishes)
		}
	}, nil)
	halo.Union(c.set.Comm, words)

	wanted := make([]map[[3]int]uint64, top+1)
	for level := range wanted {
		wanted[level] = map[[3]int]uint64{}
	}
	var all uint64
	for _, ch := range charts {
		for brick := range ch.InBricks().Cells() {
			all |= words[0]
			c.gather(wanted[ch.Level], ch, brick, words[0], mayCoarsen)
			words = words[1:]
		}
	}
	if all&notFinite != 0 {
		return nil, false, errors.New("a bound on the level is not a finite number")
	}
	next, err = decomp.NewLevels(c.Mesh, c.nest(wanted))
	return next, err == nil && (next.Finest() > c.Finest() && next.Finest() < c.most || all&urgent != 0), err
}

// estimate enters the wishes of a unit's cells.
func (c *Chooser) estimate(r *room, u unit, wishes *patch.Table[uint64]) {
	w, p := r.rawWindow(u.Widened(c.Mesh.Along(estimateMargin)), cellFields), u.chart.own
	for first := range w.Rows() {
		cells := patch.Cells(p.Registers[patch.State], decomp.Minus(first, p.Start))
		r.path.Primitives(w.Size[0], p.Gas, cells, patch.Cells(w.grid, decomp.Minus(first, w.Start)))
	}
	// An error counts for its cell's width, and the cells of a coarse level are few. So each level down halves the tolerance.
	tolerance := c.tolerance / float64(int(1)<<min(c.most-1-u.chart.Level, mostHalvings))
	squares, limit := r.take(w.CellCount()), tolerance*tolerance
	for _, axis := range c.active {
		var line [2*estimateMargin + 1]row.Span[physics.Cell]
		for i := range line {
			line[i] = patch.Cells(w.grid, decomp.Moved([3]int{}, axis, i))
		}
		margin := estimateMargin * w.step(axis)
		r.path.Estimate(w.CellCount()-2*margin, line[0], line[1], line[2], line[3], line[4], row.Over(squares[margin:]))
		// The ghost cells of a wall or an open end put a kink into any slope.
		inner := decomp.Block{Size: p.Mesh.Cells}
		for side, isWatched := range c.watched[axis] {
			if !isWatched && c.periods[axis] == 0 {
				inner.Start[axis], inner.Size[axis] = inner.Start[axis]+(1-side)*estimateMargin, inner.Size[axis]-estimateMargin
			}
		}
		box, brick := u.Overlap(inner), c.brick([3]int{}).Size
		for first := range box.Rows() {
			for i, square := range squares[w.index(first):][:box.Size[0]] {
				if square > keptShare*keptShare*limit {
					cell := decomp.Moved(first, 0, i)
					reaches := &c.reaches[decomp.Flatten([3]int{cell[0] % decomp.Brick, cell[1] % decomp.Brick, cell[2] % decomp.Brick}, brick)]
					if *wishes.At(decomp.BrickOf(cell)) |= reaches[1]; square > limit {
						*wishes.At(decomp.BrickOf(cell)) |= reaches[0]
					}
				}
			}
		}
	}
}

// bound enters what the user's functions say of them.
func (c *Chooser) bound(on *team.Thread, u unit, m cells.Moment, wishes *patch.Table[uint64]) {
	b, own := &c.bounds[on.Number], float64(u.chart.Level)
	for first := range u.Rows() {
		for which, f := range b.funcs {
			if f == nil {
				continue
			}
			b.cells.Describe(on, patch.Line{Patch: u.chart.own, First: decomp.Minus(first, u.chart.Start), N: u.Size[0]}, m)
			b.result[0] = b.result[0][:u.Size[0]]
			f(&b.cells.Line, b.result)
			for i, bound := range b.result[0] {
				switch cell := decomp.Moved(first, 0, i); {
				case math.IsNaN(bound):
					*wishes.At(decomp.BrickOf(cell)) |= notFinite
				case which == 0 && bound > own+1 && u.chart.Level+1 < c.most && u.chart.at(cell) != covered:
					*wishes.At(decomp.BrickOf(cell)) |= forced | urgent
				case which == 0 && bound > own:
					*wishes.At(decomp.BrickOf(cell)) |= forced
				case which == 1 && bound < own+1:
					*wishes.At(decomp.BrickOf(cell)) |= vetoed
				}
			}
		}
	}
}

// gather takes a brick's word to the bricks that it concerns. There the first bit stands for any wish to be covered.
func (c *Chooser) gather(wanted map[[3]int]uint64, ch *chart, brick [3]int, word uint64, mayCoarsen bool) {
	if !mayCoarsen && ch.of(brick) == covered {
		word |= forced
	}
	if word&(forced|vetoed) != 0 {
		wanted[brick] |= word & (forced | vetoed)
	}
	if word&(forced-1) == 0 {
		return
	}
	for step := range ch.around.Cells() {
		other, bits := decomp.Plus(brick, step), word>>bitOf(step)
		if is := ch.of(other); bits&1 == 1 && is != absent || bits>>neighbours&1 == 1 && is == covered {
			wanted[c.wrap(ch.Level, other)] |= 1
		}
	}
}

// nest adds the granules that give each level a margin of one brick round the next, as that was and as it will be.
func (c *Chooser) nest(wanted []map[[3]int]uint64) [][][3]int {
	granules := make([][][3]int, len(wanted))
	for level := len(wanted) - 1; level >= 0; level-- {
		for brick, word := range wanted[level] {
			if word&forced != 0 || word == 1 {
				granules[level] = append(granules[level], brick)
			}
		}
		granules[level] = c.withWholeCentre(level, granules[level])
		for _, list := range [2][][3]int{granules[level], c.Granules(level + 1)} {
			for i := 0; level > 0 && i < len(list); i++ {
				around := decomp.Block{Start: list[i], Size: [3]int{1, 1, 1}}.Widened(c.Mesh.Along(1))
				for parent := range (decomp.Block{Start: decomp.Halved(around.Start), Size: c.Mesh.Cube(2)}).Cells() {
					wanted[level-1][c.wrap(level-1, parent)] |= forced
				}
			}
		}
	}
	return granules
}

// withWholeCentre gives a level all granules at the centre of a sphere if it has one, for there they all touch.
func (c *Coupling) withWholeCentre(level int, granules [][3]int) [][3]int {
	isAtCentre := func(granule [3]int) bool { return granule[0] == 0 }
	if !c.ghosts.Centre || !slices.ContainsFunc(granules, isAtCentre) {
		return granules
	}
	granules = slices.DeleteFunc(slices.Clone(granules), isAtCentre)
	for j := range c.Bricks(level)[1] {
		granules = append(granules, [3]int{0, j, 0})
	}
	return granules
}

// CheckNesting refuses levels that lack that margin, or that have only a part of the centre.
func (c *Coupling) CheckNesting(levels *decomp.Levels) error {
	l := lattice{levels, c.ghosts.Periods()}
	for level := range levels.Finest() {
		granules := levels.Granules(level + 1)
		if len(c.withWholeCentre(level, granules)) != len(granules) {
			return fmt.Errorf("level %d has only a part of the sphere's centre", level+1)
		}
		for _, brick := range granules {
			if l.chart(decomp.Patch{Block: levels.Box(brick, decomp.Brick), Level: level}, nil).touches(brick, absent) {
				return fmt.Errorf("granule %v of level %d lies at the edge of level %d", brick, level+1, level)
			}
		}
	}
	return nil
}
