// Package mpi is a thin binding of the system's MPI that implements halo.Comm.
//
// By default pkg-config finds the library. With the build tag nopkgconfig,
// CC=mpicc, CGO_CFLAGS and CGO_LDFLAGS supply everything.
package mpi

// #include <stdlib.h>
// #include "binding.h"
import "C"

import (
	"errors"
	"os"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"

	"rmhd/halo"
)

// Locking here keeps main on the process's first thread, as some libraries expect.
func init() { runtime.LockOSThread() }

// pieceBytes bounds one message, because MPI counts are 32-bit integers.
const pieceBytes = 1 << 30

// World is all the ranks of the job. Only the goroutine that called Init may use it.
type World struct {
	rank, size int
	node       Node
	reduction  *reduction
	pieceBytes int
	// inFlight holds the sets of requests that are not known to be complete.
	inFlight [][]C.MPI_Request
}

var _ halo.Comm = (*World)(nil)

// Node describes the machine that this rank shares with others.
type Node struct {
	// Ranks counts the ranks on it, this one included.
	Ranks int
	// CPUs counts the processors that at least one of them may run on.
	CPUs int
}

// Init starts MPI, which a process can do once, and locks the calling goroutine
// to its thread. Without a launcher the world has one rank. After an error
// there is nothing to finalize.
func Init() (*World, error) {
	runtime.LockOSThread()
	var started C.int
	if C.MPI_Initialized(&started); started != 0 {
		return nil, errors.New("MPI can be started only once in a process")
	}
	if err := prepareEnvironment(); err != nil {
		return nil, err
	}
	var rank, size C.int
	funneled := C.world_init(&rank, &size)
	err := checkLauncher(int(size), os.Getenv)
	if err == nil && funneled == 0 {
		err = errors.New(Version() + " does not allow threads (MPI_THREAD_FUNNELED): use an MPI that does")
	}
	if err != nil {
		C.world_finalize()
		return nil, err
	}
	return &World{rank: int(rank), size: int(size), node: surveyNode(), reduction: newReduction(), pieceBytes: pieceBytes}, nil
}

func surveyNode() Node {
	var mask unix.CPUSet
	if unix.SchedGetaffinity(0, &mask) != nil {
		// The machine has more processors than the set has bits.
		for cpu := range runtime.NumCPU() {
			mask.Set(cpu)
		}
	}
	ranks := C.node_union(unsafe.Pointer(&mask), C.int(unsafe.Sizeof(mask)))
	return Node{Ranks: int(ranks), CPUs: mask.Count()}
}

// Finalize ends MPI. All ranks call it, with no message in flight.
func (w *World) Finalize() {
	w.reduction.free()
	C.world_finalize()
}

// Abort ends every rank of the job with the exit status. It does not return.
func (w *World) Abort(status int) {
	C.world_abort(C.int(status))
	os.Exit(status)
}

// Rank returns the number of this rank, from 0.
func (w *World) Rank() int { return w.rank }

// Size returns the number of ranks.
func (w *World) Size() int { return w.size }

// Node describes this rank's machine. It does not communicate.
func (w *World) Node() Node { return w.node }

// Broadcast returns the root's data on every rank.
func (w *World) Broadcast(root int, data []byte) []byte {
	length := int64(len(data))
	C.world_broadcast(unsafe.Pointer(&length), C.int(unsafe.Sizeof(length)), C.int(root))
	if w.rank != root {
		data = make([]byte, length)
	}
	for piece := range slices.Chunk(data, w.pieceBytes) {
		C.world_broadcast(unsafe.Pointer(&piece[0]), C.int(len(piece)), C.int(root))
	}
	return data
}

// Poll moves the messages that are in flight along. MPI does that only inside its calls.
func (w *World) Poll() {
	w.inFlight = slices.DeleteFunc(w.inFlight, func(requests []C.MPI_Request) bool {
		return C.requests_test(unsafe.SliceData(requests), C.int(len(requests))) != 0
	})
}

// wait completes requests. Where ranks outnumber processors, spinning would
// take the core from the very rank that is awaited.
func (w *World) wait(requests []C.MPI_Request) {
	var yield C.int
	if w.node.Ranks > w.node.CPUs {
		yield = 1
	}
	first := unsafe.SliceData(requests)
	C.requests_wait(first, C.int(len(requests)), yield)
	w.inFlight = slices.DeleteFunc(w.inFlight, func(other []C.MPI_Request) bool { return unsafe.SliceData(other) == first })
}

// Version names the MPI library, as in "Open MPI v4.1.4". It works without Init.
func Version() string {
	var text [C.MPI_MAX_LIBRARY_VERSION_STRING]C.char
	var length C.int
	C.MPI_Get_library_version(&text[0], &length)
	line, _, _ := strings.Cut(C.GoString(&text[0]), "\n")
	line, _, _ = strings.Cut(line, ",")
	return strings.Join(strings.Fields(strings.Replace(line, "Version:", "", 1)), " ")
}

// allocate returns n zeroed values in C memory, which MPI may hold between
// calls. Like make, it ends the program if there is no memory.
func allocate[T any](n int) []T {
	var value T
	values := unsafe.Slice((*T)(C.malloc(C.size_t(max(n, 1))*C.size_t(unsafe.Sizeof(value)))), max(n, 1))
	clear(values)
	return values[:n]
}

func release[T any](values []T) { C.free(unsafe.Pointer(unsafe.SliceData(values))) }
