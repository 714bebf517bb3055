package decomp

import (
	"fmt"
	"math/bits"
	"slices"
)

const (
	// Brick is the side of the boxes of cells that are refined as one.
	Brick = 8
	// Granule is the side of the fine cells that cover a brick.
	Granule = 2 * Brick
	// MostLevels bounds the levels that are finer than the base mesh.
	MostLevels = 12
)

// Refined returns the whole mesh of a level, which halves the cells so many times.
func (m Mesh) Refined(level int) Mesh {
	for axis := range m.Cells {
		if m.Active(axis) {
			m.Cells[axis] <<= level
		}
		if m.Stretch[axis].IsSet() {
			m.Stretch[axis].level += level
		}
	}
	m.Level += level
	return m
}

// Along returns a number for each active axis, and 0 for an absent one.
func (m Mesh) Along(n int) (each [3]int) {
	for axis := range each {
		if m.Active(axis) {
			each[axis] = n
		}
	}
	return each
}

// Cube returns the size of a box with so many cells along each active axis.
func (m Mesh) Cube(side int) [3]int {
	size := m.Along(side)
	return [3]int{max(size[0], 1), max(size[1], 1), max(size[2], 1)}
}

// CheckLevels says why the mesh cannot have so many finer levels, or returns nil.
func (m Mesh) CheckLevels(levels int) error {
	if levels < 0 || levels > MostLevels {
		return fmt.Errorf("%d levels: there can be 0 to %d", levels, MostLevels)
	}
	nearest := m.Cells
	for axis, n := range m.Cells {
		if m.Active(axis) {
			nearest[axis] = max((n+Brick/2)/Brick, 1) * Brick
		}
	}
	if levels > 0 && nearest != m.Cells {
		return fmt.Errorf("a refined mesh needs a multiple of %d cells along each direction, not %s: the nearest is %s",
			Brick, shape(m.Cells), shape(nearest))
	}
	finest := m.Refined(levels).Cells
	if count := float64(finest[0]) * float64(finest[1]) * float64(finest[2]); count > maxCells {
		return fmt.Errorf("the whole of level %d would have %.3g cells: the limit is %.3g", levels, count, float64(maxCells))
	}
	return nil
}

// Levels say where a mesh is refined. Level 0 is the whole base mesh, and each finer level is a set
// of granules. A granule has the same index as the brick of the level below that it covers.
type Levels struct {
	Mesh Mesh
	// granules has those of each level from 1 on, along Morton's curve, and places the inverse.
	granules [][][3]int
	places   []map[int]int
}

// NewLevels takes the granules of each level from 1 on, in any order. It refuses one that lies on no granule of the level below.
func NewLevels(mesh Mesh, granules [][][3]int) (*Levels, error) {
	for len(granules) > 0 && len(granules[len(granules)-1]) == 0 {
		granules = granules[:len(granules)-1]
	}
	if err := mesh.CheckLevels(len(granules)); err != nil {
		return nil, err
	}
	l := &Levels{Mesh: mesh}
	for below, list := range granules {
		list = slices.Compact(slices.SortedFunc(slices.Values(list), compareOnCurve))
		places, bricks := make(map[int]int, len(list)), l.Bricks(below)
		for i, granule := range list {
			if !l.Holds(below, granule) {
				return nil, fmt.Errorf("granule %v of level %d does not lie on level %d", granule, below+1, below)
			}
			places[Flatten(granule, bricks)] = i
		}
		l.granules, l.places = append(l.granules, list), append(l.places, places)
	}
	return l, nil
}

// compareOnCurve orders places along Morton's curve.
func compareOnCurve(a, b [3]int) int {
	deciding := 2
	for axis := 1; axis >= 0; axis-- {
		if bits.Len(uint(a[axis]^b[axis])) > bits.Len(uint(a[deciding]^b[deciding])) {
			deciding = axis
		}
	}
	return a[deciding] - b[deciding]
}

// Finest returns the finest level that has cells.
func (l *Levels) Finest() int { return len(l.granules) }

// Granules lists those of a level, along Morton's curve. The base has none. The caller must not change them.
func (l *Levels) Granules(level int) [][3]int {
	if level < 1 || level > l.Finest() {
		return nil
	}
	return l.granules[level-1]
}

// Bricks returns how many bricks the whole mesh of a level has along each axis.
func (l *Levels) Bricks(level int) (count [3]int) {
	for axis, cells := range &l.Mesh.Cells {
		if count[axis] = 1; cells > 1 {
			count[axis] = cells << level / Brick
		}
	}
	return count
}

// Place returns where a granule stands in the list of its level, or -1.
func (l *Levels) Place(level int, granule [3]int) int {
	if level < 1 || level > l.Finest() {
		return -1
	}
	if bricks := l.Bricks(level - 1); (Block{Size: bricks}).Contains(granule) {
		if place, ok := l.places[level-1][Flatten(granule, bricks)]; ok {
			return place
		}
	}
	return -1
}

// Holds reports whether a level has a brick.
func (l *Levels) Holds(level int, brick [3]int) bool {
	if level == 0 {
		return Block{Size: l.Bricks(0)}.Contains(brick)
	}
	return l.Place(level, Halved(brick)) >= 0
}

// Covers reports whether a brick of a level lies under a finer one.
func (l *Levels) Covers(level int, brick [3]int) bool { return l.Place(level+1, brick) >= 0 }

// Halved returns the index of the cell or brick that holds one of the next finer level.
func Halved(index [3]int) [3]int { return [3]int{index[0] >> 1, index[1] >> 1, index[2] >> 1} }

// BrickOf returns the brick that holds a cell.
func BrickOf(cell [3]int) [3]int { return Halved(Halved(Halved(cell))) }

// Box returns the cells of a brick or a granule, given its side.
func (l *Levels) Box(index [3]int, side int) Block { return BoxOf(index, l.Mesh.Cube(side)) }

// BoxOf returns one of the boxes of some size that tile a mesh.
func BoxOf(index, size [3]int) Block {
	return Block{Start: [3]int{index[0] * size[0], index[1] * size[1], index[2] * size[2]}, Size: size}
}

// Uncovered returns the number of cells that lie under no finer ones.
func (l *Levels) Uncovered() int {
	cells, gain := l.Mesh.CellCount(), Block{Size: l.Mesh.Cube(Granule)}.CellCount()-Block{Size: l.Mesh.Cube(Brick)}.CellCount()
	for _, list := range l.granules {
		cells += gain * len(list)
	}
	return cells
}

// Equal reports whether two sets of levels have the same granules.
func (l *Levels) Equal(other *Levels) bool {
	return slices.EqualFunc(l.granules, other.granules, slices.Equal)
}
