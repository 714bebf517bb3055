package preflight

import (
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/machine"
	"rmhd/io/casefile"
	"rmhd/io/seed"
	"rmhd/solver"
)

// MeshPart is the part of a rank's memory that a refined mesh may take. The rest is for the system, the files and Go's garbage.
const MeshPart = 0.75

// rankBytes returns what a rank must have for its refined mesh to take so much.
func rankBytes(meshBytes int64) int64 { return int64(min(float64(meshBytes)/MeshPart, 1<<62)) }

// mostTrialBytes bounds the memory, and so the time, with which a check builds the first mesh.
const mostTrialBytes = 1 << 30

// Bounds are the least and the most that a refined run can cost, and the cost of its first mesh.
type Bounds struct {
	spec *casefile.Case
	// first is zero if that mesh is too large to be built here.
	least, first, most size
}

// size is that of one mesh that a run may have.
type size struct {
	// cells counts the uncovered ones, and stored all.
	level, cells, stored int
	rankBytes            int64
}

func newBounds(c *casefile.Case, plan Plan, ranks, threads int) (*Bounds, error) {
	p := &c.Problem
	everywhere := func(finest int) size {
		s := size{level: finest, cells: p.Mesh.Refined(finest).CellCount(), rankBytes: rankBytes(p.RefinedBytes(plan.Layout, finest, threads))}
		for level := range finest + 1 {
			s.stored += p.Mesh.Refined(level).CellCount()
		}
		return s
	}
	b := &Bounds{spec: c, least: everywhere(0), most: everywhere(p.Refine.Levels)}
	limit := int64(mostTrialBytes)
	if share := machine.NodeMemory().ShareOf(2); share.Bytes > 0 {
		limit = min(limit, share.Bytes)
	}
	alone := decomp.Layout{Mesh: p.Mesh, Ranks: [3]int{1, 1, 1}}
	if p.RefinedBytes(alone, 0, 1) > limit {
		return b, nil
	}
	err := seed.Use(c, halo.Local(1)[0], alone.Block(0), func(problem solver.Problem) error {
		s, err := solver.New(problem, solver.Options{Threads: 1, MemoryLimit: limit})
		if err != nil {
			return err
		}
		defer s.Close()
		levels, finer := s.Levels(), s.MeshBytes()-p.RefinedBytes(alone, 0, 1)
		b.first = size{levels.Finest(), levels.Uncovered(), b.least.stored, b.least.rankBytes + rankBytes(finer/int64(ranks))}
		for below := range levels.Finest() {
			b.first.stored += len(levels.Granules(below+1)) * levels.Box([3]int{}, decomp.Granule).CellCount()
		}
		return nil
	})
	if errors.Is(err, solver.ErrOutOfMemory) {
		err = nil
	}
	return b, err
}

// Lines prints a table of the three meshes.
func (b *Bounds) Lines() []string {
	c := b.spec
	var text strings.Builder
	fmt.Fprintln(&text, "The cost follows the flow. The last row's figures are bounds; the others hold if the mesh stays so.")
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  mesh\tlevel\tcells\tsteps\tcore-hours\tmemory a rank\tsnapshot\tcheckpoint")
	row := func(name string, s size, speed float64) {
		steps, coreHours := estimate(c, s.level, s.cells, speed)
		file := func(baseBytes int64, fields, cellBytes int) string {
			return Bytes(baseBytes + int64((s.stored-b.least.stored)*fields*cellBytes))
		}
		fmt.Fprintf(table, "  %s\t%d\t%d\t%.0f\t%s\t%s\t%s\t%s\n", name, s.level, s.cells, steps, Roughly(coreHours), Bytes(s.rankBytes),
			file(SnapshotBytes(c), len(c.Output.Fields), map[bool]int{true: 4, false: 8}[c.Output.Float32]),
			file(CheckpointBytes(c), len(c.Problem.StateNames()), 8))
	}
	if row("never refined", b.least, typicalSpeed); b.first.cells > 0 {
		row("the first mesh", b.first, typicalSpeed)
	}
	row("refined everywhere", b.most, 1)
	table.Flush() //nolint:errcheck // A strings.Builder cannot fail.
	if b.first.cells == 0 {
		fmt.Fprintln(&text, "The first mesh is too large to be built for a check. A run with time.max_steps=0 prints its size.")
	}
	fmt.Fprintf(&text, "Times assume %v ns per cell and stage, or %v with levels, perfect scaling, and steps that only waves limit.\n",
		NsPerCellStage(c), refinedCost*NsPerCellStage(c))
	fmt.Fprint(&text, "Ragged levels take more memory for each cell.")
	return strings.Split(text.String(), "\n")
}
