package decomp

import "iter"

// Block is a box of cells.
type Block struct {
	Start, Size [3]int
}

// CellCount returns the number of cells in the block.
func (b Block) CellCount() int { return b.Size[0] * b.Size[1] * b.Size[2] }

// Contains reports whether a cell lies in the block.
func (b Block) Contains(cell [3]int) bool {
	for axis, i := range cell {
		if i < b.Start[axis] || i >= b.Start[axis]+b.Size[axis] {
			return false
		}
	}
	return true
}

// Overlap returns the cells that two blocks share, which may be none.
func (b Block) Overlap(other Block) (both Block) {
	for axis := range 3 {
		both.Start[axis] = max(b.Start[axis], other.Start[axis])
		both.Size[axis] = max(0, min(b.Start[axis]+b.Size[axis], other.Start[axis]+other.Size[axis])-both.Start[axis])
	}
	return both
}

// Widened returns the block with margins on both sides.
func (b Block) Widened(by [3]int) Block {
	for axis, margin := range by {
		b.Start[axis], b.Size[axis] = b.Start[axis]-margin, b.Size[axis]+2*margin
	}
	return b
}

// Shifted returns the block moved by some cells.
func (b Block) Shifted(by [3]int) Block {
	b.Start = Plus(b.Start, by)
	return b
}

// Including returns the least block that has the cells of this one, and another.
func (b Block) Including(cell [3]int) Block {
	if b.CellCount() == 0 {
		return Block{cell, [3]int{1, 1, 1}}
	}
	for axis, i := range cell {
		end := max(b.Start[axis]+b.Size[axis], i+1)
		b.Start[axis] = min(b.Start[axis], i)
		b.Size[axis] = end - b.Start[axis]
	}
	return b
}

// Rows yields the first cell of each row along x.
func (b Block) Rows() iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		for k := range b.Size[2] {
			for j := range b.Size[1] {
				if !yield([3]int{b.Start[0], b.Start[1] + j, b.Start[2] + k}) {
					return
				}
			}
		}
	}
}

// Cells yields each cell, x fastest.
func (b Block) Cells() iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		for first := range b.Rows() {
			for i := range b.Size[0] {
				if !yield(Moved(first, 0, i)) {
					return
				}
			}
		}
	}
}

// part returns one of the parts when each axis is cut into so many, the larger ones first.
func (b Block) part(index int, counts [3]int) (p Block) {
	for axis, at := range Unflatten(index, counts) {
		size, extra := b.Size[axis]/counts[axis], b.Size[axis]%counts[axis]
		p.Start[axis], p.Size[axis] = b.Start[axis]+at*size+min(at, extra), size
		if at < extra {
			p.Size[axis]++
		}
	}
	return p
}

// Flatten numbers the cells of a box, x fastest.
func Flatten(cell, size [3]int) int { return cell[0] + size[0]*(cell[1]+size[1]*cell[2]) }

// Unflatten is the inverse of Flatten.
func Unflatten(index int, size [3]int) [3]int {
	return [3]int{index % size[0], index / size[0] % size[1], index / (size[0] * size[1])}
}

// Moved returns the cell that lies some steps along an axis.
func Moved(cell [3]int, axis, steps int) [3]int {
	cell[axis] += steps
	return cell
}

// Plus and Minus work on each axis.
func Plus(a, b [3]int) [3]int { return [3]int{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Minus returns the steps from b to a.
func Minus(a, b [3]int) [3]int { return [3]int{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// CeilDiv divides, rounding up.
func CeilDiv(a, b int) int { return (a + b - 1) / b }
