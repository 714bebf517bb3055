package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// A jump needs the curves of four cells in a line. Along x a pass before it finds them.
// Along y and z its kernel takes a stack of faces, and keeps their curves in registers.

// addFieldJump appends the jumps of a component of B.
func (r *room) addFieldJump(axis, component int, spans [3]span) {
	r.addMirroredFieldJump(axis, component, spans)
	r.addWallFieldJump(axis, component, spans)
}

func (r *room) addMirroredFieldJump(axis, component int, spans [3]span) {
	field, jumps := ct5flux.PointB+component, &r.fieldJumps[axis][component]
	if axis == 0 {
		addJumpsAlongX(r, spans, field, jumps, r.path.Bend, r.path.Jump)
		return
	}
	s, rows := addJumpStack(r, axis, ct5flux.Stack, spans, field, jumps)
	s.run = func(_ at, n int) {
		r.path.Jumps(n, s.wanted, &rows.values, &rows.jumps)
	}
}

// addFaceJumps appends the jumps that no edge needs: those of the gas, and of B along the absent axes.
func (r *room) addFaceJumps(axis int) {
	spans := along(axis, faces(0))
	for tangent := r.dims; tangent < 3; tangent++ {
		r.addFieldJump(axis, tangent, spans)
	}
	r.addMirroredGasJumps(axis, spans)
	r.addWallGasJumps(axis, spans)
}

func (r *room) addMirroredGasJumps(axis int, spans [3]span) {
	if axis == 0 {
		addJumpsAlongX(r, spans, 0, &r.gasJumps[axis], r.path.GasBends, r.path.GasJumps)
		return
	}
	s, first := addJumpStack(r, axis, gasStack(axis), spans, 0, &r.gasJumps[axis])
	s.run = func(_ at, n int) {
		for k := range len(ct5flux.GasProfile{}) {
			var rows jumpStack
			toField(rows.values[:], first.values[:s.wanted+2*gasReach-1], k)
			toField(rows.jumps[:], first.jumps[:s.wanted], k)
			r.path.Jumps(n, s.wanted, &rows.values, &rows.jumps)
		}
	}
}

// gasStack returns the height of the stacks of the gas's jumps. A stack of planes would cost more cache than it saves.
func gasStack(axis int) int {
	if axis == 2 {
		return 1
	}
	return ct5flux.Stack
}

// addJumpsAlongX appends the passes for the curves and the jumps of some values, which start at a field of the points.
func addJumpsAlongX[V, C, J any](r *room, spans [3]span, field int, jumps *ring[J],
	bend func(n int, values *[4]row.Row[V], curve row.Row[C]),
	jump func(n int, values *[2]row.Row[V], curves *[4]row.Row[C], jump row.Row[V]),
) {
	wider := spans
	wider[0] = span{spans[0].below + 2, spans[0].above + 1}
	bends, kept, bent := r.addPass(wider), new(ring[C]), new([4]row.Row[V])
	partLine(bends, bent[:], &r.points, field, 0, -2)
	curve := kept.own(bends)
	bends.isBlind = true
	bends.run = func(_ at, n int) { bend(n, bent, *curve) }

	s, sides, curves, result := r.addPass(spans), new([2]row.Row[V]), new([4]row.Row[C]), new(row.Row[V])
	partLine(s, sides[:], &r.points, field, 0, -1)
	kept.line(s, curves[:], 0, -2)
	tapPart(s, result, jumps, 0, at{})
	s.isBlind = true
	s.run = func(_ at, n int) { jump(n, sides, curves, *result) }
}

// jumpStack is what a kernel reads and writes for one variable, at a stack of faces.
type jumpStack struct {
	values [len(ct5flux.JumpStack{})]row.Row[float64]
	jumps  [ct5flux.Stack]row.Row[float64]
}

// addJumpStack appends a pass that still lacks its run, with taps on a field of the points and on the first of the jumps.
func addJumpStack[J any](r *room, axis, height int, spans [3]span, field int, jumps *ring[J]) (*pass, *jumpStack) {
	s, rows := r.addPass(spans), new(jumpStack)
	s.takeStacks(axis, height)
	partLine(s, rows.values[:height+2*gasReach-1], &r.points, field, axis, -gasReach)
	partLine(s, rows.jumps[:height], jumps, 0, axis, 0)
	return s, rows
}

func toField(dst, firsts []row.Row[float64], field int) {
	for i, first := range firsts {
		dst[i] = row.Part[float64](first, field)
	}
}
