// Package kernel applies the formulas of the scheme to rows of cells.
//
// Each unexported function under a //kernel:rows directive handles one cell or
// face. From it, go generate derives the method of Path with the same name,
// which runs its translation to AVX2 or to portable scalar code. A cell takes
// the same instructions wherever it falls in a row.
package kernel

import (
	"math"

	"golang.org/x/sys/cpu"

	"rmhd/internal/kernel/row"
)

//go:generate go run rmhd/internal/kernelgen

// Path selects the vector or the portable kernels. The zero value is portable.
type Path struct{ vector bool }

// Fastest returns the best path that this processor can run.
func Fastest() Path { return Path{cpu.X86.HasAVX2 && cpu.X86.HasFMA} }

// String returns "avx2" or "none".
func (path Path) String() string {
	if path.vector {
		return "avx2"
	}
	return "none"
}

// lanes is a partial result of a vector reduction. After those of the results
// comes one that counts the cells which remain.
type lanes [row.Lanes]float64

func startSum(partials []lanes, n int) {
	count := float64(n)
	partials[len(partials)-1] = lanes{count, count - 1, count - 2, count - 3}
}

func startMax(partials []lanes, n int) {
	least := math.Inf(-1)
	for i := range partials {
		partials[i] = lanes{least, least, least, least}
	}
	startSum(partials, n)
}

func finishSum[T any](partials []lanes) (total T) {
	for i := range row.Words(&total) {
		p := &partials[i]
		row.Words(&total)[i] = p[0] + p[1] + p[2] + p[3]
	}
	return total
}

func finishMax[T any](partials []lanes) (total T) {
	for i := range row.Words(&total) {
		p := &partials[i]
		row.Words(&total)[i] = max(p[0], p[1], p[2], p[3])
	}
	return total
}
