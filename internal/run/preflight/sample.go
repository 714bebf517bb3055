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

// samplesOf allows fewer of a field from a potential if they lie apart: then each takes a hundred
// values of the potential, which neighbours would share.
func samplesOf(c *casefile.Case, box decomp.Block) int {
	if c.HasPotential && box.CellCount() > mostSamples {
		return mostSamples / 16
	}
	return mostSamples
}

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

// inTiles is indices tile by tile, so that what a potential remembers of a cell's neighbours is still there for the next.
func inTiles(size [3]int) iter.Seq[[3]int] {
	const width, depth = 96, 16
	return func(yield func([3]int) bool) {
		for x := 0; x < size[0]; x += width {
			for y := 0; y < size[1]; y += depth {
				for i := range indices([3]int{min(width, size[0]-x), min(depth, size[1]-y), size[2]}) {
					if !yield([3]int{x + i[0], y + i[1], i[2]}) {
						return
					}
				}
			}
		}
	}
}

// lattice yields at most so many cells of the box, evenly spread and with its corners, x fastest.
func lattice(box decomp.Block, most int) iter.Seq[[3]int] { return latticeIn(indices, box, most) }

func latticeIn(order func(size [3]int) iter.Seq[[3]int], box decomp.Block, most int) iter.Seq[[3]int] {
	count := shrink(box.Size, most)
	return func(yield func([3]int) bool) {
		for cell := range order(count) {
			for axis, i := range cell {
				cell[axis] = box.Start[axis] + int(float64(i)*float64(box.Size[axis]-1)/float64(max(count[axis]-1, 1)))
			}
			if !yield(cell) {
				return
			}
		}
	}
}

func siteOf(p *solver.Problem, cell [3]int) solver.Site { return p.Mesh.Site(cell, p.StartTime) }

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
		for cell := range latticeIn(inTiles, box, samplesOf(c, box)) {
			site := siteOf(&problem, cell)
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
