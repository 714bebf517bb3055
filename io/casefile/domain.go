package casefile

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
)

func (r *resolver) readPhysics() {
	const key = "physics.gamma"
	r.require(key, `"5/3"`)
	gamma := r.number(key)
	if gamma <= 1 || gamma > 2 {
		r.fail(key, "the adiabatic index must be in (1, 2], or sound could outrun light; it is %g", gamma)
	}
	r.Problem.Gamma = gamma
	r.scope.DefineConstant("gamma", gamma)
}

func (r *resolver) readMesh() {
	r.require("mesh.cells", "[128, 128]")
	r.require("mesh.lower", "[0, 0]")
	r.require("mesh.upper", "[1, 1]")
	cells, lower, upper := r.counts("mesh.cells", 1), r.numbers("mesh.lower"), r.numbers("mesh.upper")
	if len(cells) < 1 || len(cells) > 3 {
		r.fail("mesh.cells", "it needs one, two or three entries")
	}
	for len(cells) > max(len(lower), 1) && cells[len(cells)-1] == 1 {
		cells = cells[:len(cells)-1]
	}
	r.matchCells("mesh.lower", len(lower), len(cells))
	r.matchCells("mesh.upper", len(upper), len(cells))
	if r.err != nil {
		return
	}
	mesh, err := decomp.NewMesh(cells, lower, upper)
	culprit := "mesh.cells"
	for axis := range cells {
		if lower[axis] >= upper[axis] {
			culprit = r.overriddenOr("mesh.lower", "mesh.upper")
		}
	}
	r.check(culprit, err)
	r.Problem.Mesh = mesh
	for axis := range 3 {
		r.scope.DefineConstant("d"+decomp.AxisName(axis), mesh.Spacing(axis))
	}
	r.readRanks()
}

// overriddenOr picks the key to blame for a clash: the one that the user just typed.
func (r *resolver) overriddenOr(key, otherwise string) string {
	if r.doc.Overridden(key) && !r.doc.Overridden(otherwise) {
		return key
	}
	return otherwise
}

func (r *resolver) matchCells(key string, entries, directions int) {
	if entries == directions {
		return
	}
	culprit, advice := r.overriddenOr("mesh.cells", key), ""
	if entries > directions && culprit == key {
		advice = "; a decimal comma, as in 0,5 for 0.5, splits a number in two"
	} else if entries > directions {
		advice = "; give a count for each direction, and 1 to drop one"
	}
	r.fail(culprit, "mesh.cells, mesh.lower and mesh.upper need the same number of entries, but mesh.cells has %d and %s has %d%s",
		directions, key, entries, advice)
}

func (r *resolver) readRanks() {
	const key = "mesh.ranks"
	ranks := r.counts(key, 0)
	if len(ranks) > 3 {
		r.fail(key, "it takes one entry for each direction, so three at most")
	}
	copy(r.Ranks[:], ranks)
	for axis, blocks := range r.Ranks {
		if cells := r.Problem.Mesh.Cells[axis]; blocks > cells {
			r.fail(key, "%d blocks along %s do not fit its %d cell(s)", blocks, decomp.AxisName(axis), cells)
		}
	}
}

func (r *resolver) readBoundaries() {
	for axis := range 3 {
		key := "boundary." + decomp.AxisName(axis)
		if r.Problem.Mesh.Active(axis) {
			r.require(key, `"outflow"`)
		}
		r.Problem.Boundaries[axis] = [2]halo.Boundary{halo.Periodic, halo.Periodic}
		if !r.has(key) {
			continue
		}
		if sides := r.readSides(key); r.Problem.Mesh.Active(axis) {
			r.Problem.Boundaries[axis] = sides
		}
	}
}

func (r *resolver) readSides(key string) (sides [2]halo.Boundary) {
	entries := r.bareList(key)
	if len(entries) < 1 || len(entries) > 2 {
		r.fail(key, "it takes one word, or two for [lower, upper]")
		return sides
	}
	kinds := []string{string(halo.Periodic), string(halo.Outflow), string(halo.Inflow), string(halo.Reflect)}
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
