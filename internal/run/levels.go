package run

import (
	"errors"
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/machine"
	"rmhd/internal/run/preflight"
	"rmhd/solver"
)

// memory is what a refined mesh may take on one rank. The zero value sets no limit.
type memory struct {
	limit  int64
	source string
}

func newMemory(node machine.Memory, ranks int) memory {
	const heapPart = 0.85
	share := node.ShareOf(ranks)
	if share.Bytes > 0 {
		// Each change of the mesh leaves garbage, and Go would let that double the heap.
		machine.LimitHeapTo(int64(heapPart * float64(share.Bytes)))
	}
	return memory{int64(preflight.MeshPart * float64(share.Bytes)), share.Source}
}

// isExceeded takes the error that all ranks have got, of which only one rank's wraps its cause. It is collective.
func isExceeded(r ranks, err error) bool { return r.any(errors.Is(err, solver.ErrOutOfMemory)) }

// explain adds the remedy to an error for lack of memory. It is collective.
func (m memory) explain(r ranks, err error) error {
	if err == nil || !isExceeded(r, err) {
		return err
	}
	const remedy = "take more memory or more nodes, or refine less with refine.tolerance or refine.at_most"
	return fmt.Errorf("%w\n%s sets that limit: %s", err, m.source, remedy)
}

// balance follows how evenly a refined mesh is shared.
type balance struct {
	shares *decomp.Shares
	// busiest and all are loads of those shares, and their sums run over the steps.
	busiest, all       int
	busiestSum, allSum int
}

func (b *balance) noteStep(shares *decomp.Shares) {
	if shares != b.shares {
		b.shares, b.busiest, b.all = shares, slices.Max(shares.Loads), 0
		for _, load := range shares.Loads {
			b.all += load
		}
	}
	b.busiestSum, b.allSum = b.busiestSum+b.busiest, b.allSum+b.all
}

// imbalance is the load of each step's busiest rank over the mean; 0 if no step was taken on a refined mesh.
func (b *balance) imbalance() float64 {
	if b.allSum == 0 {
		return 0
	}
	return float64(b.busiestSum) * float64(len(b.shares.Loads)) / float64(b.allSum)
}

func meshText(d solver.Diagnostics) string {
	return fmt.Sprintf("%d cells, up to level %d", d.Cells, d.Level)
}
