package decomp

import (
	"cmp"
	"slices"
)

// Shares say which rank holds what of a refined mesh.
type Shares struct {
	// Patches has the granules of each rank and level, merged into large boxes. They are in the order of their levels.
	Patches []Patch
	// firsts has, for each level, the place of each rank's first granule, and then their number.
	firsts [][]int
	// Loads is the work of each rank, in uncovered cells.
	Loads []int
}

// Granules returns the part of a level's list that a rank holds.
func (s *Shares) Granules(level, rank int) (first, count int) {
	if level < 1 || level >= len(s.firsts) {
		return 0, 0
	}
	return s.firsts[level][rank], s.firsts[level][rank+1] - s.firsts[level][rank]
}

// Share deals out the granules, and like boxes of the base, in even loads along one curve through all levels.
func (l *Levels) Share(ranks int) *Shares {
	parts, total := l.alongCurve(), 0
	for _, p := range parts {
		total += p.load
	}
	s, done := &Shares{Loads: make([]int, ranks)}, 0
	boxes := make([][][]Block, l.Finest()+1)
	for level := range boxes {
		boxes[level] = make([][]Block, ranks)
	}
	for _, p := range parts {
		rank := int(float64(done+p.load/2) / float64(total) * float64(ranks))
		boxes[p.level][rank], s.Loads[rank], done = append(boxes[p.level][rank], p.Block), s.Loads[rank]+p.load, done+p.load
	}
	for level, ofRanks := range boxes {
		firsts := []int{0}
		for rank, own := range ofRanks {
			firsts = append(firsts, firsts[rank]+len(own))
			for _, box := range Merge(own, Unbounded()) {
				s.Patches = append(s.Patches, Patch{Block: box, Rank: rank, Level: level})
			}
		}
		s.firsts = append(s.firsts, firsts)
	}
	return s
}

// part is a granule, or a like box of the base.
type part struct {
	Block
	level, load int
	// corner is its first cell on the finest level.
	corner [3]int
}

func (l *Levels) alongCurve() (parts []part) {
	// A covered cell is not swept, but takes the mean of its children.
	const coveredShare = 4
	add := func(level int, granule [3]int) {
		p := part{Block: l.Box(granule, Granule).Overlap(Block{Size: l.Mesh.Refined(level).Cells}), level: level}
		for axis, start := range p.Start {
			p.corner[axis] = start << (l.Finest() - level)
		}
		for brick := range p.InBricks().Cells() {
			if cells := l.Box(brick, Brick).CellCount(); l.Covers(level, brick) {
				p.load += cells / coveredShare
			} else {
				p.load += cells
			}
		}
		parts = append(parts, p)
	}
	bricks := l.Bricks(0)
	for granule := range (Block{Size: Halved([3]int{bricks[0] + 1, bricks[1] + 1, bricks[2] + 1})}).Cells() {
		add(0, granule)
	}
	for below, list := range l.granules {
		for _, granule := range list {
			add(below+1, granule)
		}
	}
	slices.SortFunc(parts, func(a, b part) int { return cmp.Or(compareOnCurve(a.corner, b.corner), a.level-b.level) })
	return parts
}

// InBricks returns the bricks that a box of cells touches.
func (b Block) InBricks() Block {
	last := [3]int{b.Start[0] + b.Size[0] - 1, b.Start[1] + b.Size[1] - 1, b.Start[2] + b.Size[2] - 1}
	return Block{}.Including(BrickOf(b.Start)).Including(BrickOf(last))
}

// Unbounded is a size that no box has.
func Unbounded() [3]int { return [3]int{maxCells, maxCells, maxCells} }

// Merge joins boxes that together make a box, up to some size. It reuses their slice.
func Merge(boxes []Block, most [3]int) []Block {
	for axis := range 3 {
		a, b := (axis+1)%3, (axis+2)%3
		across := func(p, q *Block) int {
			return cmp.Or(p.Start[b]-q.Start[b], p.Start[a]-q.Start[a], p.Size[b]-q.Size[b], p.Size[a]-q.Size[a])
		}
		slices.SortFunc(boxes, func(p, q Block) int { return cmp.Or(across(&p, &q), p.Start[axis]-q.Start[axis]) })
		merged := boxes[:min(len(boxes), 1)]
		for _, next := range boxes[len(merged):] {
			last := &merged[len(merged)-1]
			if across(last, &next) == 0 && last.Start[axis]+last.Size[axis] == next.Start[axis] && last.Size[axis]+next.Size[axis] <= most[axis] {
				last.Size[axis] += next.Size[axis]
			} else {
				merged = append(merged, next)
			}
		}
		boxes = merged
	}
	return boxes
}
