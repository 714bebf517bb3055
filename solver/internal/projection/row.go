package projection

import (
	"rmhd/decomp"
	"rmhd/halo"
)

const (
	// batchSlots bounds the numbers that a rank sends at once, unless one line is longer.
	batchSlots = 1 << 15
	// firstTag keeps these messages apart from those of the ghost cells.
	firstTag = 16
)

// row is the ranks whose blocks line up along an axis. Each holds a piece of
// the same lines, and they trade pieces so that each gets some lines whole.
type row struct {
	exchange halo.Exchange
	place    int   // of this rank in the row
	bounds   []int // the rank at place p holds slots bounds[p] to bounds[p+1] of a line
	lines    int
	share    int // lines that a rank takes from one batch
	stride   int // between the slots of a line in this rank's arrays
	line     []float64
	starts   []int
}

func newRow(comm halo.Comm, layout decomp.Layout, axis int, slots [3]int, extra int) *row {
	r := &row{stride: 1, lines: slots[0] * slots[1] * slots[2] / slots[axis]}
	rankStride, ranks := 1, layout.Ranks[axis]
	for before := range axis {
		r.stride *= slots[before]
		rankStride *= layout.Ranks[before]
	}
	r.place = comm.Rank() / rankStride % ranks
	peer := func(place int) int { return comm.Rank() + (place-r.place)*rankStride }
	for place := range ranks {
		r.bounds = append(r.bounds, layout.Block(peer(place)).Start[axis])
	}
	r.line = make([]float64, layout.Mesh.Cells[axis]+extra)
	r.bounds = append(r.bounds, len(r.line))
	r.share = max(1, min((r.lines+ranks-1)/ranks, batchSlots/(len(r.line)+ranks)))
	r.starts = make([]int, r.share)

	routes := make([]halo.Route, ranks)
	for place := range routes {
		count := r.share * max(r.pieceLength(place), r.pieceLength(r.place))
		routes[place] = halo.Route{Peer: peer(place), SendTag: firstTag + axis, RecvTag: firstTag + axis, Count: count}
	}
	r.exchange = comm.NewExchange(routes)
	return r
}

func (r *row) pieceLength(place int) int { return r.bounds[place+1] - r.bounds[place] }

// apply lets change rewrite every whole line of an array. All ranks of the row must call it.
func (r *row) apply(array []float64, change func(line []float64)) {
	r.applyAt(array, func(_ int, line []float64) { change(line) })
}

// applyAt is apply, and also tells the slot at which this rank's piece of the line begins.
func (r *row) applyAt(array []float64, change func(first int, line []float64)) {
	ranks := len(r.bounds) - 1
	for first := 0; first < r.lines; first += ranks * r.share {
		for place := range ranks {
			send, _ := r.exchange.Buffers(place)
			r.pack(send, array, r.startsOf(first, place))
		}
		r.trade()
		for i, start := range r.startsOf(first, r.place) {
			r.changeLine(i, func(line []float64) { change(start, line) })
		}
		r.trade()
		for place := range ranks {
			_, recv := r.exchange.Buffers(place)
			r.unpack(array, recv, r.startsOf(first, place))
		}
	}
}

func (r *row) trade() {
	r.exchange.Start()
	r.exchange.Wait()
}

// startsOf returns where the lines begin that a rank takes from the batch that begins with line first.
func (r *row) startsOf(first, place int) []int {
	first += place * r.share
	starts := r.starts[:0]
	for line := first; line < min(first+r.share, r.lines); line++ {
		starts = append(starts, line%r.stride+line/r.stride*r.stride*r.pieceLength(r.place))
	}
	return starts
}

// changeLine joins line i of those received, changes it, and cuts it up for the way back.
func (r *row) changeLine(i int, change func(line []float64)) {
	for place, start := range r.bounds[:len(r.bounds)-1] {
		_, recv := r.exchange.Buffers(place)
		copy(r.line[start:r.bounds[place+1]], recv[i*r.pieceLength(place):])
	}
	change(r.line)
	for place, start := range r.bounds[:len(r.bounds)-1] {
		send, _ := r.exchange.Buffers(place)
		copy(send[i*r.pieceLength(place):], r.line[start:r.bounds[place+1]])
	}
}

// stretch is how many slots of a line are copied before the next line's. Lines
// across x lie side by side, and so share the cache lines that have been fetched.
const stretch = 8

func (r *row) pack(buffer, array []float64, starts []int) {
	r.eachStretch(starts, func(packed, slot, count int) {
		for i := range buffer[packed:][:count] {
			buffer[packed+i] = array[slot+i*r.stride]
		}
	})
}

func (r *row) unpack(array, buffer []float64, starts []int) {
	r.eachStretch(starts, func(packed, slot, count int) {
		for i, v := range buffer[packed:][:count] {
			array[slot+i*r.stride] = v
		}
	})
}

func (r *row) eachStretch(starts []int, move func(packed, slot, count int)) {
	length, most := r.pieceLength(r.place), stretch
	if r.stride == 1 {
		most = length
	}
	for first := 0; first < length; first += most {
		for line, start := range starts {
			move(line*length+first, start+first*r.stride, min(most, length-first))
		}
	}
}
