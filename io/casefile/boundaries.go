package casefile

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/solver"
)

func readBoundaries(in *reader, p solver.Problem) [3][2]halo.Boundary {
	// The solver judges one more direction each time, so that a refusal has a key.
	p.Boundaries = plainBoundaries(p.Mesh)
	for axis := range 3 {
		key := "boundary." + decomp.AxisName(axis)
		if p.Mesh.Active(axis) {
			in.require(key, boundaryExample(p.Boundaries[axis]))
		}
		if !in.typed.Has(key) {
			continue
		}
		if sides := readSides(in, key); p.Mesh.Active(axis) {
			p.Boundaries[axis] = sides
			judge(in, key, p)
		}
	}
	return p.Boundaries
}

// plainBoundaries are those that a mesh can always have.
func plainBoundaries(mesh decomp.Mesh) (kinds [3][2]halo.Boundary) {
	for axis := range 3 {
		for side := range 2 {
			switch {
			case !mesh.Active(axis):
				kinds[axis][side] = halo.Periodic
			case mesh.OnAxis(axis, side):
				kinds[axis][side] = halo.Axis
			default:
				kinds[axis][side] = halo.Outflow
			}
		}
	}
	return kinds
}

func boundaryExample(sides [2]halo.Boundary) string {
	if sides[0] == sides[1] {
		return `"` + string(sides[0]) + `"`
	}
	return `["` + string(sides[0]) + `", "` + string(sides[1]) + `"]`
}

func readSides(in *reader, key string) (sides [2]halo.Boundary) {
	entries := in.bareList(key)
	if len(entries) < 1 || len(entries) > 2 {
		in.fail(key, "it takes one word, or two for [lower, upper]")
		return sides
	}
	var kinds []string
	for _, kind := range halo.Boundaries() {
		kinds = append(kinds, string(kind))
	}
	lower, upper := in.choose(key, entries[0], kinds), in.choose(key, entries[len(entries)-1], kinds)
	sides = [2]halo.Boundary{halo.Boundary(lower), halo.Boundary(upper)}
	if lower != upper && slices.Contains(sides[:], halo.Periodic) {
		in.fail(key, "it is periodic on one side only: make both sides periodic, or neither")
	}
	if in.resolved.Set(key, lower); lower != upper {
		in.resolved.Set(key, []any{lower, upper})
	}
	return sides
}
