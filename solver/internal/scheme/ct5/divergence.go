package ct5

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/generated/stagerows"
	"rmhd/solver/internal/patch"
)

// DivB returns the divergence at the upper corner of each cell. It is zero where
// the corner lies on a side of the mesh, or its stencil reaches past an open one:
// ghost cells there do not follow a curl.
func (r *room) DivB(line patch.Line, in patch.Register, isNext bool) row.Row[float64] {
	r.enter(line.Patch)
	register, first, n, total := line.Registers[in], line.First, line.N, r.scalars[1]
	clear(total.Values(0, n+row.Lanes))
	for axis := 1; axis < 3; axis++ {
		from, to := r.cornersWithin(axis)
		if first[axis] < from || first[axis] >= to {
			return total
		}
		if axis == 1 && first[1] == from {
			isNext = false // the last call has left nothing in r.halfway
		}
	}
	for component, over := range r.OverSpacing {
		switch {
		case over == 0:
		case r.Mesh.Active(0):
			var line [6]row.Row[float64]
			before := decomp.Moved(first, 0, -2)
			across := r.weighAlongX(r.acrossYZ(register, component, before, n+5, isNext), component, before, n+5)
			for i := range line {
				line[i] = across.Shift(i)
			}
			r.path.ToCorner(n, component == 0, over, [6]float64{1, 1, 1, 1, 1, 1}, &line, total, total)
		default:
			total.Values(0, 1)[0] += r.weighAlongX(r.acrossYZ(register, component, first, 1, isNext), component, first, 1).At(0)
		}
	}
	from, to := r.cornersWithin(0)
	values := total.Values(0, n)
	if r.Measures != nil {
		each, all := r.Measures.Volumes(first)
		for i, volume := range each.Values(0, n) {
			values[i] /= volume * all
		}
	}
	clear(values[:min(max(from-first[0], 0), n)])
	clear(values[min(max(to-first[0], 0), n):])
	return total
}

// cornersWithin returns the range of the patch's cells whose upper corners count, along an axis.
func (r *room) cornersWithin(axis int) (from, to int) {
	var rim [2]int // the distance of the first corner that counts from each side
	for side := range rim {
		if r.Open[axis][side] && r.dims > 1 {
			rim[side] = 3
		} else if r.Open[axis][side] || r.Wall[axis][side] {
			rim[side] = 1
		}
	}
	return rim[0] - 1 - r.Start[axis], r.Mesh.Cells[axis] - rim[1] - r.Start[axis]
}

// acrossZ takes a component of B to the corners along z, into dst unless z is absent.
func (r *room) acrossZ(register *halo.Grid, component int, first [3]int, n int, dst row.Row[float64]) row.Row[float64] {
	if !r.Mesh.Active(2) {
		return row.Over(register.From(first, physics.Field+component))
	}
	var line [6]row.Row[float64]
	for i := range line {
		line[i] = row.Over(register.From(decomp.Moved(first, 2, i-2), physics.Field+component))
	}
	r.path.ToCorner(n, component == 2, r.OverSpacing[2], r.areas(2, component, first), &line, r.zeros, dst)
	return dst
}

// acrossYZ takes it on along y. The next row along y finds all but one of its rows from acrossZ in r.halfway.
func (r *room) acrossYZ(register *halo.Grid, component int, first [3]int, n int, isNext bool) row.Row[float64] {
	if !r.Mesh.Active(1) {
		return r.acrossZ(register, component, first, n, r.scalars[0])
	}
	var line [6]row.Row[float64]
	lowest, highest := 0, len(line)-1
	if component == 1 {
		lowest, highest = 2, 3 // a difference takes only these
	}
	for i := lowest; i <= highest; i++ {
		if line[i] = r.halfway[component][(first[1]+i)%len(line)]; !isNext || i == highest || !r.Mesh.Active(2) {
			line[i] = r.acrossZ(register, component, decomp.Moved(first, 1, i-2), n, line[i])
		}
	}
	r.path.ToCorner(n, component == 1, r.OverSpacing[1], r.areas(1, component, first), &line, r.zeros, r.scalars[0])
	if component == 0 && r.grid != nil {
		r.addPolarFlux(r.scalars[0].Values(0, n), register, first)
	}
	return r.scalars[0]
}

// addPolarFlux adds what a row of corners takes from the cells at a pole, besides J.
func (r *room) addPolarFlux(corners []float64, register *halo.Grid, first [3]int) {
	for _, tap := range r.grid.polar[1][reach+first[1]+1].Div {
		first[1] = tap.Cell - r.Start[1]
		weight := tap.Weight * r.grid.areas[1][0][reach+first[1]]
		for i, b := range register.From(first, physics.Field)[:len(corners)] {
			corners[i] += float64(weight * b)
		}
	}
}

// areas returns an axis's factors of the areas that a component of B passes
// through, in the six cells around the upper corner of a cell.
func (r *room) areas(axis, component int, cell [3]int) [6]float64 {
	if r.grid == nil {
		return [6]float64{1, 1, 1, 1, 1, 1}
	}
	return [6]float64(r.grid.areas[axis][component][reach+cell[axis]-2:])
}

// weighAlongX gives a row the factors of those areas that acrossYZ has not.
func (r *room) weighAlongX(values row.Row[float64], component int, first [3]int, n int) row.Row[float64] {
	if r.grid == nil {
		return values
	}
	absent := 1.0
	for axis := 1; axis < 3; axis++ {
		if !r.Mesh.Active(axis) {
			absent *= r.grid.areas[axis][component][reach]
		}
	}
	stagerows.Path(r.path).Weigh(n, row.Over(r.grid.areas[0][component][reach+first[0]:]), absent, values, r.scalars[0])
	return r.scalars[0]
}
