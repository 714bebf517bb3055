package preflight

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/io/seed"
	"rmhd/physics"
	"rmhd/solver"
)

// BoundaryWarnings names the sides that will not do what they seem to: a nozzle
// that covers no cell or lacks the field of the medium, and a wall that the field passes through.
func BoundaryWarnings(c *casefile.Case) (warnings []string) {
	p := c.Problem
	for axis := range 3 {
		for side, kind := range p.Boundaries[axis] {
			if !p.Mesh.Active(axis) {
				continue
			}
			name := sideName(axis, side)
			if warning := nozzleWarning(c, axis, side, "inflow."+name); warning != "" {
				warnings = append(warnings, warning)
			}
			if kind == halo.Reflect && c.Seed.File == "" && fieldCrosses(p, axis, side) {
				warnings = append(warnings, fmt.Sprintf("B%d is not zero at the reflecting side %s: a conducting wall reverses it, "+
					"which makes div B there and erodes the field. "+
					"On a side that the field crosses, use outflow, inflow or, with CT5, conductor or equator", axis+1, name))
			}
		}
	}
	return warnings
}

func nozzleWarning(c *casefile.Case, axis, side int, table string) string {
	inlet := c.Problem.Inlets[axis][side]
	if inlet.State == nil || c.Problem.Boundaries[axis][side] == halo.Conductor && inlet.Where == nil {
		return ""
	}
	open, field := surveyNozzle(c, inlet, axis, side)
	if len(open) == 0 {
		return table + ".where holds at no cell centre of that side, so nothing flows in: widen it, or refine the mesh"
	}
	isFree := inlet.Where != nil && c.Problem.Scheme.Traits().KeepsDivB
	if field[axis] != 0 {
		return ""
	}
	const advice = "A key that is left out of that table is 0, not its value in [initial]"
	switch medium := fieldBeside(c, open, axis, side); {
	case isFree && medium[axis] > noticeable*norm(medium):
	case medium[axis] > noticeable*norm(medium):
		return fmt.Sprintf("%s has no B%d, but the field of the medium crosses that side: the jump makes div B there. %s", table, axis+1, advice)
	case norm(field) == 0 && norm(medium) > 0:
		return fmt.Sprintf("%s has no magnetic field, but the medium next to it has: unmagnetised gas flows in. %s", table, advice)
	}
	return ""
}

// surveyNozzle returns the ghost cells that a nozzle covers when it first opens,
// and the largest size of each component of its field, at times spread over the run.
func surveyNozzle(c *casefile.Case, inlet solver.Inlet, axis, side int) (open [][3]int, field physics.Vec3) {
	for moment := range moments + 1 {
		first := len(open) == 0
		for cell := range lattice(place.Layer(c.Problem.Mesh, axis, side, -1), mostSamples) {
			site := siteOf(&c.Problem, cell)
			if site.T = timeOf(c, moment); inlet.Where != nil && !inlet.Where(site) {
				continue
			}
			if field = largest(field, inlet.State(site).B); first {
				open = append(open, cell)
			}
		}
		if inlet.Steady || field[axis] != 0 {
			break
		}
	}
	return open, field
}

// fieldBeside returns the largest size of each component of the initial field, next to some of the ghost cells.
func fieldBeside(c *casefile.Case, ghosts [][3]int, axis, side int) (field physics.Vec3) {
	for group := range slices.Chunk(ghosts, len(ghosts)/fewSamples+1) {
		cell := group[0]
		cell[axis] += 1 - 2*side
		if b, ok := initialField(c, cell); ok {
			field = largest(field, b)
		}
	}
	return field
}

// initialField fails if a file cannot be read, which is refused where the initial data are set.
func initialField(c *casefile.Case, cell [3]int) (b physics.Vec3, ok bool) {
	p, err := seed.Problem(c, decomp.Block{Start: cell, Size: [3]int{1, 1, 1}})
	if err != nil {
		return b, false
	}
	return p.Initial(siteOf(&p, cell)).B, true
}

func largest(sizes, b physics.Vec3) physics.Vec3 {
	return physics.Vec3{max(sizes[0], math.Abs(b[0])), max(sizes[1], math.Abs(b[1])), max(sizes[2], math.Abs(b[2]))}
}

// fieldCrosses extrapolates the normal field to the side from the first two layers.
func fieldCrosses(p solver.Problem, axis, side int) bool {
	const samples = 256
	var atWall, beside, strength float64
	for cell := range lattice(place.Layer(p.Mesh, axis, side, 0), samples) {
		first := p.Initial(siteOf(&p, cell)).B
		cell[axis] += 1 - 2*side
		atWall += math.Abs(1.5*first[axis] - 0.5*p.Initial(siteOf(&p, cell)).B[axis])
		beside, strength = beside+math.Abs(first[axis]), strength+norm(first)
	}
	return atWall > 0.5*beside && atWall > 0.01*strength
}
