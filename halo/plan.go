package halo

import (
	"maps"
	"slices"

	"rmhd/decomp"
)

// Plan moves values from boxes of some patches to boxes of others, in one message for each pair
// of ranks. Its methods take a grid for each of this rank's patches, in the order of their list.
// All ranks must use their plans in the same order, one at a time.
type Plan struct {
	messages Exchange
	// sent and received list the transfers of each route, and local those into each of our patches.
	sent, received, local [][]transfer
}

// transfer is a box, with the numbers that its two patches have on their ranks.
type transfer struct {
	box
	source, target int
}

// NewMove plans to move a field from one cut of the mesh to another.
func NewMove(comm Comm, sources, targets []decomp.Patch) *Plan {
	return newPlan(comm, sources, targets, 1, func(source, target decomp.Block) []box {
		both := source.Overlap(target)
		if both.CellCount() == 0 {
			return nil
		}
		var b box
		for axis, start := range both.Start {
			b[axis] = run{to: start - target.Start[axis], from: start - source.Start[axis], count: both.Size[axis], step: 1}
		}
		return []box{b}
	})
}

// newPlan takes the boxes that go from a source to a target. Both ends of a route list them in the same order.
func newPlan(comm Comm, sources, targets []decomp.Patch, fields int, between func(source, target decomp.Block) []box) *Plan {
	me, p := comm.Rank(), &Plan{}
	own := slices.DeleteFunc(slices.Clone(sources), func(s decomp.Patch) bool { return s.Rank != me })
	type both struct{ sent, received []transfer }
	peers := map[int]both{}
	for _, target := range targets {
		candidates, ownSource := own, 0
		if target.Rank == me {
			candidates, p.local = sources, append(p.local, nil)
		}
		for _, source := range candidates {
			for _, b := range between(source.Block, target.Block) {
				t := transfer{b, ownSource, len(p.local) - 1}
				switch {
				case source.Rank != me:
					peers[source.Rank] = both{peers[source.Rank].sent, append(peers[source.Rank].received, t)}
				case target.Rank != me:
					peers[target.Rank] = both{append(peers[target.Rank].sent, t), peers[target.Rank].received}
				default:
					p.local[t.target] = append(p.local[t.target], t)
				}
			}
			if source.Rank == me {
				ownSource++
			}
		}
	}
	var routes []Route
	for _, rank := range slices.Sorted(maps.Keys(peers)) {
		sent, received := peers[rank].sent, peers[rank].received
		routes = append(routes, Route{Peer: rank, Count: fields * max(cellCount(sent), cellCount(received))})
		p.sent, p.received = append(p.sent, sent), append(p.received, received)
	}
	p.messages = comm.NewExchange(routes)
	return p
}

func cellCount(transfers []transfer) (count int) {
	for i := range transfers {
		count += transfers[i].cellCount()
	}
	return count
}

// Send starts the messages.
func (p *Plan) Send(sources []*Grid) {
	for route, transfers := range p.sent {
		message, _ := p.messages.Buffers(route)
		for i := range transfers {
			t, g := &transfers[i], sources[transfers[i].source]
			t.copy(g.Fields, t.packed(message, g.Fields), t.shown(g), 0)
			message = message[g.Fields*t.cellCount():]
		}
	}
	p.messages.Start()
}

// Copy does the part for one of our targets that needs no other rank. Threads may do several at once.
func (p *Plan) Copy(sources, targets []*Grid, target int) {
	g := targets[target]
	for i := range p.local[target] {
		t := &p.local[target][i]
		t.copy(g.Fields, t.filled(g), t.shown(sources[t.source]), t.flips())
	}
}

// Receive waits for the messages, and puts their values in place.
func (p *Plan) Receive(targets []*Grid) {
	p.messages.Wait()
	for route, transfers := range p.received {
		_, message := p.messages.Buffers(route)
		for i := range transfers {
			t, g := &transfers[i], targets[transfers[i].target]
			t.copy(g.Fields, t.filled(g), t.packed(message, g.Fields), t.flips())
			message = message[g.Fields*t.cellCount():]
		}
	}
}

// Run does the whole plan on one thread.
func (p *Plan) Run(sources, targets []*Grid) {
	p.Send(sources)
	for target := range targets {
		p.Copy(sources, targets, target)
	}
	p.Receive(targets)
}

// Close frees the messages.
func (p *Plan) Close() { p.messages.Close() }
