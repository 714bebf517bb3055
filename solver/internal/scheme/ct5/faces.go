package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// The passes of the fluxes through the faces across an axis.

func (r *room) addPairs(axis int) {
	s := r.addPass(along(axis, span{gasReach, 0}))
	var further [2]row.Row[ct5flux.Point]
	r.points.line(s, further[:], axis, 2)
	cell, pairs := r.points.own(s), r.pairs[axis].own(s)
	s.run = func(_ at, n int) {
		r.path.LongPairs(n, r.Gas, axis, *cell, further[0], further[1], *pairs, r.wishes.next())
	}
}

// faceRow is what the kernels of a row of faces read, and the faces.
type faceRow struct {
	at
	axis, n int
	// cells has two on each side.
	cells    [4]row.Row[ct5flux.Point]
	pairs    [3]row.Row[ct5flux.Pairs]
	shares   [2]row.Row[float64]
	gasJumps row.Row[ct5flux.Profile]
	edges    [12]row.Row[ct5flux.Edge]
	// Only the absent axes need these.
	fieldJumps [2]row.Row[float64]
	drives     row.Row[ct5flux.Tangential]
	tracers    []tracerFace
	faces      row.Row[ct5flux.Face]
}

func (r *room) addFaces(axis int) {
	s, f := r.addPass(along(axis, faces(0))), &faceRow{axis: axis}
	r.points.line(s, f.cells[:], axis, -2)
	r.pairs[axis].line(s, f.pairs[:], axis, -3)
	r.shares[axis].line(s, f.shares[:], axis, -1)
	r.gasJumps[axis].tap(s, &f.gasJumps, at{})
	r.faces[axis].tap(s, &f.faces, at{})
	for i, tangent := range ct5flux.Tangents(axis) {
		if tangent < r.dims {
			r.edges[3-axis-tangent].line(s, f.edges[6*i:][:6], tangent, -2)
		} else {
			r.fieldJumps[axis][tangent].tap(s, &f.fieldJumps[i], at{})
		}
	}
	if r.dims < 3 {
		r.drives[axis].tap(s, &f.drives, at{})
	}
	f.tracers = r.tapTracerFaces(s, axis)
	s.run = func(p at, n int) {
		f.at, f.n = p, n
		r.gasFlux(f)
		if r.Limited {
			r.limit(f)
		}
		if len(f.tracers) > 0 {
			r.tracerFluxes(f)
		}
		r.amendFaces(f)
		r.keepTies(f)
		r.creditSides(f)
		r.resist(f)
		r.gauge(f)
	}
}

func (r *room) gasFlux(f *faceRow) {
	next := r.wishes.next()
	if r.grid == nil {
		r.path.GasFace(f.n, r.Gas, f.axis, f.cells[1], f.cells[2], &f.pairs, f.gasJumps, &f.shares, f.faces, next)
		r.path.ShockFace(f.n, r.Gas, f.axis, &f.cells, &f.shares, f.faces)
		return
	}
	wx, wyz := r.grid.weights(f.at, f.axis)
	r.path.CurvedGasFace(f.n, r.Gas, f.axis, wx, *wyz, f.cells[1], f.cells[2], &f.pairs, f.gasJumps, &f.shares, f.faces, next)
	r.path.CurvedShockFace(f.n, r.Gas, f.axis, wx, *wyz, &f.cells, &f.shares, f.faces)
	if r.hasRadius && f.axis == 0 {
		r.path.ConductHeat(f.n, wx, &f.cells, &f.shares, f.faces)
	}
	if r.grid.holdsCentre && f.axis == 0 {
		r.path.CentreFace(f.n, r.Gas, wx, f.cells[1], f.cells[2], f.faces)
	}
}

func (r *room) limit(f *faceRow) {
	asked := [2]row.Row[float64]{r.scalars[0], r.scalars[1]}
	r.gather(asked[0].Values(0, f.n), r.Shares, 0, f.moved(f.axis, -1))
	r.gather(asked[1].Values(0, f.n), r.Shares, 0, f.at)
	if r.grid == nil {
		r.path.Limit(f.n, f.axis, f.cells[1], f.cells[2], &asked, f.faces)
	} else {
		wx, wyz := r.grid.weights(f.at, f.axis)
		r.path.CurvedLimit(f.n, f.axis, wx, *wyz, f.cells[1], f.cells[2], &asked, f.faces)
	}
}

func (r *room) resist(f *faceRow) {
	if r.grid == nil {
		r.path.Resist(f.n, r.dims, f.axis, 1/r.over[f.axis], f.cells[1], f.cells[2], &f.edges, &f.fieldJumps, f.drives, f.faces)
	} else {
		x, yz := r.grid.factors(f.at, across(f.axis))
		r.path.CurvedResist(f.n, r.dims, f.axis, x, *yz, r.grid.polarAt(f.at, 1).ToCell, f.cells[1], f.cells[2], &f.edges, &f.fieldJumps, f.drives, f.faces)
	}
}
