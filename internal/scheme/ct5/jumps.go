package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
)

// A jump needs the curves of four cells in a line. Within a slab, a pass before it finds them. From slab to slab the kernel
// of the jumps finds the last itself, and keeps it in the place of the first. Its pass starts early to find three.
// Of the very first curve only the cell's part counts, so its first value may lie outside the ring, or where nothing has been written.
const curvesBefore = 3

// jumpKernels find the curves of some values, and their jumps.
type jumpKernels[V, C any] struct {
	bend func(n int, values *[4]row.Row[V], curve row.Row[C])
	jump func(n int, onward bool, values *[4]row.Row[V], curves *[4]row.Row[C])
}

// add appends the passes for the jumps across an axis, at the faces of some spans, and returns the last.
// Their values start at a field of the points.
func (k jumpKernels[V, C]) add(r *room, axis int, spans [3]span, field int) *pass {
	values, curves, kept := new([4]row.Row[V]), new([4]row.Row[C]), new(ring[C])
	onward, first, count := axis == r.march.axis, -spans[axis].below, len(curves)
	if onward {
		spans[axis].below, count = spans[axis].below+curvesBefore, curvesBefore
	} else {
		k.addBends(r, axis, spans, field, kept)
	}
	s := r.addPass(spans)
	kept.line(s, curves[:count], axis, -2)
	partLine(s, values[:], &r.points, field, axis, -1)
	s.isBlind = true
	s.run = func(p at, n int) {
		if onward && p.along(axis) < first {
			k.bend(n, values, curves[0])
		} else {
			k.jump(n, onward, values, curves)
		}
	}
	return s
}

func (k jumpKernels[V, C]) addBends(r *room, axis int, spans [3]span, field int, curves *ring[C]) {
	spans[axis] = span{spans[axis].below + 2, spans[axis].above + 1}
	s, values := r.addPass(spans), new([4]row.Row[V])
	partLine(s, values[:], &r.points, field, axis, -2)
	curve := curves.own(s)
	s.isBlind = true
	s.run = func(_ at, n int) { k.bend(n, values, *curve) }
}

// addFieldJump appends the jumps of a component of B.
func (r *room) addFieldJump(axis, component int, spans [3]span) {
	var jump row.Row[float64]
	kernels := jumpKernels[float64, ct5flux.Curve]{r.path.Bend, func(n int, onward bool, values *[4]row.Row[float64], curves *[4]row.Row[ct5flux.Curve]) {
		r.path.FieldJump(n, onward, r.sharpness.HeldField, values, curves, jump)
	}}
	r.fieldJumps[axis][component].tap(kernels.add(r, axis, spans, ct5flux.PointB+component), &jump, at{})
}

// addFaceJumps appends the jumps that no edge needs: those of the gas, and of B along the absent axes.
func (r *room) addFaceJumps(axis int) {
	spans := along(axis, faces(0))
	for tangent := r.dims; tangent < 3; tangent++ {
		r.addFieldJump(axis, tangent, spans)
	}
	var jumps row.Row[ct5flux.GasProfile]
	kernels := jumpKernels[ct5flux.GasProfile, ct5flux.GasCurves]{r.path.GasBends, func(n int, onward bool, values *[4]row.Row[ct5flux.GasProfile], curves *[4]row.Row[ct5flux.GasCurves]) {
		r.path.GasJumps(n, onward, r.sharpness.PressureAlpha, values, curves, jumps)
	}}
	tapPart(kernels.add(r, axis, spans, 0), &jumps, &r.gasJumps[axis], 0, at{})
}
