package ct5

import (
	"slices"

	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
)

// The closure of walls at which a gradient can stand: docs/sides.md, "Walls". Package sources weighs the user's force.

// wallFace is a face whose stencil reaches past a wall. It may be a mirror image.
type wallFace struct {
	// index is its place in the row, distance that from the wall, and away is +1 or -1.
	index, distance, away int
}

// stencilRows are the cells around a row of faces, from some field of the points on.
type stencilRows [len(ct5flux.WallStencil{})]row.Row[float64]

// at starts on the wall's side, so that a face and its image round alike.
func (rows *stencilRows) at(f wallFace, field int) (a ct5flux.WallStencil) {
	for i := range a {
		a[i] = row.Part[float64](rows[i], field).At(f.index)
	}
	if f.away < 0 {
		slices.Reverse(a[:])
	}
	return a
}

// addWallGasJumps follows the pass of the gas's jumps, and finds those beside walls anew.
func (r *room) addWallGasJumps(axis int, spans [3]span) {
	normal := ct5flux.ProfileU + axis
	addWallPass(r, r.bearings[axis], axis, spans, 0, &r.gasJumps[axis], func(f wallFace, cells *stencilRows, jumps row.Row[float64]) {
		for k := range len(ct5flux.GasProfile{}) {
			if k != normal {
				row.Part[float64](jumps, k).Set(f.index, float64(f.away)*cells.at(f, k).Jump(f.distance))
			}
		}
	})
}

// addWallFieldJump does the same for a tangential component of B.
func (r *room) addWallFieldJump(axis, component int, spans [3]span) {
	walls := slices.DeleteFunc(slices.Clone(r.bearings[axis]), func(b patch.Bearing) bool { return !b.HasEvenField })
	field, jumps := ct5flux.PointB+component, &r.fieldJumps[axis][component]
	addWallPass(r, walls, axis, spans, field, jumps, func(f wallFace, cells *stencilRows, jump row.Row[float64]) {
		jump.Set(f.index, float64(f.away)*cells.at(f, 0).Jump(f.distance))
	})
}

// addWallPass appends a pass that visits each wallFace, if there are walls.
func addWallPass[J any](r *room, walls []patch.Bearing, axis int, spans [3]span, field int, jumps *ring[J],
	visit func(f wallFace, cells *stencilRows, jumps row.Row[float64]),
) {
	if len(walls) == 0 {
		return
	}
	s, cells, result := r.addPass(spans), new(stencilRows), new(row.Row[float64])
	partLine(s, cells[:], &r.points, field, axis, -gasReach)
	tapPart(s, result, jumps, 0, at{})
	s.run = func(p at, n int) {
		idle := s.lead - s.spans[0].below
		for _, wall := range walls {
			wall.Plane <<= r.Mesh.Level
			for _, steps := range [...]int{-2, -1, 1, 2} {
				away := max(-1, min(steps, 1))
				from, to := r.inLayer(p, n, axis, wall.Plane+steps)
				for i := max(from, idle); i < to; i++ {
					if r.Mirrors(&wall, r.In, r.cell(p.moved(0, i))) {
						visit(wallFace{i, steps * away, away}, cells, *result)
					}
				}
			}
		}
	}
}

// inLayer returns the range of a row's n places that have some index in the mesh, along one of our axes.
func (r *room) inLayer(p at, n, axis, index int) (from, to int) {
	theirs := r.frame.axes[axis]
	switch steps := index - r.Start[theirs] - r.origin[theirs] - p.along(axis); {
	case axis == 0 && steps >= 0 && steps < n:
		return steps, steps + 1
	case axis > 0 && steps == 0:
		return 0, n
	}
	return 0, 0
}

// wallTurns has, along r and θ, the cells around a finished row that can be among those at a wall.
type wallTurns [2][2*ct5flux.FitCells - 1]row.Row[ct5flux.Point]

func (r *room) tapWallTurns(s *pass) *wallTurns {
	turns := new(wallTurns)
	for axis := range turns {
		if r.hasRadius && len(r.bearings[axis]) > 0 {
			r.points.line(s, turns[axis][:], axis, 1-ct5flux.FitCells)
		}
	}
	return turns
}

// turnAtWalls weighs the centrifugal terms in the cells beside walls.
func (r *room) turnAtWalls(p at, n int, turns *wallTurns, rates row.Row[ct5flux.Rate]) {
	for axis := range turns {
		for w := range r.bearings[axis] {
			wall := &r.bearings[axis][w]
			for depth := range ct5flux.WallCells {
				for i, to := r.inLayer(p, n, axis, wall.Cell(depth)); i < to; i++ {
					if !r.Mirrors(wall, r.In, r.cell(p.moved(0, i))) {
						continue
					}
					var cells [ct5flux.FitCells]ct5flux.Point
					var bends [ct5flux.FitCells]physics.Vec3
					for k := range cells {
						steps := (k - depth) * wall.Inwards
						x, yz := r.grid.factors(p.moved(axis, steps), onCells)
						cells[k], bends[k] = turns[axis][ct5flux.FitCells-1+steps].At(i), x.At(i).Bend.Each(yz.Bend)
					}
					rate := rates.At(i)
					ct5flux.AddWallTurns(axis, depth, &cells, &bends, &wall.Factors, &rate)
					rates.Set(i, rate)
				}
			}
		}
	}
}
