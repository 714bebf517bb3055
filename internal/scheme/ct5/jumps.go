package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
)

// A jump needs the curves of four cells in a line. Along x those are one row, shifted. Along y and z
// the kernel of the jumps finds the last itself, and its pass starts early to find the first three.
const curvesBefore = 3

// addJumps appends a pass for the jumps across an axis, at the faces of some spans.
func (r *room) addJumps(axis int, spans [3]span, run func(p at, n int)) {
	if axis > 0 {
		spans[axis].below += curvesBefore
	}
	r.addPass(spans, run)
}

// findCurves calls bend for the curves that the kernel of the jumps does not find. It returns the four rows
// of values and of curves for the n faces at p, and whether those have reached the first that is wanted.
func findCurves[V, C, T any](source *ring[T], field int, kept *ring[C], axis int, p at, n, first int,
	bend func(n int, values [4]row.Row[V], curves row.Row[C]),
) (values [4]row.Row[V], curves [4]row.Row[C], isWanted bool) {
	if axis > 0 && p.along(axis) < first {
		// Of the first curve only the cell's part counts, so its first value may be any.
		partLine(values[:1], source, field, p, axis, max(-1, first-curvesBefore-p.along(axis)))
		partLine(values[1:], source, field, p, axis, 0)
		bend(n, values, kept.at(p.moved(axis, 1)))
		return values, curves, false
	}
	kept.line(curves[:], p, axis, -2)
	if axis == 0 {
		partLine(values[:], source, field, p, axis, -1-curvesBefore)
		bend(n+curvesBefore, values, curves[0])
	}
	partLine(values[:], source, field, p, axis, -1)
	return values, curves, true
}

// fieldJump gives the jumps of a component of B across an axis, along which its faces start at first.
func (r *room) fieldJump(axis, component int, p at, n, first int, jump row.Row[float64]) {
	values, curves, isWanted := findCurves(&r.magnetic, component, &r.fieldCurves[axis][component], axis, p, n, first,
		func(n int, values [4]row.Row[float64], curves row.Row[ct5flux.Curve]) {
			r.path.Bend(n, &values, curves)
		})
	if isWanted {
		r.path.FieldJump(n, axis > 0, &values, &curves, jump)
	}
}

// faceJumps gives the jumps that no edge needs: those of the gas, and of B along the absent axes.
func (r *room) faceJumps(axis int, p at, n int) {
	for i, tangent := range ct5flux.Tangents(axis) {
		if tangent >= r.dims {
			r.fieldJump(axis, tangent, p, n, 0, row.Part[float64](r.absentJumps, i))
		}
	}
	values, curves, isWanted := findCurves(&r.points, 0, &r.gasCurves[axis], axis, p, n, 0,
		func(n int, values [4]row.Row[ct5flux.GasProfile], curves row.Row[ct5flux.GasCurves]) {
			r.path.GasBends(n, &values, curves)
		})
	if isWanted {
		r.path.GasJumps(n, axis > 0, &values, &curves, row.Part[ct5flux.GasProfile](r.gasJumps, 0))
	}
}
