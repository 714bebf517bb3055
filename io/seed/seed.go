// Package seed completes the problem of a case whose initial data lie in an HDF5 file.
package seed

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
	"rmhd/physics"
	"rmhd/solver"
	"rmhd/solver/fields"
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
	primitives, _ := splitFields(c)
	p.Initial = func(site solver.Site) physics.Primitive {
		state := c.Problem.Initial(site)
		if contains(data.covered, site.Cell) {
			data.fill(&state, primitives, site.Cell)
		}
		return state
	}
	p.Tracers = slices.Clone(p.Tracers)
	for i, tracer := range p.Tracers {
		if values, stored := data.fields[tracer.Name]; stored {
			fromFile := func(cell [3]int) float64 { return data.interpolate(values, cell, [3]bool{}) }
			p.Tracers[i].Initial = within(data.covered, tracer.Initial, fromFile)
		}
	}
	return p, nil
}

// Notes says what a user may not expect of the way in which the case's file is read.
func Notes(c *casefile.Case) (notes []string, err error) {
	if c.Seed.File == "" {
		return nil, nil
	}
	err = withFile(c, func(file *snapshot.File, _ map[string]string) error {
		for axis := range 3 {
			if o, err := newOverlay(file, c, axis); err != nil {
				return err
			} else if o.isPartial() {
				notes = append(notes, "initial.file: "+o.spans()+"; the formulas of [initial] fill the rest")
			}
		}
		swaps, err := swapsComponents(file, c)
		if swaps {
			notes = append(notes, "initial.file: as in PLUTO's cylindrical geometry, vx2 and Bx2 are read along z, and vx3 and Bx3 along phi")
		}
		return err
	})
	return notes, err
}

// Resumed returns the problem of a case whose cells are about to be restored
// from a checkpoint. It does not need the file, which may be gone by then.
func Resumed(c *casefile.Case) solver.Problem {
	p := c.Problem
	p.Project = false
	if c.Seed.File == "" {
		return p
	}
	mesh := decomp.Block{Size: p.Mesh.Cells}
	// A cold gas at rest is a valid stand-in that allows any fixed step.
	p.Initial = within(mesh, p.Initial, func([3]int) physics.Primitive { return physics.Primitive{Rho: 1, P: 1e-8} })
	p.Tracers = slices.Clone(p.Tracers)
	for i, tracer := range p.Tracers {
		p.Tracers[i].Initial = within(mesh, tracer.Initial, func([3]int) float64 { return 0 })
	}
	return p
}

// within replaces a formula inside a box. Ghost cells keep it.
func within[T any](box decomp.Block, formula func(solver.Site) T, inside func(cell [3]int) T) func(solver.Site) T {
	return func(site solver.Site) T {
		if contains(box, site.Cell) {
			return inside(site.Cell)
		}
		return formula(site)
	}
}

// splitFields sorts the fields that are to come from the file.
func splitFields(c *casefile.Case) (primitives, tracers []string) {
	for _, name := range c.Seed.Fields {
		if slices.Contains(fields.Names(fields.Primitive), name) {
			primitives = append(primitives, name)
		} else {
			tracers = append(tracers, name)
		}
	}
	return primitives, tracers
}

func contains(box decomp.Block, cell [3]int) bool {
	for axis, i := range cell {
		if i < box.Start[axis] || i >= box.Start[axis]+box.Size[axis] {
			return false
		}
	}
	return true
}
