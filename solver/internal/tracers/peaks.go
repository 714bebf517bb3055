package tracers

import (
	"math"

	"rmhd/decomp"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// InitialRanges returns those of the formulas, once Held has seen the cells that they have filled. A smooth extremum lies between
// the centres, and passes them as it moves, so a range of the cells alone would clip it. All ranks must call it.
func (t *Tracers) InitialRanges(formulas []Formula) [Most][2]float64 {
	ofCells := t.heldRanges()
	t.team.Run(team.Func(func(on *team.Thread, tile patch.Tile) {
		state := tile.Patch.Registers[patch.State]
		for i, formula := range formulas {
			within := ofCells[i]
			if within[0] == within[1] {
				continue
			}
			for at := range tile.Cells() {
				y := state.From(at, patch.FirstTracer+i)[0] / state.From(at, physics.Mass)[0]
				if min(y-within[0], within[1]-y) <= roundOff*size(within) {
					extremum := formula.extremumNear(&tile.Patch.Mesh, tile.Patch.Site(at, tile.Patch.StartTime))
					t.Held[on.Number].widen(i, [2]float64{-extremum, extremum})
				}
			}
		}
	}), nil)
	return t.heldRanges()
}

// extremumNear moves along each axis to the vertex of a parabola, and returns the formula's own value there.
// It stays off the faces of the cell, where a formula may jump or have no value.
func (f Formula) extremumNear(mesh *decomp.Mesh, site decomp.Site) float64 {
	value := f.Of(site)
	for axis, x := range [3]*float64{&site.X, &site.Y, &site.Z} {
		if mesh.Cells[axis] == 1 {
			continue
		}
		centre, cell := *x, site.Cell[axis]
		lower, upper := mesh.Face(axis, cell)-centre, mesh.Face(axis, cell+1)-centre
		at := func(offset float64) float64 {
			*x = centre + offset
			return f.Of(site)
		}
		probe := min(-lower, upper) / 2
		if above := at(probe) - value; above != 0 {
			below := at(-probe) - value
			if vertex := probe * (below - above) / (2 * (below + above)); math.Abs(vertex) < upper-lower {
				const inside = 1 - 1e-6
				if found := at(min(max(vertex, inside*lower), inside*upper)); math.Abs(found) <= largest {
					value = found
					continue
				}
			}
		}
		*x = centre
	}
	return value
}
