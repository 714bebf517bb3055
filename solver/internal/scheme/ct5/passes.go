package ct5

import (
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// How far beyond a tile lie the edges that its faces interpolate, and the cells that the gas's fluxes read.
const edgeReach, gasReach = 2, 3

// layPasses lists the scheme, from the state to its rates.
func (r *room) layPasses() {
	r.addUnpack()
	r.addAcross(1)
	r.addAcross(2)
	for axis := range r.dims {
		r.addDrive(axis)
	}
	r.addPrepare()
	r.addConcentrate()
	r.addSense()
	r.addEdges(0, 2)
	r.addEdges(1, 2)
	r.addEdges(0, 1)
	r.addEdgeFields(0, 2)
	r.addEdgeFields(1, 2)
	r.addEdgeFields(0, 1)
	for axis := range r.dims {
		r.addPairs(axis)
		r.addFaceJumps(axis)
		r.addFaces(axis)
	}
	r.addFinish()
}

func (r *room) addUnpack() {
	s := r.addPass(everywhere(cells(reach)))
	point, field := r.points.own(s), r.field.own(s)
	s.early = r.earlyFor(ct5flux.Stack)
	s.run = func(p at, n int) {
		cells, next := r.input(p, n), r.registers.in.ahead(p.moved(1, 1))
		if r.grid == nil {
			r.path.Unpack(n, r.Gas, &cells, *point, *field, next)
		} else {
			x, yz := r.grid.factors(p, onCells)
			r.path.CurvedUnpack(n, r.Gas, r.dims, &cells, x, *yz, *point, *field, next)
		}
	}
}

func (r *room) addPrepare() {
	s := r.addPass(everywhere(cells(gasReach)))
	point := r.points.own(s)
	s.isBlind, s.early = true, r.earlyFor(gasStack(r.march.axis))
	s.run = func(_ at, n int) { r.path.Prepare(n, r.Gas, r.dims, *point) }
}

// cross is a row of cells and its neighbours along the active axes.
type cross = [len(ct5flux.Cross{})]row.Row[ct5flux.Point]

func (r *room) tapCross(s *pass, rows *cross) {
	r.points.tap(s, &rows[0], at{})
	for axis := range r.dims {
		r.points.tap(s, &rows[1+2*axis], at{}.moved(axis, -1))
		r.points.tap(s, &rows[2+2*axis], at{}.moved(axis, 1))
	}
}

func (r *room) addSense() {
	s := r.addPass(everywhere(cells(1)))
	cells, shares := new(cross), new([3]row.Row[float64])
	for axis := range r.dims {
		r.shares[axis].tap(s, &shares[axis], at{})
	}
	r.tapCross(s, cells)
	s.isBlind = true
	s.run = func(p at, n int) {
		r.sense(n, cells, shares)
		r.senseBeyondCentre(p, cells, shares[0])
	}
}

func (r *room) sense(n int, cells *cross, shares *[3]row.Row[float64]) {
	r.path.Suspect(n, r.dims, cells, shares)
	r.path.Sense(n, r.dims, cells, shares)
}

func (r *room) addFinish() {
	s := r.addPass([3]span{})
	line, done := new([len(ct5flux.Line{})]row.Row[ct5flux.Partial]), new(finished)
	point, rate := &done.around[0], &done.rate
	r.tapPartials(s, line[:], 0)
	var faces [6]row.Row[ct5flux.Face]
	var radial [3]row.Row[ct5flux.Point]
	var share row.Row[float64]
	for axis := range r.dims {
		r.faces[axis].line(s, faces[2*axis:][:2], axis, 0)
	}
	if r.hasRadius {
		r.points.line(s, radial[:], 0, -1)
		r.shares[0].tap(s, &share, at{})
	}
	rows, beside := r.tapBesideRadial(s)
	r.rates.tap(s, rate, at{})
	r.tapCross(s, &done.around)
	r.tapTracerFluxes(s)
	turns := r.tapWallTurns(s)
	s.run = func(p at, n int) {
		if r.grid == nil {
			r.path.Finish(n, r.dims, r.over, line, *point, &faces, *rate)
		} else {
			x, yz := r.grid.factors(p, onCells)
			r.path.CurvedFinish(n, r.dims, r.poles, x, *yz, line, *point, &faces, *rate)
			if r.hasRadius {
				r.path.AddHoopTension(n, rows, x, *yz, &radial, beside, share, *rate)
				r.turnAtWalls(p, n, turns, *rate)
			}
		}
		r.conclude(s, p, n, done)
	}
}
