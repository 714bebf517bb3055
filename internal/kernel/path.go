// Package kernel applies formulas to rows of cells.
//
// Each function under a //kernel:rows directive in formulas/ handles one cell or
// face. From it, go generate derives a method with the same name in generated/,
// which runs its translation to vector or to portable scalar code. A cell takes
// the same instructions wherever it falls in a row.
package kernel

import (
	"math"

	"golang.org/x/sys/cpu"

	"rmhd/internal/kernel/row"
	"rmhd/physics"
)

//go:generate go run rmhd/internal/kernelgen

// Path selects the vector or the portable kernels. The zero value is portable.
type Path struct{ Vector bool }

// Fastest returns the best path that this processor can run.
func Fastest() Path { return Path{cpu.X86.HasAVX2 && cpu.X86.HasFMA} }

// String returns "avx2" or "none".
func (path Path) String() string {
	if path.Vector {
		return "avx2"
	}
	return "none"
}

// Ahead marks a row of cells that a kernel does not use, but that the vector
// path fetches into the cache meanwhile, for a later one.
type Ahead physics.Cell

// Lanes is a partial result of a vector reduction. After those of the results
// comes one that counts the cells which remain.
type Lanes [row.Lanes]float64

// StartSum readies the partial results of a sum over n cells.
func StartSum(partials []Lanes, n int) {
	count := float64(n)
	partials[len(partials)-1] = Lanes{count, count - 1, count - 2, count - 3}
}

// StartMax readies the partial results of a maximum over n cells.
func StartMax(partials []Lanes, n int) {
	least := math.Inf(-1)
	for i := range partials {
		partials[i] = Lanes{least, least, least, least}
	}
	StartSum(partials, n)
}

// FinishSum adds up the lanes.
func FinishSum[T any](partials []Lanes) (total T) {
	for i := range row.Words(&total) {
		p := &partials[i]
		row.Words(&total)[i] = p[0] + p[1] + p[2] + p[3]
	}
	return total
}

// FinishMax takes the largest of the lanes.
func FinishMax[T any](partials []Lanes) (total T) {
	for i := range row.Words(&total) {
		p := &partials[i]
		row.Words(&total)[i] = max(p[0], p[1], p[2], p[3])
	}
	return total
}
