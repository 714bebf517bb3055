package halo

import (
	"maps"
	"slices"

	"rmhd/decomp"
)

// Plan moves values from boxes of some grids to boxes of others, in one message for each pair of ranks.
// Its methods take this rank's lists of grids. All ranks must use their plans in the same order, one at a time.
type Plan struct {
	messages Exchange
	fields   int
	// sent and received list the transfers of each route, and local those into each of our grids.
	sent, received, local [][]transfer
}

// transfer is a box, with the places of its two grids on their ranks, and of its first field in them.
type transfer struct {
	box
	source, target, sourceField, targetField int
}

// NewMove plans to move a field from one cut of the mesh to another.
func NewMove(comm Comm, sources, targets []decomp.Patch) *Plan {
	return NewCopies(comm, Pieces(sources), Pieces(targets), 1, Periods{})
}

// NewCopies plans to copy some fields wherever a source overlaps a target, or one of its periodic images.
func NewCopies(comm Comm, sources, targets []Piece, fields int, periods Periods) *Plan {
	var boxes []box
	reach := func(target *Piece) decomp.Block { return target.Block }
	return newPlan(comm, sources, targets, fields, periods, reach, func(source, target *Piece) []box {
		boxes = boxes[:0]
		periods.images(target.Block, target.Level, func(shift [3]int) { boxes = withOverlap(boxes, source.Block, target.Shifted(shift)) })
		return boxes
	})
}

// withOverlap adds the box that a source and a target share, if any.
func withOverlap(boxes []box, source, target decomp.Block) []box {
	both := source.Overlap(target)
	if both.CellCount() == 0 {
		return boxes
	}
	var b box
	for axis, start := range both.Start {
		b[axis] = run{to: start - target.Start[axis], from: start - source.Start[axis], count: both.Size[axis], step: 1}
	}
	return append(boxes, b)
}

// newPlan takes the box from which a target may draw, and the boxes that go from a source
// to a target, counted from the starts of the two. Both ends of a route list them in the same order.
func newPlan(comm Comm, sources, targets []Piece, fields int, periods Periods,
	reach func(target *Piece) decomp.Block, between func(source, target *Piece) []box,
) *Plan {
	me, p := comm.Rank(), &Plan{fields: fields}
	all := newFinder(sources, func(*Piece) bool { return true })
	own := newFinder(sources, func(source *Piece) bool { return comm.Size() > 1 && source.Rank == me })
	type both struct{ sent, received []transfer }
	peers := map[int]both{}
	for i := range targets {
		target, candidates := &targets[i], own
		if target.Rank == me {
			candidates, p.local = all, append(p.local, make([][]transfer, max(target.Grid+1-len(p.local), 0))...)
		}
		for _, k := range candidates.near(target, reach(target), periods) {
			source := &sources[k]
			if source.Level != target.Level || source.Kind != target.Kind {
				continue
			}
			for _, b := range between(source, target) {
				for axis := range b {
					b[axis].from += source.Start[axis] - source.Origin[axis]
					b[axis].to += target.Start[axis] - target.Origin[axis]
				}
				switch t := (transfer{b, source.Grid, target.Grid, source.Field, target.Field}); {
				case source.Rank != me:
					peers[source.Rank] = both{peers[source.Rank].sent, append(peers[source.Rank].received, t)}
				case target.Rank != me:
					peers[target.Rank] = both{append(peers[target.Rank].sent, t), peers[target.Rank].received}
				default:
					p.local[t.target] = append(p.local[t.target], t)
				}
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
			t := &transfers[i]
			t.copy(p.fields, t.packed(message, p.fields), t.shown(sources[t.source], t.sourceField), 0)
			message = message[p.fields*t.cellCount():]
		}
	}
	p.messages.Start()
}

// Copy does the part for one of our targets that needs no other rank. Threads may do several at once.
func (p *Plan) Copy(sources, targets []*Grid, target int) {
	for i := 0; target < len(p.local) && i < len(p.local[target]); i++ {
		t := &p.local[target][i]
		t.copy(p.fields, t.filled(targets[target], t.targetField), t.shown(sources[t.source], t.sourceField), t.flips())
	}
}

// Receive waits for the messages, and puts their values in place.
func (p *Plan) Receive(targets []*Grid) {
	p.messages.Wait()
	for route, transfers := range p.received {
		_, message := p.messages.Buffers(route)
		for i := range transfers {
			t := &transfers[i]
			t.copy(p.fields, t.filled(targets[t.target], t.targetField), t.packed(message, p.fields), t.flips())
			message = message[p.fields*t.cellCount():]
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
