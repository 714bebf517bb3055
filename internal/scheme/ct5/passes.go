package ct5

import (
	"rmhd/internal/kernel/formulas/ct5flux"
	"rmhd/internal/kernel/row"
	"rmhd/internal/scheme"
	"rmhd/internal/vec"
)

// How far beyond a tile lie the edges that its faces interpolate, and the cells that the gas's fluxes read.
const edgeReach, gasReach = 2, 3

// layPasses lists the scheme, from the state to its rates. In 3D the three legs work
// mostly five planes ahead of the finished one, three planes ahead, and in that plane.
func (r *room) layPasses() {
	r.beginLeg()
	r.addPass(everywhere(cells(reach)), r.unpack)
	r.addAcross(1)
	for a := range r.dims {
		spans := everywhere(cells(reach))
		// Along z the drives keep pace with the flows, which take more room than they do.
		if spans[a].below = edgeReach; a < 2 {
			spans[a] = faces(edgeReach)
		}
		r.addPass(spans, func(p at, n int) { r.drive(a, p, n) })
	}

	r.beginLeg()
	r.addPass(everywhere(cells(gasReach)), r.prepare)
	if len(r.tracers) > 0 {
		r.addPass(everywhere(cells(gasReach)), r.concentrate)
	}
	r.addPass(everywhere(cells(1)), r.sense)
	r.addEdges(0, 2)
	r.addEdges(1, 2)

	r.beginLeg()
	r.addEdges(0, 1)
	for a := range r.dims {
		r.addPass(along(a, span{gasReach, 0}), func(p at, n int) { r.pair(a, p, n) })
		r.addJumps(a, along(a, faces(0)), func(p at, n int) { r.faceJumps(a, p, n) })
		r.addPass(along(a, faces(0)), func(p at, n int) { r.face(a, p, n) })
	}
	r.addAcross(2)
	r.addPass([3]span{}, r.finish)
}

// addAcross and addEdges add nothing for an absent axis.
func (r *room) addAcross(axis int) {
	if spans := everywhere(cells(reach)); axis < r.dims {
		clear(spans[1 : axis+1])
		r.addPass(spans, func(p at, n int) { r.applyAcross(axis, p, n) })
	}
}

func (r *room) addEdges(a, b int) {
	if b >= r.dims {
		return
	}
	var ofA, ofB, edges [3]span
	ofA[a], ofA[b], ofB[a], ofB[b], edges[a], edges[b] = faces(edgeReach), cells(3), cells(3), faces(edgeReach), faces(edgeReach), faces(edgeReach)
	r.addJumps(a, ofA, func(p at, n int) { r.fieldJump(a, b, p, n, -edgeReach, r.fieldJumps[a][b].at(p)) })
	r.addJumps(b, ofB, func(p at, n int) { r.fieldJump(b, a, p, n, -edgeReach, r.fieldJumps[b][a].at(p)) })
	r.addPass(edges, func(p at, n int) { r.edge(a, b, p, n) })
}

func (r *room) unpack(p at, n int) {
	cells, next := r.input(p, n), r.registers.in.ahead(p.moved(1, 1))
	if r.grid == nil {
		r.path.Unpack(n, r.Gas, &cells, r.flows.at(p), r.magnetic.at(p), r.field.at(p), next)
	} else {
		x, yz := r.grid.factors(p, onCells)
		r.path.CurvedUnpack(n, r.Gas, r.dims, &cells, x, *yz, r.flows.at(p), r.magnetic.at(p), r.field.at(p), next)
	}
	r.anchorCells(p, n)
}

func (r *room) prepare(p at, n int) {
	r.path.Prepare(n, r.Gas, r.dims, r.flows.at(p), r.magnetic.at(p), r.points.at(p))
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
	below := p.moved(axis, -1)
	flows, b := [2]row.Row[ct5flux.Flow]{r.flows.at(below), r.flows.at(p)}, [2]row.Row[vec.V]{r.magnetic.at(below), r.magnetic.at(p)}
	if r.grid == nil {
		r.path.Drive(n, axis, &flows, &b, r.drives[axis].at(p))
	} else {
		x, yz := r.grid.factors(p, across(axis))
		wx, wyz := r.grid.weights(p, axis)
		r.path.CurvedDrive(n, r.dims, axis, &flows, &b, x, *yz, wx, *wyz, r.drives[axis].at(p))
	}
}

func (r *room) edge(a, b int, p at, n int) {
	var cells [4]row.Row[ct5flux.Point]
	var jumps [4]row.Row[float64]
	for i := range 2 {
		r.points.line(cells[2*i:][:2], p.moved(b, i-1), a, -1)
	}
	r.fieldJumps[a][b].line(jumps[:2], p, b, -1)
	r.fieldJumps[b][a].line(jumps[2:], p, a, -1)
	var driveA, driveB [6]row.Row[float64]
	partLine(driveA[:], &r.drives[a], b-1, p, b, -3)
	partLine(driveB[:], &r.drives[b], a, p, a, -3)
	if r.grid == nil {
		r.path.Resistance(n, a, b, r.over, &cells, &jumps, &driveA, &driveB, r.edges[3-a-b].at(p))
	} else {
		x, yz := r.grid.factors(p, across(a)|across(b))
		r.path.CurvedResistance(n, a, b, x, *yz, r.grid.polarAt(p, b).ToFace, &cells, &jumps, &driveA, &driveB, r.edges[3-a-b].at(p))
	}
	r.anchorEdges(p, n)
}

func (r *room) pair(axis int, p at, n int) {
	r.path.LongPairs(n, r.Gas, axis, r.points.at(p), r.points.at(p.moved(axis, 2)), r.points.at(p.moved(axis, 3)), r.pairs[axis].at(p), r.registers.wantedAfterPairs(axis).ahead(p))
}

// faceRow is what the kernels of a row of faces read, and the faces.
type faceRow struct {
	at
	axis, n     int
	left, right row.Row[ct5flux.Point]
	pairs       [3]row.Row[ct5flux.Pairs]
	shares      [2]row.Row[float64]
	faces       row.Row[ct5flux.Face]
}

func (r *room) face(axis int, p at, n int) {
	f := faceRow{at: p, axis: axis, n: n, left: r.points.at(p.moved(axis, -1)), right: r.points.at(p), faces: r.faces[axis].at(p)}
	r.pairs[axis].line(f.pairs[:], p, axis, -3)
	r.shares.line(f.shares[:], p, axis, -1)
	r.gasFlux(&f)
	if r.plan.Shares != nil {
		r.limit(&f)
	}
	if len(r.tracers) > 0 {
		r.tracerFluxes(&f)
	}
	r.resist(&f)
}

func (r *room) gasFlux(f *faceRow) {
	var cells [4]row.Row[ct5flux.Point]
	r.points.line(cells[:], f.at, f.axis, -2)
	next := r.registers.wantedAfterFaces(f.axis).ahead(f.at)
	if r.grid == nil {
		r.path.GasFace(f.n, r.Gas, f.axis, f.left, f.right, &f.pairs, r.gasJumps, &f.shares, f.faces, next)
		r.path.ShockFace(f.n, r.Gas, f.axis, &cells, &f.shares, f.faces)
		return
	}
	wx, wyz := r.grid.weights(f.at, f.axis)
	r.path.CurvedGasFace(f.n, r.Gas, f.axis, wx, *wyz, f.left, f.right, &f.pairs, r.gasJumps, &f.shares, f.faces, next)
	r.path.CurvedShockFace(f.n, r.Gas, f.axis, wx, *wyz, &cells, &f.shares, f.faces)
	if r.hasRadius && f.axis == 0 {
		r.path.ConductHeat(f.n, wx, &cells, &f.shares, f.faces)
	}
}

func (r *room) limit(f *faceRow) {
	asked := [2]row.Row[float64]{r.scalars[0], r.scalars[1]}
	r.gather(asked[0].Values(0, f.n), r.plan.Shares, 0, f.moved(f.axis, -1))
	r.gather(asked[1].Values(0, f.n), r.plan.Shares, 0, f.at)
	if r.grid == nil {
		r.path.Limit(f.n, f.axis, f.left, f.right, &asked, f.faces)
	} else {
		wx, wyz := r.grid.weights(f.at, f.axis)
		r.path.CurvedLimit(f.n, f.axis, wx, *wyz, f.left, f.right, &asked, f.faces)
	}
}

func (r *room) resist(f *faceRow) {
	var edges [12]row.Row[ct5flux.Edge]
	jumps, q := r.absentJumps, r.drives[f.axis].at(f.at)
	for i, tangent := range ct5flux.Tangents(f.axis) {
		if tangent < r.dims {
			r.edges[3-f.axis-tangent].line(edges[6*i:][:6], f.at, tangent, -2)
		}
	}
	if r.grid == nil {
		r.path.Resist(f.n, r.dims, f.axis, 1/r.over[f.axis], f.left, f.right, &edges, jumps, q, f.faces)
	} else {
		x, yz := r.grid.factors(f.at, across(f.axis))
		r.path.CurvedResist(f.n, r.dims, f.axis, x, *yz, r.grid.polarAt(f.at, 1).ToCell, f.left, f.right, &edges, jumps, q, f.faces)
	}
}

// partialLine returns the field around a row along an axis, after the operators of the axes that come before it.
func (r *room) partialLine(axis int, p at) (line [len(ct5flux.Line{})]row.Row[ct5flux.Partial]) {
	if before := (axis + r.dims - 1) % r.dims; before == 0 {
		partLine(line[:], &r.field, 0, p, axis, -reach)
	} else {
		r.partials[before].line(line[:], p, axis, -reach)
	}
	return line
}

func (r *room) applyAcross(axis int, p at, n int) {
	line := r.partialLine(axis, p)
	if r.grid == nil {
		r.path.Across(n, r.dims, axis, r.over[axis], &line, r.partials[axis].at(p))
	} else if operators := r.grid.polarAt(p, axis).Operators; operators != nil {
		r.path.PolarAcross(n, *operators, &line, r.partials[axis].at(p))
	} else {
		r.path.CurvedAcross(n, r.dims, axis, &line, r.partials[axis].at(p))
	}
}

func (r *room) finish(p at, n int) {
	line := r.partialLine(0, p)
	var faces [6]row.Row[ct5flux.Face]
	for axis := range r.dims {
		r.faces[axis].line(faces[2*axis:][:2], p, axis, 0)
	}
	if r.grid == nil {
		r.path.Maxwell(n, r.dims, r.over[0], &line, r.points.at(p), r.rate)
		r.path.AddFaces(n, r.dims, r.over, &faces, r.rate)
	} else {
		x, yz := r.grid.factors(p, onCells)
		r.path.CurvedMaxwell(n, r.dims, x, *yz, &line, r.points.at(p), r.rate)
		r.path.CurvedAddFaces(n, r.dims, x, *yz, &faces, r.rate)
		if r.hasRadius {
			var cells [3]row.Row[ct5flux.Point]
			r.points.line(cells[:], p, 0, -1)
			r.path.AddHoopTension(n, x, *yz, &cells, r.shares.at(p), r.rate)
		}
	}
	r.handOn(p, n)
}

// countEntropy counts the production in the row that is handed on, and each cell's
// net outflow of entropy. That is a difference of fluxes, so the sum over the mesh
// leaves what passes its open sides.
func (r *room) countEntropy(first [3]int, n int, rate row.Row[ct5flux.Rate]) {
	r.AddProduction(first, n, r.plan, row.Part[float64](rate, ct5flux.RateProduction))
	if r.IsClosed() && !r.plan.Observe {
		return
	}
	change, outflow := r.scalars[0], r.scalars[1]
	r.path.EntropyChange(n, r.points.at(r.handed), rate, change, outflow)
	if !r.IsClosed() {
		r.Integrate(scheme.SumOutflow, first, n, outflow)
	}
	if r.plan.Observe {
		r.AddEntropyChange(first, n, change)
	}
}
