// Package seed completes the problem of a case whose initial data lie in an HDF5 file.
package seed

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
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
	w, fields, err := load(c, block)
	if err != nil {
		return solver.Problem{}, fmt.Errorf("initial.file = %q: %w", c.Seed.File, err)
	}
	p.Initial = func(site solver.Site) physics.Primitive {
		state := c.Problem.Initial(site)
		if contains(block, site.Cell) {
			for i, name := range c.Seed.Fields {
				*component(&state, name) = w.interpolate(fields[i], site.Cell)
			}
		}
		return state
	}
	return p, nil
}

func load(c *casefile.Case, block decomp.Block) (w *window, fields [][]float64, err error) {
	file, err := snapshot.Open(c.Seed.File)
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	datasets, err := findDatasets(file, c.Seed.Fields)
	if err != nil {
		return nil, nil, err
	}
	if w, err = newWindow(file, c.Problem, block); err != nil {
		return nil, nil, err
	}
	for i, name := range c.Seed.Fields {
		values, err := w.read(file, datasets[i])
		if err == nil {
			err = w.check(values, datasets[i], name == "rho" || name == "p")
		}
		if err != nil {
			return nil, nil, err
		}
		fields = append(fields, values)
	}
	return w, fields, nil
}

// findDatasets allows the spellings that a case file does, such as Bx for B1.
func findDatasets(file *snapshot.File, fields []string) ([]string, error) {
	stored := file.Fields()
	var datasets, found, missing []string
	for _, name := range fields {
		alias := strings.NewReplacer("1", "x", "2", "y", "3", "z").Replace(name)
		at := slices.Index(stored, name)
		if at < 0 {
			at = slices.IndexFunc(stored, func(s string) bool { return strings.EqualFold(s, name) || strings.EqualFold(s, alias) })
		}
		if at < 0 {
			missing = append(missing, name)
		} else {
			datasets, found = append(datasets, stored[at]), append(found, name)
		}
	}
	if missing == nil {
		return datasets, nil
	}
	cause := fmt.Sprintf("it holds %s, but no %s", strings.Join(stored, ", "), strings.Join(missing, ", "))
	if found != nil {
		cause += fmt.Sprintf("; to take those from the formulas, set initial.from_file=[%s]", strings.Join(found, ","))
	}
	return nil, errors.New(cause)
}

func component(state *physics.Primitive, name string) *float64 {
	switch name[0] {
	case 'v':
		return &state.V[name[1]-'1']
	case 'B':
		return &state.B[name[1]-'1']
	case 'p':
		return &state.P
	}
	return &state.Rho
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
