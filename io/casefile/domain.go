package casefile

import (
	"math"

	"rmhd/decomp"
	"rmhd/decomp/place"
)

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
	geometry := r.readGeometry()
	if phi := geometry.Azimuth(); phi >= 0 && phi < len(cells) && cells[phi] == 1 && lower[phi] == upper[phi] {
		lower[phi], upper[phi] = -math.Pi, math.Pi
	}
	mesh, err := decomp.NewMesh(cells, lower, upper)
	culprit := "mesh.cells"
	for axis := range cells {
		if lower[axis] >= upper[axis] {
			culprit = r.overriddenOr("mesh.lower", "mesh.upper")
		}
	}
	r.check(culprit, err)
	r.Problem.Mesh = r.stretched(r.curved(mesh, geometry))
	r.scope.DefineGeometry(geometry)
	for axis := range 3 {
		least, _ := place.Widths(r.Problem.Mesh, axis)
		r.scope.DefineConstant("d"+decomp.AxisName(axis), least)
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
