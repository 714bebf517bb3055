// Package preflight finds what would stop or spoil a run, without MPI and
// without allocating the grid.
package preflight

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/io/casefile"
	"rmhd/io/seed"
	"rmhd/io/snapshot"
)

// Plan is how a case lies on some ranks.
type Plan struct {
	Layout decomp.Layout
	// RankBytes is what the rank with the largest block allocates; on a refined mesh, the least.
	RankBytes int64
}

// NewPlan splits the mesh as the solver will.
func NewPlan(c *casefile.Case, ranks, threads int) (Plan, error) {
	if err := snapshot.Tuning(c.IO).Validate(); err != nil {
		return Plan{}, err
	}
	layout, err := c.Problem.Scheme.Split(c.Problem.Mesh, ranks, c.Ranks)
	if err != nil {
		return Plan{}, err
	}
	largest := layout.Block(0)
	outputBuffer := 8 * int64(largest.CellCount())
	solverBytes := c.Problem.MemoryBytes(layout, threads)
	if c.Problem.Refine.Levels > 0 {
		solverBytes = rankBytes(c.Problem.RefinedBytes(layout, 0, threads))
	}
	return Plan{layout, solverBytes + outputBuffer + viewBytes(c, largest) + seed.Bytes(c, largest)}, nil
}

// Fit refuses the plan if so many of its ranks on one node exceed the node's memory,
// or if one exceeds its ulimit.
func (p Plan) Fit(nodeRanks int, memory machine.Memory) error {
	need := int64(nodeRanks) * p.RankBytes
	if memory.Bytes == 0 || need <= memory.Bytes {
		if err := memory.Require("with mesh.cells = "+Shape(p.Layout.Mesh.Cells)+" a rank", p.RankBytes); err != nil {
			return fmt.Errorf("%w: raise that limit, use more ranks, or take fewer cells", err)
		}
		return nil
	}
	// A tenth is added for the system, and for the halos of smaller blocks.
	nodes := int(1.1*float64(p.TotalBytes())/float64(memory.Bytes)) + 1
	return fmt.Errorf("mesh.cells = %s needs %s of memory for %s on a node, but %s has %s: "+
		"ask for more memory, use at least %d ranks on %d such nodes, or take fewer cells",
		Shape(p.Layout.Mesh.Cells), Bytes(need), Count(nodeRanks, "rank"), memory.Source, Bytes(memory.Bytes), nodes*nodeRanks, nodes)
}

// TotalBytes bounds what all ranks allocate together.
func (p Plan) TotalBytes() int64 {
	return p.RankBytes * int64(p.Layout.Ranks[0]*p.Layout.Ranks[1]*p.Layout.Ranks[2])
}

// Report is what Check found.
type Report struct {
	Plan
	Warnings []string
	// Bounds is nil unless the mesh is refined. Its first mesh then counts in the Plan.
	Bounds *Bounds
}

// Check plans a run and samples its initial data. It does not judge this
// machine, since the run may be meant for another. An error is bad input.
func Check(c *casefile.Case, ranks, threads int) (Report, error) {
	plan, err := NewPlan(c, ranks, threads)
	if err == nil {
		err = sampleInitialData(c)
	}
	if err == nil {
		err = CheckInlets(c)
	}
	report := Report{Plan: plan}
	if err == nil && c.Problem.Refine.Levels > 0 {
		report.Bounds, err = newBounds(c, plan, ranks, threads)
	}
	if err != nil {
		return Report{}, exit.BadInput(fmt.Errorf("%s: %w", c.Name, err))
	}
	if report.Bounds != nil {
		report.RankBytes = max(report.RankBytes, report.Bounds.first.rankBytes)
	}
	if warning := DivergenceWarning(c); warning != "" {
		report.Warnings = append(report.Warnings, warning)
	}
	report.Warnings = slices.Concat(report.Warnings, c.Warnings, BoundaryWarnings(c))
	return report, nil
}
