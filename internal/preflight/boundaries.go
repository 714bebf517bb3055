package preflight

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/place"
	"rmhd/io/casefile"
	"rmhd/solver"
)

// BoundaryWarnings names the sides that will not do what they seem to: a nozzle
// that covers no cell, and a wall that the field passes through.
func BoundaryWarnings(c *casefile.Case) (warnings []string) {
	p := c.Problem
	for axis := range 3 {
		for side, kind := range p.Boundaries[axis] {
			if !p.Mesh.Active(axis) {
				continue
			}
			name := decomp.AxisName(axis) + [2]string{"_lower", "_upper"}[side]
			if inlet := p.Inlets[axis][side]; inlet.Where != nil && !everOpens(c, inlet, axis, side) {
				warnings = append(warnings, fmt.Sprintf("inflow.%s.where holds at no cell centre of that side, so nothing flows in: "+
					"widen it, or refine the mesh", name))
			}
			if kind == halo.Reflect && c.Seed.File == "" && fieldCrosses(p, axis, side) {
				warnings = append(warnings, fmt.Sprintf("B%d is not zero at the reflecting side %s: a conducting wall reverses it, "+
					"which makes div B there and erodes the field. Use outflow or inflow on a side that the field crosses", axis+1, name))
			}
		}
	}
	return warnings
}

// everOpens looks at times spread over the run, if the inlet depends on time.
func everOpens(c *casefile.Case, inlet solver.Inlet, axis, side int) bool {
	const moments = 16
	for moment := range moments + 1 {
		for cell := range lattice(place.Layer(c.Problem.Mesh, axis, side, -1), mostSamples) {
			site := siteOf(c.Problem.Mesh, cell)
			if site.T = c.End * float64(moment) / moments; inlet.Where(site) {
				return true
			}
		}
		if inlet.Steady {
			break
		}
	}
	return false
}

// fieldCrosses extrapolates the normal field to the side from the first two layers.
func fieldCrosses(p solver.Problem, axis, side int) bool {
	const samples = 256
	var atWall, beside, strength float64
	for cell := range lattice(place.Layer(p.Mesh, axis, side, 0), samples) {
		first := p.Initial(siteOf(p.Mesh, cell)).B
		cell[axis] += 1 - 2*side
		atWall += math.Abs(1.5*first[axis] - 0.5*p.Initial(siteOf(p.Mesh, cell)).B[axis])
		beside, strength = beside+math.Abs(first[axis]), strength+norm(first)
	}
	return atWall > 0.5*beside && atWall > 0.01*strength
}
