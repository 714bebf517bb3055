package mpi

// #include "binding.h"
import "C"

import (
	"slices"
	"unsafe"

	"rmhd/halo"
)

// exchange is a set of persistent requests. They and their buffers are C memory.
type exchange struct {
	world      *World
	send, recv [][]float64
	requests   []C.MPI_Request
}

// NewExchange prepares messages that are sent again and again.
func (w *World) NewExchange(routes []halo.Route) halo.Exchange {
	e := &exchange{world: w}
	pieceLength := w.pieceBytes / 8
	pieces := 0
	for _, route := range routes {
		e.send = append(e.send, allocate[float64](route.Count))
		e.recv = append(e.recv, allocate[float64](route.Count))
		pieces += (route.Count + pieceLength - 1) / pieceLength
	}
	// Receives start first, so that messages find their buffers waiting.
	e.requests = allocate[C.MPI_Request](2 * pieces)
	next := 0
	for i, route := range routes {
		for piece := range slices.Chunk(e.recv[i], pieceLength) {
			C.receive_init((*C.double)(&piece[0]), C.int(len(piece)), C.int(route.Peer), C.int(route.RecvTag), &e.requests[next])
			next++
		}
	}
	for i, route := range routes {
		for piece := range slices.Chunk(e.send[i], pieceLength) {
			C.send_init((*C.double)(&piece[0]), C.int(len(piece)), C.int(route.Peer), C.int(route.SendTag), &e.requests[next])
			next++
		}
	}
	return e
}

func (e *exchange) Buffers(route int) (send, recv []float64) { return e.send[route], e.recv[route] }

func (e *exchange) Start() {
	C.requests_start(unsafe.SliceData(e.requests), C.int(len(e.requests)))
	e.world.inFlight = append(e.world.inFlight, e.requests)
}

func (e *exchange) Wait() { e.world.wait(e.requests) }

func (e *exchange) Close() {
	for i := range e.requests {
		C.MPI_Request_free(&e.requests[i])
	}
	release(e.requests)
	for i := range e.send {
		release(e.send[i])
		release(e.recv[i])
	}
	*e = exchange{world: e.world}
}
