package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
)

// A jump needs the curves of four cells in a line. Along x those are one row, shifted. Along
// y and z the kernel of the jumps finds the last itself, and only the first row of faces lacks others.

// startCurves calls bend for the curves that the n faces at p lack, which are all of
// them along x. It returns the four rows of values and of curves for the jumps.
func startCurves[V, C, T any](source *ring[T], field int, kept *ring[C], axis int, p at, n int, isFirst bool,
	bend func(n int, values [4]row.Row[V], curves row.Row[C]),
) (values [4]row.Row[V], curves [4]row.Row[C]) {
	kept.line(curves[:], p, axis, -2)
	if axis == 0 || isFirst {
		// Of the first curve only the cell's part counts, so its first value may be any.
		partLine(values[1:], source, field, p, axis, -3)
		values[0] = values[1]
		if axis == 0 {
			values[0], n = values[1].Shift(-1), n+3
		}
		bend(n, values, curves[0])
	}
	for i := 1; axis > 0 && isFirst && i < 3; i++ {
		partLine(values[:], source, field, p, axis, i-4)
		bend(n, values, curves[i])
	}
	partLine(values[:], source, field, p, axis, -1)
	return values, curves
}

// fieldJump gives the jumps of a component of B across an axis, along which its faces start at first.
func (r *room) fieldJump(axis, component int, p at, n, first int, jump row.Row[float64]) {
	values, curves := startCurves(&r.magnetic, component, &r.fieldCurves[axis][component], axis, p, n, p.along(axis) == first,
		func(n int, values [4]row.Row[float64], curves row.Row[ct5flux.Curve]) {
			r.path.Bend(n, &values, curves)
		})
	r.path.FieldJump(n, axis > 0, &values, &curves, jump)
}

func (r *room) gasJumps(f *faceRow) {
	values, curves := startCurves(&r.points, 0, &r.gasCurves[f.axis], f.axis, f.at, f.n, f.along(f.axis) == 0,
		func(n int, values [4]row.Row[ct5flux.GasProfile], curves row.Row[ct5flux.GasCurves]) {
			r.path.GasBends(n, &values, curves)
		})
	r.path.GasJumps(f.n, f.axis > 0, &values, &curves, row.Part[ct5flux.GasProfile](r.jumps, 0))
}
