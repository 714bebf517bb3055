package halo

import (
	"slices"

	"rmhd/decomp"
)

// Exchanger fills the ghost layers of grids of one shape. Edges and corners are
// left alone: no stencil reads them.
type Exchanger struct {
	shape    Shape
	odd      [3][]int
	messages Exchange
	remote   []slab
	local    [3][]layerCopy
}

// slab is the ghost layers on one side of the block.
type slab struct{ axis, side int }

// layerCopy fills one ghost layer from a layer of the same block.
type layerCopy struct {
	to, from int
	mirrored bool
}

// NewExchanger prepares the exchange for this rank's block. odd lists for each
// axis the fields that change sign at a Reflect boundary. An Inflow side is
// filled as Outflow, for the caller to overwrite. All ranks must use their
// exchangers in the same order, one at a time.
func NewExchanger(comm Comm, layout decomp.Layout, boundaries [3][2]Boundary, shape Shape, odd [3][]int) *Exchanger {
	e := &Exchanger{shape: shape, odd: odd}
	var routes []Route
	for axis, depth := range shape.Ghost {
		for side := range 2 {
			peer, wrapped := layout.Neighbor(comm.Rank(), axis, side)
			if peer == comm.Rank() || wrapped && boundaries[axis][side] != Periodic {
				for layer := range depth {
					to := side*(shape.Size[axis]+depth) - depth + layer
					e.local[axis] = append(e.local[axis], trace(to, shape.Size[axis], boundaries[axis]))
				}
				continue
			}
			count := shape.Fields * depth * shape.Size[(axis+1)%3] * shape.Size[(axis+2)%3]
			routes = append(routes, Route{Peer: peer, SendTag: 2*axis + side, RecvTag: 2*axis + 1 - side, Count: count})
			e.remote = append(e.remote, slab{axis, side})
		}
	}
	e.messages = comm.NewExchange(routes)
	return e
}

// trace follows a ghost layer through the boundaries to the layer that it shows.
// It takes more than one turn only if the mesh is thinner than the halo.
func trace(to, size int, boundaries [2]Boundary) layerCopy {
	c := layerCopy{to: to, from: to}
	for c.from < 0 || c.from >= size {
		side := min(max(c.from, 0), 1)
		switch boundaries[side] {
		case Periodic:
			c.from += (1 - 2*side) * size
		case Reflect:
			c.from, c.mirrored = 2*side*size-1-c.from, !c.mirrored
		default:
			c.from = side * (size - 1)
		}
	}
	return c
}

// Start sends the outer layers of the grid, and fills the ghost cells that need
// no other rank. The grid's own cells may be read until Finish, but not changed.
func (e *Exchanger) Start(g *Grid) {
	for i, s := range e.remote {
		send, _ := e.messages.Buffers(i)
		e.transfer(g, s.axis, s.side*(e.shape.Size[s.axis]-e.shape.Ghost[s.axis]), send, true)
	}
	e.messages.Start()
	e.fillRowEnds(g)
	e.fillRows(g, 1)
	e.fillRows(g, 2)
}

// Finish waits for the neighbours' layers and puts them in the ghost cells.
func (e *Exchanger) Finish(g *Grid) {
	e.messages.Wait()
	for i, s := range e.remote {
		_, received := e.messages.Buffers(i)
		depth := e.shape.Ghost[s.axis]
		e.transfer(g, s.axis, s.side*(e.shape.Size[s.axis]+depth)-depth, received, false)
	}
}

// Close frees the messages.
func (e *Exchanger) Close() { e.messages.Close() }

// transfer copies the layers from first on into a message, or out of it.
func (e *Exchanger) transfer(g *Grid, axis, first int, message []float64, pack bool) {
	var start [3]int
	size := e.shape.Size
	start[axis], size[axis] = first, e.shape.Ghost[axis]
	for k := range size[2] {
		for j := range size[1] {
			values := g.From([3]int{start[0], start[1] + j, start[2] + k}, 0)
			for field := range e.shape.Fields {
				if run := values[field*g.fieldStride:][:size[0]]; pack {
					copy(message, run)
				} else {
					copy(run, message)
				}
				message = message[size[0]:]
			}
		}
	}
}

func (e *Exchanger) flips(axis, field int, c layerCopy) bool {
	return c.mirrored && slices.Contains(e.odd[axis], field)
}

// fillRowEnds fills the local ghost cells along x, visiting each row once.
func (e *Exchanger) fillRowEnds(g *Grid) {
	depth := e.shape.Ghost[0]
	for k := range e.shape.Size[2] {
		for j := range e.shape.Size[1] {
			values := g.From([3]int{-depth, j, k}, 0)
			for _, c := range e.local[0] {
				for field := range e.shape.Fields {
					v := values[field*g.fieldStride+depth+c.from]
					if e.flips(0, field, c) {
						v = -v
					}
					values[field*g.fieldStride+depth+c.to] = v
				}
			}
		}
	}
}

// fillRows fills the local ghost cells along y or z, which are whole rows.
func (e *Exchanger) fillRows(g *Grid, axis int) {
	other := 3 - axis
	for _, c := range e.local[axis] {
		var to, from [3]int
		to[axis], from[axis] = c.to, c.from
		for at := range e.shape.Size[other] {
			to[other], from[other] = at, at
			for field := range e.shape.Fields {
				ghosts := g.From(to, field)[:e.shape.Size[0]]
				copy(ghosts, g.From(from, field))
				if e.flips(axis, field, c) {
					for i := range ghosts {
						ghosts[i] = -ghosts[i]
					}
				}
			}
		}
	}
}
