// Package halo fills the ghost cells of patches, from their neighbours and from
// the physical boundaries, and reduces numbers over all ranks with the same
// bits for any split. It works over the small Comm interface, which MPI and
// the goroutine ranks of Local both provide.
package halo

import (
	"errors"
	"math"
)

// Comm connects one rank to the others. One goroutine makes all its calls. A
// failure of the transport ends the whole job, so no method returns an error.
type Comm interface {
	Rank() int
	Size() int
	// NewExchange prepares messages that are sent again and again.
	NewExchange(routes []Route) Exchange
	// StartReduce begins to merge t over all ranks. One reduction can be in flight.
	StartReduce(t *Totals)
	// FinishReduce waits for that reduction and stores its result in t.
	FinishReduce(t *Totals)
	// Poll lets the messages in flight make progress. It does not wait.
	Poll()
	// Broadcast returns the root's data on every rank.
	Broadcast(root int, data []byte) []byte
}

// Route is a pair of messages of Count numbers, one to the peer and one from it.
type Route struct {
	Peer             int
	SendTag, RecvTag int
	Count            int
}

// Exchange is a set of non-blocking messages with buffers of their own. Between
// Start and Wait the buffers must be left alone.
type Exchange interface {
	Buffers(route int) (send, recv []float64)
	Start()
	Wait()
	Close()
}

// Reduce merges t over all ranks and waits for the result. A single rank has
// nobody to meet, so there several goroutines may call Reduce and Agree at once.
func Reduce(c Comm, t *Totals) {
	if c.Size() == 1 {
		return
	}
	c.StartReduce(t)
	c.FinishReduce(t)
}

// First gives every rank the error of the rank with the least order; nil if none has one.
func First(c Comm, order float64, err error) error {
	var t Totals
	if t.Max[0] = -order; err == nil {
		t.Max[0] = math.Inf(-1)
	}
	if Reduce(c, &t); t.Max[0] != -order {
		err = nil
	}
	return Agree(c, err)
}

// Agree gives every rank the same verdict: nil if err is nil on all of them,
// and otherwise an error with the text of the lowest rank that has one.
func Agree(c Comm, err error) error {
	if c.Size() == 1 {
		return err
	}
	var t Totals
	if err != nil {
		t.Max[0] = float64(c.Size() - c.Rank())
	}
	Reduce(c, &t)
	if t.Max[0] == 0 {
		return nil
	}
	root := c.Size() - int(t.Max[0])
	if root == c.Rank() {
		c.Broadcast(root, []byte(err.Error()))
		return err
	}
	return errors.New(string(c.Broadcast(root, nil)))
}
