package halo

import (
	"slices"
	"sync"
)

// Local returns the communicators of n ranks that live in this process. Each
// needs a goroutine of its own; Local(1)[0] serves a serial program.
func Local(n int) []Comm {
	w := &world{size: n, links: map[link]chan []float64{}}
	w.changed.L = &w.mutex
	comms := make([]Comm, n)
	for rank := range comms {
		comms[rank] = &localComm{world: w, rank: rank}
	}
	return comms
}

type link struct{ from, to, tag int }

// collective gathers one contribution from each rank.
type collective struct {
	arrived, left int
	totals        Totals
	data          []byte
}

type world struct {
	size    int
	mutex   sync.Mutex
	changed sync.Cond
	links   map[link]chan []float64
	// Two slots suffice: no rank can start a third collective before all have left the first.
	rounds [2]collective
}

func (w *world) channel(l link) chan []float64 {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.links[l] == nil {
		w.links[l] = make(chan []float64, 1)
	}
	return w.links[l]
}

type localComm struct {
	*world
	rank, round int
}

func (c *localComm) Rank() int { return c.rank }
func (c *localComm) Size() int { return c.size }
func (c *localComm) Poll()     {}

func (c *localComm) arrive(contribute func(*collective)) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	r := &c.rounds[c.round%2]
	contribute(r)
	r.arrived++
	c.changed.Broadcast()
}

func (c *localComm) leave(collect func(*collective)) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	r := &c.rounds[c.round%2]
	for r.arrived < c.size {
		c.changed.Wait()
	}
	collect(r)
	if r.left++; r.left == c.size {
		r.arrived, r.left = 0, 0
	}
	c.round++
}

func (c *localComm) StartReduce(t *Totals) {
	c.arrive(func(r *collective) {
		if r.arrived == 0 {
			r.totals = *t
		} else {
			r.totals.Merge(t)
		}
	})
}

func (c *localComm) FinishReduce(t *Totals) {
	c.leave(func(r *collective) { *t = r.totals })
}

func (c *localComm) Broadcast(root int, data []byte) []byte {
	c.arrive(func(r *collective) {
		if c.rank == root {
			r.data = slices.Clone(data)
		}
	})
	c.leave(func(r *collective) { data = slices.Clone(r.data) })
	return data
}

type localRoute struct {
	send, recv []float64
	// A message travels in a copy. Two copies alternate, because the peer has
	// read the older one before it sends the message that lets us go on twice.
	copies  [2][]float64
	out, in chan []float64
}

type localExchange struct {
	routes []localRoute
	turn   int
}

func (c *localComm) NewExchange(routes []Route) Exchange {
	e := &localExchange{}
	for _, r := range routes {
		buffer := func() []float64 { return make([]float64, r.Count) }
		e.routes = append(e.routes, localRoute{
			send: buffer(), recv: buffer(), copies: [2][]float64{buffer(), buffer()},
			out: c.channel(link{c.rank, r.Peer, r.SendTag}),
			in:  c.channel(link{r.Peer, c.rank, r.RecvTag}),
		})
	}
	return e
}

func (e *localExchange) Buffers(route int) (send, recv []float64) {
	return e.routes[route].send, e.routes[route].recv
}

func (e *localExchange) Start() {
	e.turn = 1 - e.turn
	for _, r := range e.routes {
		copy(r.copies[e.turn], r.send)
		r.out <- r.copies[e.turn]
	}
}

func (e *localExchange) Wait() {
	for _, r := range e.routes {
		copy(r.recv, <-r.in)
	}
}

func (e *localExchange) Close() {}
