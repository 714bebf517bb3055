package casefile

import (
	"math"

	"rmhd/decomp"
	"rmhd/solver"
)

const ranksKey = "mesh.ranks"

// readMesh returns a mesh that the problem's scheme can run on.
func readMesh(f *formulas, p solver.Problem) decomp.Mesh {
	f.require("mesh.cells", "[128, 128]")
	f.require("mesh.lower", "[0, 0]")
	f.require("mesh.upper", "[1, 1]")
	cells, lower, upper := f.counts("mesh.cells", 1), f.numbers("mesh.lower"), f.numbers("mesh.upper")
	if len(cells) < 1 || len(cells) > 3 {
		f.fail("mesh.cells", "it needs one, two or three entries")
	}
	for len(cells) > max(len(lower), 1) && cells[len(cells)-1] == 1 {
		cells = cells[:len(cells)-1]
	}
	matchCells(f.reader, "mesh.lower", len(lower), len(cells))
	matchCells(f.reader, "mesh.upper", len(upper), len(cells))
	if f.err != nil {
		return decomp.Mesh{}
	}
	geometry := readGeometry(f.reader, p.Scheme)
	if phi := geometry.Azimuth(); phi >= 0 && phi < len(cells) && cells[phi] == 1 && lower[phi] == upper[phi] {
		lower[phi], upper[phi] = -math.Pi, math.Pi
	}
	mesh, err := decomp.NewMesh(cells, lower, upper)
	culprit := "mesh.cells"
	for axis := range cells {
		if lower[axis] >= upper[axis] {
			culprit = f.overriddenOr("mesh.lower", "mesh.upper")
		}
	}
	f.check(culprit, err)
	if p.Mesh = mesh; geometry != decomp.Cartesian && f.err == nil {
		p.Mesh = curved(f.reader, mesh, geometry)
		judge(f.reader, geometryKey, p)
	}
	for axis := 0; axis < 3 && f.err == nil; axis++ {
		// An override of mesh.cells that drops a direction drops its map too.
		if key := mapKey(axis); f.typed.Has(key) && (p.Mesh.Active(axis) || !f.outranks("mesh.cells", key)) {
			p.Mesh = stretched(f, p.Mesh, axis, p.Gas())
			judge(f.reader, key, p)
		}
	}
	return p.Mesh
}

// overriddenOr picks the key to blame for a clash: the one that the user just typed.
func (in *reader) overriddenOr(key, otherwise string) string {
	if in.outranks(key, otherwise) {
		return key
	}
	return otherwise
}

func matchCells(in *reader, key string, entries, directions int) {
	if entries == directions {
		return
	}
	culprit, advice := in.overriddenOr("mesh.cells", key), ""
	if entries > directions && culprit == key {
		advice = "; a decimal comma, as in 0,5 for 0.5, splits a number in two"
	} else if entries > directions {
		advice = "; give a count for each direction, and 1 to drop one"
	}
	in.fail(culprit, "mesh.cells, mesh.lower and mesh.upper need the same number of entries, but mesh.cells has %d and %s has %d%s",
		directions, key, entries, advice)
}

func readRanks(f *formulas, mesh decomp.Mesh) (ranks [3]int) {
	given := f.counts(ranksKey, 0)
	if len(given) > 3 {
		f.fail(ranksKey, "it takes one entry for each direction, so three at most")
	}
	copy(ranks[:], given)
	for axis, blocks := range ranks {
		if cells := mesh.Cells[axis]; blocks > cells {
			f.fail(ranksKey, "%d blocks along %s do not fit its %d cell(s)", blocks, decomp.AxisName(axis), cells)
		}
	}
	return ranks
}
