package preflight

import (
	"fmt"
	"iter"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/casefile"
	"rmhd/io/seed"
	"rmhd/solver"
)

// mostSamples bounds the cells that a check looks at; up to 1024² it sees all.
const mostSamples = 1 << 20

// shrink halves the longest side of a box until it has at most so many cells.
func shrink(size [3]int, most int) [3]int {
	for size[0]*size[1]*size[2] > most {
		longest := 0
		for axis, n := range size {
			if n > size[longest] {
				longest = axis
			}
		}
		size[longest] = (size[longest] + 1) / 2
	}
	return size
}

// indices yields every index of a box of the size, x fastest.
func indices(size [3]int) iter.Seq[[3]int] {
	return func(yield func([3]int) bool) {
		for n := range size[0] * size[1] * size[2] {
			if !yield([3]int{n % size[0], n / size[0] % size[1], n / size[0] / size[1]}) {
				return
			}
		}
	}
}

// lattice yields at most so many cells of the box, evenly spread and with its corners.
func lattice(box decomp.Block, most int) iter.Seq[[3]int] {
	count := shrink(box.Size, most)
	return func(yield func([3]int) bool) {
		for cell := range indices(count) {
			for axis, i := range cell {
				cell[axis] = box.Start[axis] + int(float64(i)*float64(box.Size[axis]-1)/float64(max(count[axis]-1, 1)))
			}
			if !yield(cell) {
				return
			}
		}
	}
}

func siteOf(mesh decomp.Mesh, cell [3]int) solver.Site {
	return solver.Site{Cell: cell, X: mesh.Center(0, cell[0]), Y: mesh.Center(1, cell[1]), Z: mesh.Center(2, cell[2])}
}

// sampleInitialData looks for what the solver would refuse: an unphysical
// state or inflow, or a fixed step that is too long for the waves.
func sampleInitialData(c *casefile.Case) error {
	mesh := c.Problem.Mesh
	box := decomp.Block{Size: mesh.Cells}
	if c.Seed.File != "" {
		// A file is read by blocks, so of a huge mesh only the middle is seen.
		box.Size = shrink(mesh.Cells, mostSamples)
		for axis, n := range mesh.Cells {
			box.Start[axis] = (n - box.Size[axis]) / 2
		}
	}
	problem, err := seed.Problem(c, box)
	if err != nil {
		return err
	}
	gas, seen := problem.Gas(), solver.NewWaves(problem)
	sample := func(what string, box decomp.Block, where func(solver.Site) bool, state solver.StateFunc) error {
		for cell := range lattice(box, mostSamples) {
			site := siteOf(mesh, cell)
			if where != nil && !where(site) {
				continue
			}
			p := state(site)
			if _, err := gas.Admit(p); err != nil {
				return fmt.Errorf("%s at %s: %w", what, place.Name(mesh, site.X, site.Y, site.Z), err)
			}
			seen.See(p, cell)
		}
		return nil
	}
	if err := sample("the initial state", box, nil, problem.Initial); err != nil {
		return err
	}
	for axis, sides := range problem.Inlets {
		for side, inlet := range sides {
			if inlet.State == nil {
				continue
			}
			if err := sample("the inflow", place.Layer(mesh, axis, side, -1), inlet.Where, inlet.State); err != nil {
				return err
			}
		}
	}
	return seen.CheckFixedStep()
}
