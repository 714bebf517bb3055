package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// The passes of the field: the operators of its derivatives, and its dissipation on the edges.

// tapPartials taps the field along an axis, from -reach on, after the operators of the axes that come before it.
func (r *room) tapPartials(s *pass, line []row.Row[ct5flux.Partial], axis int) {
	if before := (axis + r.dims - 1) % r.dims; before == 0 {
		partLine(s, line, &r.field, 0, axis, -reach)
	} else {
		r.partials[before].line(s, line, axis, -reach)
	}
}

// addAcross and addEdges add nothing for an absent axis.
func (r *room) addAcross(axis int) {
	if axis >= r.dims {
		return
	}
	spans := everywhere(cells(reach))
	clear(spans[1 : axis+1])
	s := r.addPass(spans)
	if axis < r.march.axis {
		s.early = r.earlyFor(ct5flux.Stack)
	}
	if r.grid == nil {
		r.layFlatAcross(s, axis)
	} else {
		r.layCurvedAcross(s, axis)
	}
}

func (r *room) layFlatAcross(s *pass, axis int) {
	var cells [len(ct5flux.PartialStack{})]row.Row[ct5flux.Partial]
	var results [ct5flux.Stack]row.Row[ct5flux.Partial]
	r.tapPartials(s, cells[:], axis)
	r.partials[axis].line(s, results[:], axis, 0)
	s.takeStacks(axis, len(results))
	s.run = func(_ at, n int) {
		if axis == 1 {
			for component := range 3 {
				r.path.AcrossY(n, r.dims, component, r.over[axis], &cells, &results)
			}
			return
		}
		for part := range ct5flux.PartsAcrossZ {
			r.path.AcrossZ(n, part, r.over[axis], &cells, &results)
		}
	}
}

func (r *room) layCurvedAcross(s *pass, axis int) {
	var line [len(ct5flux.Line{})]row.Row[ct5flux.Partial]
	r.tapPartials(s, line[:], axis)
	result := r.partials[axis].own(s)
	s.run = func(p at, n int) {
		if operators := r.grid.polarAt(p, axis).Operators; operators != nil {
			r.path.PolarAcross(n, *operators, &line, *result)
		} else {
			r.path.CurvedAcross(n, r.dims, axis, r.poles, &line, *result)
		}
	}
}

func (r *room) addDrive(axis int) {
	spans := everywhere(cells(reach))
	// Along z the drives follow the cells closely, while those are still in cache.
	if spans[axis].below = edgeReach; axis < 2 {
		spans[axis] = faces(edgeReach)
	}
	s := r.addPass(spans)
	// With a seam, no edge takes a drive from below the strip.
	s.spared = seamRows
	var cells [2]row.Row[ct5flux.Point]
	r.points.line(s, cells[:], axis, -1)
	q := r.drives[axis].own(s)
	s.isBlind = r.grid == nil
	s.run = func(p at, n int) {
		if r.grid == nil {
			r.path.Drive(n, axis, cells[0], cells[1], *q)
		} else {
			x, yz := r.grid.factors(p, across(axis))
			wx, wyz := r.grid.weights(p, axis)
			r.path.CurvedDrive(n, r.dims, axis, cells[0], cells[1], x, *yz, wx, *wyz, *q)
		}
	}
}

func (r *room) addEdges(a, b int) {
	if b >= r.dims {
		return
	}
	var ofA, ofB, spans [3]span
	ofA[a], ofA[b], ofB[a], ofB[b], spans[a], spans[b] = faces(edgeReach), cells(3), cells(3), faces(edgeReach), faces(edgeReach), faces(edgeReach)
	first := len(r.passes)
	r.addFieldJump(a, b, ofA)
	r.addFieldJump(b, a, ofB)

	s := r.addPass(spans)
	var cells [4]row.Row[ct5flux.Point]
	var jumps [4]row.Row[float64]
	var driveA, driveB [6]row.Row[float64]
	for i := range cells {
		r.points.tap(s, &cells[i], at{}.moved(a, i%2-1).moved(b, i/2-1))
	}
	r.fieldJumps[a][b].line(s, jumps[:2], b, -1)
	r.fieldJumps[b][a].line(s, jumps[2:], a, -1)
	partLine(s, driveA[:], &r.drives[a], b-1, b, -3)
	partLine(s, driveB[:], &r.drives[b], a, a, -3)
	edge := r.edges[3-a-b].own(s)
	s.isBlind = r.grid == nil
	s.run = func(p at, n int) {
		if r.grid == nil {
			r.path.Resistance(n, a, b, r.over, &cells, &jumps, &driveA, &driveB, *edge)
		} else {
			x, yz := r.grid.factors(p, across(a)|across(b))
			r.path.CurvedResistance(n, a, b, x, *yz, r.grid.polarAt(p, b).ToFace, &cells, &jumps, &driveA, &driveB, *edge)
		}
	}
	if r.addGivenEdges(3-a-b, spans); a == 1 || b == 1 {
		r.sew(first, &r.edges[3-a-b])
	}
}
