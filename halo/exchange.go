package halo

import "rmhd/decomp"

// Exchanger fills the ghost layers of grids of one shape. It sends one message
// to each rank that shows some of this block's cells, all at once.
type Exchanger struct {
	messages Exchange
	// For each route, the boxes that go out and those that come in.
	sent, received [][]box
	local          []box
}

// NewExchanger prepares the exchange for this rank's block, without its edges and
// corners. odd lists for each axis the fields that change sign at a Reflect
// boundary. An Inflow side is filled as Outflow, for the caller to overwrite. All
// ranks must use their exchangers in the same order, one at a time.
func NewExchanger(comm Comm, layout decomp.Layout, boundaries [3][2]Boundary, shape Shape, odd [3][]int) *Exchanger {
	var bySide [3][2][]int
	for axis, fields := range odd {
		bySide[axis] = [2][]int{fields, fields}
	}
	return newExchanger(comm, wiring{layout, boundaries, shape.Ghost, bySide, 1}, shape.Fields)
}

// NewFullExchanger is NewExchanger with the edges and corners, and with the odd
// fields of each side. Blocks may be thinner than the halo.
func NewFullExchanger(comm Comm, layout decomp.Layout, boundaries [3][2]Boundary, shape Shape, odd [3][2][]int) *Exchanger {
	return newExchanger(comm, wiring{layout, boundaries, shape.Ghost, odd, 3}, shape.Fields)
}

func newExchanger(comm Comm, w wiring, fields int) *Exchanger {
	e, me := &Exchanger{}, comm.Rank()
	e.local = w.boxes(me, me)
	var routes []Route
	for _, peer := range w.nearby(me) {
		sent, received := w.boxes(peer, me), w.boxes(me, peer)
		if count := fields * max(cellCount(sent), cellCount(received)); count > 0 && peer != me {
			routes = append(routes, Route{Peer: peer, Count: count})
			e.sent, e.received = append(e.sent, sent), append(e.received, received)
		}
	}
	e.messages = comm.NewExchange(routes)
	return e
}

// Start sends the outer layers of the grid, and fills the ghost cells that need
// no other rank. The grid's own cells may be read until Finish, but not changed.
func (e *Exchanger) Start(g *Grid) {
	for route, boxes := range e.sent {
		message, _ := e.messages.Buffers(route)
		for i := range boxes {
			b := &boxes[i]
			b.transfer(g.Fields, b.packed(message, g.Fields), b.source(g), 0)
			message = message[g.Fields*b.cellCount():]
		}
	}
	e.messages.Start()
	for i := range e.local {
		b := &e.local[i]
		b.transfer(g.Fields, b.target(g), b.source(g), b.flips())
	}
}

// Finish waits for the neighbours' layers and puts them in the ghost cells.
func (e *Exchanger) Finish(g *Grid) {
	e.messages.Wait()
	for route, boxes := range e.received {
		_, message := e.messages.Buffers(route)
		for i := range boxes {
			b := &boxes[i]
			b.transfer(g.Fields, b.target(g), b.packed(message, g.Fields), b.flips())
			message = message[g.Fields*b.cellCount():]
		}
	}
}

// Close frees the messages.
func (e *Exchanger) Close() { e.messages.Close() }

// view is how the values of a box lie in a slice.
type view struct {
	values             []float64
	first, fieldStride int
	stride             [3]int
}

func (b *box) source(g *Grid) view {
	v := view{values: g.values, first: g.origin, fieldStride: g.fieldStride}
	for axis, r := range b {
		v.first, v.stride[axis] = v.first+r.from*g.stride[axis], r.step*g.stride[axis]
	}
	return v
}

func (b *box) target(g *Grid) view {
	return view{g.values, g.origin + b[0].to + b[1].to*g.stride[1] + b[2].to*g.stride[2], g.fieldStride, g.stride}
}

func (b *box) packed(message []float64, fields int) view {
	row := b[0].count * fields
	return view{message, 0, b[0].count, [3]int{1, row, row * b[1].count}}
}

// transfer copies the box, and negates the fields whose bits are set.
func (b *box) transfer(fields int, to, from view, flips uint64) {
	n, step := b[0].count, from.stride[0]
	for k := range b[2].count {
		for j := range b[1].count {
			at, source := to.first+j*to.stride[1]+k*to.stride[2], from.first+j*from.stride[1]+k*from.stride[2]
			for field := range fields {
				line := to.values[at : at+n]
				if flipped := flips>>field&1 != 0; step == 1 && !flipped {
					copy(line, from.values[source:])
				} else {
					sign := float64(1 - 2*int(flips>>field&1))
					for i := range line {
						line[i] = sign * from.values[source+i*step]
					}
				}
				at, source = at+to.fieldStride, source+from.fieldStride
			}
		}
	}
}
