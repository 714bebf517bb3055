package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
)

// A jump needs the curves of four cells in a line. Along x those are one row, shifted. Along y and z the kernel
// of the jumps finds the last itself, and keeps it in the place of the first. Its pass starts early to find three.
// Of the very first curve only the cell's part counts, so its first value may lie where nothing has been written.
const curvesBefore = 3

// jumpRow is the four rows of values and of curves that the jumps across an axis take.
type jumpRow[V, C any] struct {
	values [4]row.Row[V]
	curves [4]row.Row[C]
	// bent are the values that give the first row of curves.
	bent        *[4]row.Row[V]
	axis, first int
}

// addJumps appends a pass for the jumps across an axis, at the faces of some spans. Its values start at a field of the points.
func addJumps[V, C any](r *room, axis int, spans [3]span, field int) (*pass, *jumpRow[V, C]) {
	j, kept := &jumpRow[V, C]{axis: axis, first: -spans[axis].below}, len(jumpRow[V, C]{}.curves)
	if j.bent = &j.values; axis > 0 {
		spans[axis].below += curvesBefore
		kept = curvesBefore
	}
	s := r.addPass(spans)
	new(ring[C]).line(s, j.curves[:kept], axis, -2)
	partLine(s, j.values[:], &r.points, field, axis, -1)
	if axis == 0 {
		j.bent = new([4]row.Row[V])
		partLine(s, j.bent[:], &r.points, field, axis, -1-curvesBefore)
	}
	return s, j
}

// plan returns for how many cells of the row at p the curves must be found apart, and whether its jumps are wanted.
func (j *jumpRow[V, C]) plan(p at, n int) (bends int, isWanted bool) {
	switch {
	case j.axis == 0:
		return n + curvesBefore, true
	case p.along(j.axis) < j.first:
		return n, false
	}
	return 0, true
}

// addFieldJump appends the jumps of a component of B.
func (r *room) addFieldJump(axis, component int, spans [3]span) {
	s, j := addJumps[float64, ct5flux.Curve](r, axis, spans, ct5flux.PointB+component)
	jump := r.fieldJumps[axis][component].own(s)
	s.run = func(p at, n int) {
		bends, isWanted := j.plan(p, n)
		if bends > 0 {
			r.path.Bend(bends, j.bent, j.curves[0])
		}
		if isWanted {
			r.path.FieldJump(n, axis > 0, r.sharpness.HeldField, &j.values, &j.curves, *jump)
		}
	}
}

// addFaceJumps appends the jumps that no edge needs: those of the gas, and of B along the absent axes.
func (r *room) addFaceJumps(axis int) {
	spans := along(axis, faces(0))
	for tangent := r.dims; tangent < 3; tangent++ {
		r.addFieldJump(axis, tangent, spans)
	}
	s, j := addJumps[ct5flux.GasProfile, ct5flux.GasCurves](r, axis, spans, 0)
	s.run = func(p at, n int) {
		bends, isWanted := j.plan(p, n)
		if bends > 0 {
			r.path.GasBends(bends, j.bent, j.curves[0])
		}
		if isWanted {
			r.path.GasJumps(n, axis > 0, r.sharpness.PressureAlpha, &j.values, &j.curves, row.Part[ct5flux.GasProfile](r.gasJumps, 0))
		}
	}
}
