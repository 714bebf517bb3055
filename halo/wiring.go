package halo

import (
	"slices"

	"rmhd/decomp"
)

// wiring says which cell of which block each ghost cell shows.
type wiring struct {
	layout     decomp.Layout
	boundaries [3][2]Boundary
	depth      [3]int
	odd        [3][2][]int
	// mostOutside is the number of axes along which a ghost cell may lie outside the block.
	mostOutside int
}

// run is a stretch of cells along one axis, which shows cells of one block.
type run struct {
	to, from, count int
	step            int    // between the cells shown: 1, -1 in a mirror, 0 past an open side
	flips           uint64 // a bit for each field that changes sign
	isGhost         bool
}

// box is a run along each axis.
type box [3]run

func (b *box) cellCount() int { return b[0].count * b[1].count * b[2].count }
func (b *box) flips() uint64  { return b[0].flips ^ b[1].flips ^ b[2].flips }

func cellCount(boxes []box) (count int) {
	for i := range boxes {
		count += boxes[i].cellCount()
	}
	return count
}

// nearby lists the ranks that could share cells with a rank, in rising order. A
// block is at least one cell thick, so they lie no more blocks away than the halo is deep.
func (w wiring) nearby(rank int) []int {
	ranks := []int{rank}
	for axis, depth := range w.depth {
		for _, start := range ranks {
			for side := range 2 {
				for next, reached := start, 0; reached < depth; reached += w.layout.Block(next).Size[axis] {
					next, _ = w.layout.Neighbor(next, axis, side)
					ranks = append(ranks, next)
				}
			}
		}
		slices.Sort(ranks)
		ranks = slices.Compact(ranks)
	}
	return ranks
}

// boxes returns the ghost cells of the receiver that show cells of the owner.
func (w wiring) boxes(receiver, owner int) (boxes []box) {
	var runs [3][]run
	for axis := range runs {
		runs[axis] = w.runs(axis, w.layout.Block(receiver), w.layout.Block(owner))
	}
	for _, z := range runs[2] {
		for _, y := range runs[1] {
			for _, x := range runs[0] {
				b, outside := box{x, y, z}, 0
				for _, r := range b {
					if r.isGhost {
						outside++
					}
				}
				if outside > 0 && outside <= w.mostOutside {
					boxes = append(boxes, b)
				}
			}
		}
	}
	return boxes
}

func (w wiring) runs(axis int, receiver, owner decomp.Block) (runs []run) {
	size, depth := receiver.Size[axis], w.depth[axis]
	for layer := range 2 * depth {
		to := layer - depth + layer/depth*size
		source, mirrored := Trace(w.boundaries[axis], w.layout.Mesh.Cells[axis], receiver.Start[axis]+to)
		next := run{to: to, from: source - owner.Start[axis], count: 1, step: 1, isGhost: true}
		for side, fields := range w.odd[axis] {
			for _, field := range fields {
				if mirrored[side] {
					next.flips ^= 1 << field
				}
			}
		}
		if next.from >= 0 && next.from < owner.Size[axis] && (len(runs) == 0 || !runs[len(runs)-1].extend(next)) {
			runs = append(runs, next)
		}
	}
	if receiver.Start[axis] == owner.Start[axis] {
		runs = append(runs, run{count: size, step: 1})
	}
	return runs
}

// extend takes in the next cell if that continues the run.
func (r *run) extend(next run) bool {
	step := r.step
	if r.count == 1 {
		step = next.from - r.from
	}
	if next.to != r.to+r.count || next.from != r.from+r.count*step || next.flips != r.flips {
		return false
	}
	r.step, r.count = step, r.count+1
	return true
}
