// Package seed completes the problem of a case whose initial data lie in an HDF5 file.
package seed

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/platform/machine"
	"rmhd/io/casefile"
	"rmhd/physics"
	"rmhd/solver"
	"rmhd/solver/fields"
)

// Problem returns the problem of a case for the rank that owns a block of the base mesh. It
// reads only what the block needs and does not communicate, so it may fail on
// some ranks only. The value in a cell does not depend on the block.
func Problem(c *casefile.Case, block decomp.Block) (p solver.Problem, err error) {
	if c.Seed.File == "" {
		return c.Problem, nil
	}
	err = withFile(c, func(s source) error {
		if err := machine.NodeMemory().Require("reading it", windowBytes(s.File, c.Problem.Mesh, block, len(s.datasets))); err != nil {
			return err
		}
		all, err := s.load(0, block)
		p = s.problem(func(site solver.Site) *data { return all.at(site.Cell) })
		return err
	})
	return p, blame(c, err)
}

func blame(c *casefile.Case, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("initial.file = %q: %w", c.Seed.File, err)
}

// problem takes the file's fields wherever find has data, and the formulas elsewhere.
func (s source) problem(find func(solver.Site) *data) solver.Problem {
	p, formulas := s.spec.Problem, s.spec.Problem.Initial
	primitives, _ := splitFields(s.spec)
	p.Initial = func(site solver.Site) physics.Primitive {
		state := formulas(site)
		if d := find(site); d != nil {
			d.fill(&state, primitives, site.Cell)
		}
		return state
	}
	p.Tracers = slices.Clone(p.Tracers)
	for i, tracer := range p.Tracers {
		if s.datasets[tracer.Name] == "" {
			continue
		}
		p.Tracers[i].Initial = func(site solver.Site) float64 {
			if d := find(site); d != nil {
				return d.interpolate(d.fields[tracer.Name], site.Cell, ends{})
			}
			return tracer.Initial(site)
		}
	}
	return p
}

// Notes says what a user may not expect of the way in which the case's file is read.
func Notes(c *casefile.Case) (notes []string, err error) {
	if c.Seed.File == "" {
		return nil, nil
	}
	err = withFile(c, func(s source) error {
		for axis := range 3 {
			if o, err := newOverlay(s.File, c, pairing{}, axis); err != nil {
				return err
			} else if o.isPartial() {
				notes = append(notes, "initial.file: "+o.spans()+"; the formulas of [initial] fill the rest")
			}
		}
		swaps, err := swapsComponents(s.File, c)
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
	// A cold gas at rest is a valid stand-in that allows any fixed step.
	p.Initial = within(p.Mesh, p.Initial, physics.Primitive{Rho: 1, P: 1e-8})
	p.Tracers = slices.Clone(p.Tracers)
	for i, tracer := range p.Tracers {
		p.Tracers[i].Initial = within(p.Mesh, tracer.Initial, 0)
	}
	return p
}

// within replaces a formula inside the mesh. Ghost cells keep it.
func within[T any](mesh decomp.Mesh, formula func(solver.Site) T, inside T) func(solver.Site) T {
	return func(site solver.Site) T {
		if wholeLevel(mesh, site.Level).Contains(site.Cell) {
			return inside
		}
		return formula(site)
	}
}

func wholeLevel(mesh decomp.Mesh, level int) decomp.Block {
	return decomp.Block{Size: mesh.Refined(level).Cells}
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
