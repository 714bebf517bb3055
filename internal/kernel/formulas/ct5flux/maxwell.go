package ct5flux

import (
	"rmhd/internal/vec"
	"rmhd/physics"
)

// The derivatives of the field are products of one operator for each axis. They
// are applied along z, then y, then x.

// Derivatives are curl E, curl B and div E.
type Derivatives struct {
	CurlE, CurlB vec.V
	DivE         float64
}

// Partial is the field after the operators of some axes: smoothed along all of
// them, and the terms of its derivatives along one, smoothed along the others.
type Partial struct {
	Field
	Derivatives
}

// along applies the operators of an axis to a line of cells. The later active axes have had theirs.
func along(dims, axis int, over float64, cells [len(Line{})]*Partial) (p Partial) {
	var slope Field
	for k := range 3 {
		var e, b, curlE, curlB Line
		for i, cell := range cells {
			e[i], b[i], curlE[i], curlB[i] = cell.E[k], cell.B[k], cell.CurlE[k], cell.CurlB[k]
		}
		p.E[k], p.B[k], slope.E[k], slope.B[k] = e.Smooth(), b.Smooth(), e.Slope(over), b.Slope(over)
		if hasCurl(dims, axis+1, k) {
			p.CurlE[k], p.CurlB[k] = curlE.Smooth(), curlB.Smooth()
		}
	}
	var divE Line
	for i, cell := range cells {
		divE[i] = cell.DivE
	}
	if p.DivE = slope.E[axis]; axis+1 < dims {
		p.DivE += divE.Smooth()
	}
	var normal vec.V
	normal[axis] = 1
	p.CurlE, p.CurlB = p.CurlE.PlusCross(normal, slope.E), p.CurlB.PlusCross(normal, slope.B)
	return p
}

// hasCurl reports whether the active axes from first on add to a component of a curl.
func hasCurl(dims, first, component int) bool {
	return dims-first > 1 || dims-first == 1 && component != first
}

// Across applies the operators of y or z, and stores only what is needed later.
//
//kernel:rows dims=2..3 axis=1..2 where=axis<dims
func Across(dims, axis int, over float64, cells [len(Line{})]*Partial, result *Partial) {
	p := along(dims, axis, over, cells)
	result.E, result.DivE = p.E, p.DivE
	for k := range 3 {
		if k > 0 || axis > 1 {
			result.B[k] = p.B[k]
		}
		if hasCurl(dims, axis, k) {
			result.CurlE[k], result.CurlB[k] = p.CurlE[k], p.CurlB[k]
		}
	}
}

// Rate is dU/dt, and the entropy that the dissipation removes per volume and time.
type Rate struct {
	Change     physics.State
	Production float64
}

// RateProduction is the place of the production in a row of Rate.
const RateProduction = len(physics.State{})

// Maxwell applies the operators of x, and starts a rate with the Maxwell terms.
//
//kernel:rows dims=1..3
func Maxwell(dims int, over float64, cells [len(Line{})]*Partial, field *Field, rate *Rate) {
	d := along(dims, 0, over, cells).Derivatives
	force := field.E.Times(d.DivE).PlusCross(d.CurlB, field.B).PlusCross(d.CurlE, field.E)
	for k := range 3 {
		rate.Change[physics.Momentum+k], rate.Change[physics.Field+k] = force[k], -d.CurlE[k]
	}
	rate.Change[physics.Energy] = vec.PlusDot(field.E.Dot(d.CurlB), field.B.Times(-1), d.CurlE)
}

// AddFaces completes a rate with the faces below and above the cell along each axis.
//
//kernel:rows dims=1..3
func AddFaces(dims int, over [3]float64, faces [6]*Face, rate *Rate) {
	dU := &rate.Change
	dU[physics.Mass], rate.Production = 0, 0
	for axis := range dims {
		lower, upper := faces[2*axis], faces[2*axis+1]
		dU[physics.Mass] += over[axis] * (lower.Gas.Mass - upper.Gas.Mass)
		dU[physics.Energy] += over[axis] * (lower.Gas.Energy - upper.Gas.Energy)
		for k := range 3 {
			dU[physics.Momentum+k] += over[axis] * (lower.Gas.Momentum[k] - upper.Gas.Momentum[k])
			if k != axis {
				dU[physics.Field+k] += over[axis] * (lower.B[k] - upper.B[k])
			}
		}
		rate.Production += 0.5 * over[axis] * (lower.Production + upper.Production)
	}
}

// EntropyChange gives W·dU/dt, and what is left of it without the production: the
// entropy that flows in through the cell's faces.
//
//kernel:rows
func EntropyChange(point *Point, rate *Rate, change, outflow *float64) {
	w := point.gasVariables()
	*change = w.Mass*rate.Change[physics.Mass] + w.Energy*rate.Change[physics.Energy]
	for k := range 3 {
		*change += w.Momentum[k]*rate.Change[physics.Momentum+k] + point.ThetaH[k]*rate.Change[physics.Field+k]
	}
	*outflow = -(*change + rate.Production)
}
