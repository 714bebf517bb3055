package levels

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/solver/internal/patch"
)

// status is what a level has at a brick.
type status uint8

const (
	absent status = iota
	uncovered
	covered
)

// lattice is a mesh with its levels and its sides.
type lattice struct {
	*decomp.Levels
	periods halo.Periods
}

// wrap returns the brick that one of a level shows. Past a side that is the last.
func (l lattice) wrap(level int, brick [3]int) [3]int {
	for axis, count := range l.Bricks(level) {
		if l.periods[axis] > 0 {
			brick[axis] = (brick[axis] + count) % count
		} else {
			brick[axis] = min(max(brick[axis], 0), count-1)
		}
	}
	return brick
}

func (l lattice) status(level int, brick [3]int) status {
	switch brick = l.wrap(level, brick); {
	case l.Covers(level, brick):
		return covered
	case l.Holds(level, brick):
		return uncovered
	}
	return absent
}

// chart has the status of a patch's bricks, and of those around them.
type chart struct {
	decomp.Patch
	bricks *patch.Table[status]
	// own is nil for the patch of another rank.
	own *patch.Patch
	// ruler is nil too on a uniform mesh.
	ruler *ruler
	// around holds the steps to a brick's neighbours, and to itself.
	around decomp.Block
}

func (l lattice) chart(box decomp.Patch, own *patch.Patch) *chart {
	one := l.Mesh.Along(1)
	c := &chart{Patch: box, bricks: patch.NewTable[status](box.InBricks().Widened(one)), own: own}
	c.around = decomp.Block{Size: [3]int{1, 1, 1}}.Widened(one)
	for brick := range c.bricks.Cells() {
		*c.bricks.At(brick) = l.status(box.Level, brick)
	}
	return c
}

// of returns the status of a brick, and at that at a cell.
func (c *chart) of(brick [3]int) status { return *c.bricks.At(brick) }

func (c *chart) at(cell [3]int) status { return *c.bricks.At(decomp.BrickOf(cell)) }

// touches reports whether a brick, or one of its neighbours, has a status.
func (c *chart) touches(brick [3]int, wanted status) bool {
	for first := range c.around.Shifted(brick).Rows() {
		for _, s := range c.bricks.Values[c.bricks.Index(first):][:c.around.Size[0]] {
			if s == wanted {
				return true
			}
		}
	}
	return false
}

// isOnCoast reports whether a brick touches the boundary of the next finer level, from either side.
func (c *chart) isOnCoast(brick [3]int) bool {
	return c.touches(brick, covered) && c.touches(brick, uncovered)
}

// isInland reports whether it is covered, and does not.
func (c *chart) isInland(brick [3]int) bool {
	return c.of(brick) == covered && !c.touches(brick, uncovered)
}

// unit is a box within a patch that one thread works on.
type unit struct {
	decomp.Block
	chart *chart
	// number is its place among the units of its kind on its rank.
	number int
}

// piece offers a box around the unit to a plan, as a field of a grid of the unit's own that starts with a window.
func (u unit) piece(box decomp.Block, kind, field int, window decomp.Block) halo.Piece {
	return halo.Piece{
		Patch: decomp.Patch{Block: box, Rank: u.chart.Rank, Level: u.chart.Level}, Kind: kind, Grid: u.number, Field: field, Origin: window.Start,
	}
}

// inPatch offers it as a field of one of its patch's grids.
func (u unit) inPatch(box decomp.Block, kind, field int) halo.Piece {
	p := u.piece(box, kind, field, u.chart.Block)
	if u.chart.own != nil {
		p.Grid = u.chart.own.Index
	}
	return p
}

// collect merges, up to a size, the boxes that pick finds in the bricks of each patch. An empty box is none.
func collect(charts []*chart, most [3]int, pick func(c *chart, brick [3]int) decomp.Block) (units []unit) {
	var boxes []decomp.Block
	for _, c := range charts {
		boxes = boxes[:0]
		for brick := range c.InBricks().Cells() {
			if box := pick(c, brick); box.CellCount() > 0 {
				boxes = append(boxes, box)
			}
		}
		for _, box := range decomp.Merge(boxes, most) {
			units = append(units, unit{Block: box, chart: c})
		}
	}
	return numbered(units)
}

// numbered numbers our units. A plan asks for no other rank's numbers.
func numbered(units []unit) []unit {
	count := 0
	for i := range units {
		if units[i].chart.own != nil {
			units[i].number, count = count, count+1
		}
	}
	return units
}

// onFaces returns the faces of a box's cells across an axis.
func onFaces(box decomp.Block, axis int) decomp.Block {
	box.Size[axis]++
	return box
}
