// Package seed completes the problem of a case whose initial data lie in an HDF5 file.
package seed

import (
	"fmt"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/physics"
	"rmhd/solver"
)

// Problem returns the problem of a case for the rank that owns the block. It
// reads only what the block needs and does not communicate, so it may fail on
// some ranks only. The value in a cell does not depend on the block.
func Problem(c *casefile.Case, block decomp.Block) (solver.Problem, error) {
	p := c.Problem
	if c.Seed.File == "" {
		return p, nil
	}
	data, err := load(c, block)
	if err != nil {
		return solver.Problem{}, fmt.Errorf("initial.file = %q: %w", c.Seed.File, err)
	}
	p.Initial = func(site solver.Site) physics.Primitive {
		state := c.Problem.Initial(site)
		if contains(block, site.Cell) {
			data.fill(&state, c.Seed.Fields, site.Cell)
		}
		return state
	}
	return p, nil
}

// Resumed returns the problem of a case whose cells are about to be restored
// from a checkpoint. It does not need the file, which may be gone by then.
func Resumed(c *casefile.Case) solver.Problem {
	p := c.Problem
	if c.Seed.File == "" {
		return p
	}
	p.Initial = func(site solver.Site) physics.Primitive {
		if !contains(decomp.Block{Size: p.Mesh.Cells}, site.Cell) {
			return c.Problem.Initial(site)
		}
		// A cold gas at rest is a valid stand-in that allows any fixed step.
		return physics.Primitive{Rho: 1, P: 1e-8}
	}
	return p
}

func contains(box decomp.Block, cell [3]int) bool {
	for axis, i := range cell {
		if i < box.Start[axis] || i >= box.Start[axis]+box.Size[axis] {
			return false
		}
	}
	return true
}
