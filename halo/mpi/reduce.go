package mpi

// #include "binding.h"
import "C"

import (
	"unsafe"

	"rmhd/halo"
)

// reduction lives in C memory, because MPI uses it between calls.
type reduction struct {
	handles   C.reduction
	mine, all halo.Totals
}

func newReduction() *reduction {
	r := &allocate[reduction](1)[0]
	C.reduction_init(&r.handles, C.int(unsafe.Sizeof(r.mine)/8))
	return r
}

func (r *reduction) requests() []C.MPI_Request { return unsafe.Slice(&r.handles.request, 1) }

func (r *reduction) free() {
	C.reduction_free(&r.handles)
	release(unsafe.Slice(r, 1))
}

// StartReduce begins to merge t over all ranks, in one non-blocking call.
func (w *World) StartReduce(t *halo.Totals) {
	r := w.reduction
	r.mine = *t
	C.reduction_start(&r.handles, unsafe.Pointer(&r.mine), unsafe.Pointer(&r.all))
	w.inFlight = append(w.inFlight, r.requests())
}

// FinishReduce waits for that reduction and stores its result in t.
func (w *World) FinishReduce(t *halo.Totals) {
	w.wait(w.reduction.requests())
	*t = w.reduction.all
}

//export rmhdMergeTotals
func rmhdMergeTotals(from, into unsafe.Pointer, count C.int) {
	others, totals := unsafe.Slice((*halo.Totals)(from), count), unsafe.Slice((*halo.Totals)(into), count)
	for i := range totals {
		totals[i].Merge(&others[i])
	}
}
