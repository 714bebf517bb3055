package scaling

import (
	"iter"

	"rmhd/decomp"
)

const ghostCellBytes = 9 * 8 // nine float64

// ghosts is the shape of a scheme's halo.
type ghosts struct {
	depth   int
	corners bool
}

// parts yields the direction of each face, edge and corner that a block's halo has, and its cells.
func (g ghosts) parts(b decomp.Block) iter.Seq2[[3]int, int] {
	return func(yield func([3]int, int) bool) {
		for n := range 27 {
			direction, cells, outward := [3]int{n%3 - 1, n/3%3 - 1, n/9 - 1}, 1, 0
			for axis, size := range b.Size {
				switch {
				case direction[axis] == 0:
					cells *= size
				case size == 1:
					cells = 0
				default:
					cells, outward = cells*g.depth, outward+1
				}
			}
			if cells > 0 && (outward == 1 || outward > 1 && g.corners) && !yield(direction, cells) {
				return
			}
		}
	}
}

func (g ghosts) allCells(b decomp.Block) (all float64) {
	for _, cells := range g.parts(b) {
		all += float64(cells)
	}
	return all
}

// traffic is what one exchange sends on a periodic mesh.
type traffic struct {
	// messages and bytes are those of one rank, which sends one message to each neighbour.
	messages, bytes int
	// leavingNode counts the bytes that all the ranks of a node send to other nodes.
	leavingNode int
}

// traffic takes a node to hold consecutive ranks. So along an axis whose neighbours
// are stride ranks apart, stride of them send to each side over its one link.
func (g ghosts) traffic(layout decomp.Layout, ranksPerNode int) (t traffic) {
	ranks := layout.Ranks[0] * layout.Ranks[1] * layout.Ranks[2]
	peers := map[int]bool{}
	for direction, cells := range g.parts(layout.Block(0)) {
		peer, senders, stride := 0, 0, 1
		for axis, blocks := range layout.Ranks {
			peer += stride * ((direction[axis] + blocks) % blocks)
			splitsNodes := ranks > ranksPerNode && ranksPerNode%(stride*blocks) != 0
			if direction[axis] != 0 && blocks > 1 && splitsNodes {
				senders = min(stride, ranksPerNode)
			}
			stride *= blocks
		}
		if peer != 0 {
			peers[peer] = true
			t.bytes += ghostCellBytes * cells
			t.leavingNode += ghostCellBytes * cells * senders
		}
	}
	t.messages = len(peers)
	return t
}
