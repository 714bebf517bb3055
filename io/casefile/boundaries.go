package casefile

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver"
)

func (r *resolver) readBoundaries() {
	mesh := r.Problem.Mesh
	// The solver judges one more direction each time, so that a refusal has a key.
	for axis := range 3 {
		for side := range 2 {
			r.Problem.Boundaries[axis][side] = plainBoundary(mesh, axis, side)
		}
	}
	for axis := range 3 {
		key := "boundary." + decomp.AxisName(axis)
		if mesh.Active(axis) {
			r.require(key, boundaryExample(r.Problem.Boundaries[axis]))
		}
		if !r.has(key) {
			continue
		}
		if sides := r.readSides(key); mesh.Active(axis) {
			r.Problem.Boundaries[axis] = sides
			r.judge(key)
		}
	}
}

// plainBoundary is one that a side can always have.
func plainBoundary(mesh decomp.Mesh, axis, side int) halo.Boundary {
	switch {
	case !mesh.Active(axis):
		return halo.Periodic
	case mesh.OnAxis(axis, side):
		return halo.Axis
	}
	return halo.Outflow
}

func boundaryExample(sides [2]halo.Boundary) string {
	if sides[0] == sides[1] {
		return `"` + string(sides[0]) + `"`
	}
	return `["` + string(sides[0]) + `", "` + string(sides[1]) + `"]`
}

// judge blames the key for what the solver finds wrong with the problem so far.
func (r *resolver) judge(key string) {
	trial := r.Problem
	trial.Initial = func(solver.Site) physics.Primitive { return physics.Primitive{} }
	r.check(key, trial.Validate())
}

func (r *resolver) readSides(key string) (sides [2]halo.Boundary) {
	entries := r.bareList(key)
	if len(entries) < 1 || len(entries) > 2 {
		r.fail(key, "it takes one word, or two for [lower, upper]")
		return sides
	}
	var kinds []string
	for _, kind := range []halo.Boundary{halo.Periodic, halo.Outflow, halo.Inflow, halo.Reflect, halo.Equator, halo.Axis} {
		kinds = append(kinds, string(kind))
	}
	lower, upper := r.choose(key, entries[0], kinds), r.choose(key, entries[len(entries)-1], kinds)
	sides = [2]halo.Boundary{halo.Boundary(lower), halo.Boundary(upper)}
	if lower != upper && slices.Contains(sides[:], halo.Periodic) {
		r.fail(key, "it is periodic on one side only: make both sides periodic, or neither")
	}
	if r.doc.Set(key, lower); lower != upper {
		r.doc.Set(key, []any{lower, upper})
	}
	return sides
}
