package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
)

const rateProduction = ct5flux.RateProduction

// layPasses lists the scheme, from the state to its rates.
func (r *room) layPasses() {
	r.addPass(everywhere(cells(reach)), r.prepare)
	r.addPass(everywhere(cells(3)), r.sense)
	for a := range r.dims {
		if spans := everywhere(cells(reach)); r.dims > 1 {
			spans[a] = faces(2)
			r.addPass(spans, func(p at, n int) { r.drive(a, p, n) })
		}
	}
	for b := range r.dims {
		for a := range b {
			var ofA, ofB, edges [3]span
			ofA[a], ofA[b], ofB[a], ofB[b], edges[a], edges[b] = faces(2), cells(3), cells(3), faces(2), faces(2), faces(2)
			r.addPass(ofA, func(p at, n int) { r.jump(ct5flux.ProfileField+b, a, p, n, r.fieldJumps[a][b].at(p)) })
			r.addPass(ofB, func(p at, n int) { r.jump(ct5flux.ProfileField+a, b, p, n, r.fieldJumps[b][a].at(p)) })
			r.addPass(edges, func(p at, n int) { r.edge(a, b, p, n) })
		}
	}
	for a := range r.dims {
		r.addPass(along(a, span{3, 0}), func(p at, n int) { r.pair(a, p, n) })
		r.addPass(along(a, faces(0)), func(p at, n int) { r.face(a, p, n) })
	}
	for a := r.dims - 1; a > 0; a-- {
		spans := everywhere(cells(reach))
		clear(spans[a:])
		r.addPass(spans, func(p at, n int) { r.across(a, p, n) })
	}
	r.addPass([3]span{}, r.finish)
}

func (r *room) prepare(p at, n int) {
	r.path.Prepare(n, r.Gas, r.dims, r.input(p, n), r.points.at(p), r.field.at(p))
}

// cross returns a row of cells and its neighbours along the active axes.
func (r *room) cross(p at) (rows [len(ct5flux.Cross{})]row.Row[ct5flux.Point]) {
	rows[0] = r.points.at(p)
	for axis := range r.dims {
		rows[1+2*axis], rows[2+2*axis] = r.points.at(p.moved(axis, -1)), r.points.at(p.moved(axis, 1))
	}
	return rows
}

func (r *room) sense(p at, n int) {
	cells := r.cross(p)
	r.path.Sense(n, r.dims, &cells, r.shares.at(p))
}

func (r *room) drive(axis int, p at, n int) {
	r.path.Drive(n, r.dims, axis, r.points.at(p.moved(axis, -1)), r.points.at(p), r.drives[axis].at(p))
}

// jump interpolates one field of the Profile to the faces across an axis.
func (r *room) jump(field, axis int, p at, n int, jump row.Row[float64]) {
	var values [6]row.Row[float64]
	partLine(values[:], &r.points, field, p, axis, -3)
	r.path.Jump(n, &values, jump)
}

func (r *room) edge(a, b int, p at, n int) {
	var cells [4]row.Row[ct5flux.Point]
	var shares, jumps [4]row.Row[float64]
	for i := range 2 {
		r.points.line(cells[2*i:][:2], p.moved(b, i-1), a, -1)
		r.shares.line(shares[2*i:][:2], p.moved(b, i-1), a, -1)
	}
	r.fieldJumps[a][b].line(jumps[:2], p, b, -1)
	r.fieldJumps[b][a].line(jumps[2:], p, a, -1)
	var driveA, driveB [6]row.Row[float64]
	partLine(driveA[:], &r.drives[a], b, p, b, -3)
	partLine(driveB[:], &r.drives[b], a, p, a, -3)
	r.path.Resistance(n, a, b, r.over, &cells, &shares, &jumps, &driveA, &driveB, r.edges[3-a-b].at(p))
}

func (r *room) pair(axis int, p at, n int) {
	r.path.LongPairs(n, r.Gas, axis, r.points.at(p), r.points.at(p.moved(axis, 2)), r.points.at(p.moved(axis, 3)), r.pairs[axis].at(p))
}

func (r *room) face(axis int, p at, n int) {
	for field := range ct5flux.GasProfiles {
		r.jump(field, axis, p, n, row.Part[float64](r.jumps, field))
	}
	var edges [12]row.Row[ct5flux.Edge]
	for i, tangent := range ct5flux.Tangents(axis) {
		if field := ct5flux.ProfileField + tangent; tangent >= r.dims {
			r.jump(field, axis, p, n, row.Part[float64](r.jumps, field))
		} else {
			r.edges[3-axis-tangent].line(edges[6*i:][:6], p, tangent, -2)
		}
	}
	var pairs [3]row.Row[ct5flux.Pairs]
	var shares [2]row.Row[float64]
	r.pairs[axis].line(pairs[:], p, axis, -3)
	r.shares.line(shares[:], p, axis, -1)
	left, right, face := r.points.at(p.moved(axis, -1)), r.points.at(p), r.faces[axis].at(p)
	r.path.GasFace(n, r.Gas, axis, left, right, &pairs, r.jumps, &shares, face)
	if r.plan.Shares != nil {
		asked := [2]row.Row[float64]{r.scalars[0], r.scalars[1]}
		r.gather(asked[0].Values(0, n), r.plan.Shares, 0, p.moved(axis, -1))
		r.gather(asked[1].Values(0, n), r.plan.Shares, 0, p)
		r.path.Limit(n, r.Gas, axis, left, right, &asked, face)
	}
	r.path.Resist(n, r.dims, axis, 1/r.over[axis], left, right, &edges, r.jumps, &shares, face)
}

// partialLine returns the field around a row along an axis, after the operators of the later axes.
func (r *room) partialLine(axis int, p at) (line [len(ct5flux.Line{})]row.Row[ct5flux.Partial]) {
	if axis == r.dims-1 {
		partLine(line[:], &r.field, 0, p, axis, -reach)
	} else {
		r.partials[axis+1].line(line[:], p, axis, -reach)
	}
	return line
}

func (r *room) across(axis int, p at, n int) {
	line := r.partialLine(axis, p)
	r.path.Across(n, r.dims, axis, r.over[axis], &line, r.partials[axis].at(p))
}

func (r *room) finish(p at, n int) {
	line := r.partialLine(0, p)
	r.path.Maxwell(n, r.dims, r.over[0], &line, r.field.at(p), r.rate)
	var faces [6]row.Row[ct5flux.Face]
	for axis := range r.dims {
		r.faces[axis].line(faces[2*axis:][:2], p, axis, 0)
	}
	r.path.AddFaces(n, r.dims, r.over, &faces, r.rate)
	if r.plan.Observe || !r.IsClosed() {
		r.countEntropy(p, n)
	}
	r.handOn(p, n)
}

// countEntropy adds up each cell's net outflow of entropy. That is a difference
// of fluxes, so the sum over the mesh leaves what passes its open sides.
func (r *room) countEntropy(p at, n int) {
	change, outflow := r.scalars[0], r.scalars[1]
	r.path.EntropyChange(n, r.points.at(p), r.rate, change, outflow)
	if !r.IsClosed() {
		r.Add(scheme.SumOutflow, n, outflow)
	}
	if r.plan.Observe {
		r.AddEntropyChange(n, change)
	}
}
