package ct5flux

import (
	"math"

	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/internal/kernel"
)

// The kernels of curved and stretched grids. They work in cell indices, and their
// faces hold whole fluxes, not fluxes per area. Each takes the metric in two parts:
// x for each cell of the row, and yz for all of them.

// CurvedUnpack is Unpack. It weighs the field for its curls and its divergence.
//
//kernel:rows gas.Law=0..1 dims=1..3
func CurvedUnpack(gas physics.Gas, dims int, input Input, x *metric.Factors, yz metric.Factors, point *Point, field *Field, _ *kernel.Ahead) {
	unpack(gas, input, point)
	g, e := x.Times(yz), point.electric()
	field.E, field.B = e.Each(g.H), point.B.Each(g.HB)
	for axis := range dims {
		field.Flux[axis] = e[axis] * g.Area[axis]
	}
}

// own returns the weights of a face's own axis.
func own(axis int, x *metric.Weights, yz metric.Weights) metric.Weights {
	if axis == 0 {
		return *x
	}
	return yz
}

// CurvedDrive is Drive, where the two cells weigh B differently. It weighs Q for the curl on the edges.
//
//kernel:rows dims=1..3 axis=0..2 where=axis<dims
func CurvedDrive(dims, axis int, l, r *Point, x *metric.Factors, yz metric.Factors, wx *metric.Weights, wyz metric.Weights, q *Tangential) {
	whole := drive(l, r).Plus(own(axis, wx, wyz).Skew.Each(l.thetaH().Plus(r.thetaH())))
	for i, k := range Tangents(axis) {
		if q[i] = whole[k]; k < dims {
			q[i] *= x.Times(yz).HB[k]
		}
	}
}

// CurvedResistance is Resistance. Its J along b has factors, which differ from 1 beside a pole.
//
//kernel:rows a=0..1 b=1..2 where=a<b
func CurvedResistance(a, b int, x *metric.Factors, yz metric.Factors, alongB [6]float64, cells [4]*Point, jumps [4]*float64, driveA, driveB [6]*float64, edge *Edge) {
	h := x.Times(yz).H
	if a == 0 && b == 1 {
		// Beyond the centre of a sphere |r| falls along the row, so its jumps count backwards.
		outwards := [2]float64{*jumps[0], *jumps[1]}
		if h[b] < 0 {
			outwards = [2]float64{-*jumps[0], -*jumps[1]}
		}
		jumps[0], jumps[1], h[1], h[2] = &outwards[0], &outwards[1], math.Abs(h[1]), math.Abs(h[2])
	}
	bracket := interpolateWeighted(alongB, driveA) - interpolate(driveB)
	edge.Z = h[3-a-b] * edgeField(a, b, cells, jumps, bracket, 0.25/max(h[a], h[b]))
	edge.Production = edge.Z * bracket
}

// CurvedGasFace is GasFace. Its flux lacks the other axes' factors of the area.
//
//kernel:rows gas.Law=0..1 axis=0..2
func CurvedGasFace(gas physics.Gas, axis int, wx *metric.Weights, wyz metric.Weights, l, r *Point, pairs [3]*Pairs, jumps *Profile, shares [2]*float64, face *Face, _ *kernel.Ahead) {
	w := own(axis, wx, wyz)
	// Each pair is first added to its mirror image, so that both round alike.
	far := farFluxes(pairs)
	two := far[0].times(w.Pair[1]).rounded().plus(far[1].times(w.Pair[2]).rounded())
	three := far[2].times(w.Pair[3]).rounded().plus(far[4].times(w.Pair[5]).rounded()).plusTimes(w.Pair[4], far[3])
	central := two.plus(three).plus(twoPointFlux(gas, axis, w.Pair[0], l, r))
	dissipate(gas, axis, central, w.Area, l, r, jumps, shares, face)
}

// CurvedShockFace is ShockFace.
//
//kernel:rows gas.Law=0..1 axis=0..2 sparse
func CurvedShockFace(gas physics.Gas, axis int, wx *metric.Weights, wyz metric.Weights, cells [4]*Point, shares [2]*float64, face *Face) {
	w, ofField := own(axis, wx, wyz), 1.0
	if axis == 1 && w.Turn > 0 { // there even a uniform field bends
		ofField = straightness(cells[1], cells[2])
	}
	shockFace(gas, axis, w.Area, ofField, cells, shares, face)
}

// CentreFace takes the Surplus out of the central flux through the centre of a sphere, and so leaves
// it to the dissipation. Any other face across r keeps its bits.
//
//kernel:rows gas.Law=0..1 sparse
func CentreFace(gas physics.Gas, w *metric.Weights, l, r *Point, face *Face) {
	if flux := twoPointFlux(gas, 0, w.Surplus, l, r); w.Surplus > 0 {
		face.Gas = face.Gas.plusTimes(-1, flux)
	}
}

// CurvedLimit is Limit. Its first-order flux too has the Surplus in its dissipation only.
//
//kernel:rows axis=0..2 sparse
func CurvedLimit(axis int, wx *metric.Weights, wyz metric.Weights, l, r *Point, shares [2]*float64, face *Face) {
	share, limited := faceShare(shares), *face
	limit(axis, own(axis, wx, wyz).Area, l, r, shares, &limited)
	if axis == 0 {
		if both := l.side().split(axis, 0).plus(r.side().split(axis, 0)); wx.Surplus > 0 {
			limited.Gas = limited.Gas.plusTimes(-0.5*share*wx.Surplus, both)
		}
	}
	if share > 0 {
		face.Gas = limited.Gas
	}
}

// CurvedResist is Resist. It completes the area of the gas's flux. Its J along y has factors too.
//
//kernel:rows dims=1..3 axis=0..2 where=axis<dims
func CurvedResist(dims, axis int, x *metric.Factors, yz metric.Factors, alongY [6]float64, l, r *Point, edges [12]*Edge, jumps [2]*float64, q *Tangential, face *Face) {
	g := x.Times(yz)
	face.Gas, face.Production = face.Gas.times(g.Across[axis]), face.Production*g.Across[axis]
	resist(dims, axis, 1, g, alongY, l, r, edges, jumps, q, face)
}

// storePartial stores only what is needed later.
func storePartial(dims, axis int, p Partial, result *Partial) {
	result.E, result.DivE = p.E, p.DivE
	for k := range 3 {
		if k > 0 || axis+1 < dims {
			result.B[k] = p.B[k]
		}
		if hasCurl(axis, k) {
			result.CurlE[k], result.CurlB[k] = p.CurlE[k], p.CurlB[k]
		}
	}
}

// CurvedAcross applies the operators of y or z.
//
//kernel:rows dims=2..3 axis=1..2 poles=0..1 where=axis<dims
func CurvedAcross(dims, axis, poles int, cells [len(Line{})]*Partial, result *Partial) {
	p := along(true, poles > 0, dims, axis, 1, cells)
	storePartial(dims, axis, p, result)
	if result.Flux[0] = p.Flux[0]; axis+1 < dims {
		result.Flux[2] = p.Flux[2]
	}
}

// CurvedFinish is Finish. It adds the pressure on the cell's slanting sides, and
// the centrifugal terms, which do no work.
//
//kernel:rows dims=1..3 poles=0..1 adjacent=cells
func CurvedFinish(dims, poles int, x *metric.Factors, yz metric.Factors, cells [len(Line{})]*Partial, point *Point, faces [6]*Face, rate *Rate) {
	d, g := along(true, poles > 0, dims, 0, 1, cells).Derivatives, x.Times(yz)
	over := 1 / g.Volume
	maxwellTerms(Derivatives{d.CurlE.Each(g.HB).Times(over), d.CurlB.Each(g.H).Times(over), d.DivE * over}, point, rate)
	for axis := range dims {
		rate.Change[physics.Momentum+axis] += point.P * over * g.Bulge[axis]
	}
	for k, pair := range metric.Bends() {
		AddTurn(pair, g.Bend[k], point, rate)
	}
	addFaces(dims, physics.Vec3{over, over, over}, g.HB, faces, rate)
}

// AddTurn adds the centrifugal terms of one of metric.Bends.
func AddTurn(pair [2]int, bend float64, point *Point, rate *Rate) {
	turn := bend * point.Enthalpy * point.U[pair[0]]
	rate.Change[physics.Momentum+pair[1]] += turn * point.U[pair[0]]
	rate.Change[physics.Momentum+pair[0]] -= turn * point.U[pair[1]]
}
