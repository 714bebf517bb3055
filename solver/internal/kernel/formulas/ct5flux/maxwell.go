package ct5flux

import (
	"rmhd/physics"
)

// The derivatives of the field are products of one operator for each axis. They
// are applied along y, then z, then x.

// Derivatives are curl E, curl B and div E.
type Derivatives struct {
	CurlE, CurlB physics.Vec3
	DivE         float64
}

// Partial is the field after the operators of some axes: smoothed along all of
// them, and the terms of its derivatives along one, smoothed along the others.
type Partial struct {
	Field
	Derivatives
}

// along applies the operators of an axis to a line of cells. A mesh that has a pole smooths only what Div B needs, for M would
// magnify the kink that the scale factors have there.
func along(curved, hasPole bool, dims, axis int, over float64, cells [len(Line{})]*Partial) (p Partial) {
	var slope Field
	done := (axis + dims - 1) % dims // the number of axes that have had theirs
	for k := range 3 {
		var e, b, flux, curlE, curlB Line
		for i, cell := range cells {
			e[i], b[i], flux[i], curlE[i], curlB[i] = cell.E[k], cell.B[k], cell.Flux[k], cell.CurlE[k], cell.CurlB[k]
		}
		// In 2D only the field within the plane has a divergence: E3 drives it, and it makes the current j3.
		inPlane, normal := !hasPole || dims == 3 || k < 2, !hasPole || dims == 3 || k == 2
		p.E[k], p.B[k], p.Flux[k] = e.smoothIf(normal), b.smoothIf(inPlane), flux.smoothIf(!hasPole)
		slope.E[k], slope.B[k], slope.Flux[k] = e.Slope(over), b.Slope(over), flux.Slope(over)
		if hasCurl(done, k) {
			p.CurlE[k], p.CurlB[k] = curlE.smoothIf(inPlane), curlB.smoothIf(normal)
		}
	}
	var divE Line
	for i, cell := range cells {
		divE[i] = cell.DivE
	}
	if p.DivE = slope.E[axis]; curved {
		p.DivE = slope.Flux[axis]
	}
	if done > 0 {
		p.DivE += divE.smoothIf(!hasPole)
	}
	var normal physics.Vec3
	normal[axis] = 1
	p.CurlE, p.CurlB = p.CurlE.PlusCross(normal, slope.E), p.CurlB.PlusCross(normal, slope.B)
	return p
}

func (a Line) smoothIf(wanted bool) float64 {
	if wanted {
		return a.Smooth()
	}
	return a[Reach]
}

// hasCurl reports whether the first so many axes in that order add to a component of a curl.
func hasCurl(done, component int) bool { return done > 1 || done == 1 && component != 1 }

// PartialStack is a Stack of places along an axis, with Reach more at each end.
type PartialStack = [Stack + 2*Reach]*Partial

func alongStack(dims, axis int, over float64, cells PartialStack, place int) Partial {
	var line [len(Line{})]*Partial
	for i := range line {
		line[i] = cells[place+i]
	}
	return along(false, false, dims, axis, over, line)
}

// AcrossY applies the operators of y to one component of E and B. It stores only what is needed later.
//
//kernel:rows dims=2..3 component=0..2
func AcrossY(dims, component int, over float64, cells PartialStack, results [Stack]*Partial) {
	for place, result := range results {
		p := alongStack(dims, 1, over, cells, place)
		if result.E[component] = p.E[component]; dims == 3 || component > 0 {
			result.B[component] = p.B[component]
		}
		if other := 2 - component; component == 1 {
			result.DivE = p.DivE
		} else {
			result.CurlE[other], result.CurlB[other] = p.CurlE[other], p.CurlB[other]
		}
	}
}

// PartsAcrossZ is the number of parts of AcrossZ.
const PartsAcrossZ = 6

// AcrossZ applies the operators of z. Each part reads only two fields, so the processor has few rows to fetch at once.
//
//kernel:rows part=0..5
func AcrossZ(part int, over float64, cells PartialStack, results [Stack]*Partial) {
	for place, result := range results {
		p := alongStack(3, 2, over, cells, place)
		if part == 0 {
			result.E[0], result.CurlE[1], result.CurlB[1] = p.E[0], p.CurlE[1], p.CurlB[1]
		}
		if part == 1 {
			result.E[1], result.CurlE[0] = p.E[1], p.CurlE[0]
		}
		if part == 2 {
			result.B[1], result.CurlB[0] = p.B[1], p.CurlB[0]
		}
		if part == 3 {
			result.E[2], result.DivE = p.E[2], p.DivE
		}
		if part == 4 {
			result.CurlE[2], result.CurlB[2] = p.CurlE[2], p.CurlB[2]
		}
		if part == 5 {
			result.B[2] = p.B[2]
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

// Finish applies the operators of x, and gives the rate: the Maxwell terms, and
// the fluxes through the faces below and above the cell along each axis.
//
//kernel:rows dims=1..3 adjacent=cells
func Finish(dims int, over [3]float64, cells [len(Line{})]*Partial, point *Point, faces [6]*Face, rate *Rate) {
	maxwellTerms(along(false, false, dims, 0, over[0], cells).Derivatives, point, rate)
	addFaces(dims, over, physics.Vec3{1, 1, 1}, faces, rate)
}

// maxwellTerms leave the entropy of the cell as it is, whatever the derivatives are.
func maxwellTerms(d Derivatives, point *Point, rate *Rate) {
	e, b := point.electric(), point.B
	force := e.Times(d.DivE).PlusCross(d.CurlB, b).PlusCross(d.CurlE, e)
	for k := range 3 {
		rate.Change[physics.Momentum+k], rate.Change[physics.Field+k] = force[k], -d.CurlE[k]
	}
	rate.Change[physics.Energy] = physics.PlusDot(e.Dot(d.CurlB), b.Times(-1), d.CurlE)
}

func addFaces(dims int, over, hB physics.Vec3, faces [6]*Face, rate *Rate) {
	dU := &rate.Change
	dU[physics.Mass], rate.Production = 0, 0
	for axis := range dims {
		lower, upper := faces[2*axis], faces[2*axis+1]
		dU[physics.Mass] += over[axis] * (lower.Gas.Mass - upper.Gas.Mass)
		dU[physics.Energy] += over[axis] * (lower.Gas.Energy - upper.Gas.Energy)
		for k := range 3 {
			dU[physics.Momentum+k] += over[axis] * (lower.Gas.Momentum[k] - upper.Gas.Momentum[k])
			if k != axis {
				dU[physics.Field+k] += over[axis] * hB[k] * (lower.B[k] - upper.B[k])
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
	w, thetaH := point.gasVariables(), point.thetaH()
	*change = w.Mass*rate.Change[physics.Mass] + w.Energy*rate.Change[physics.Energy]
	for k := range 3 {
		*change += w.Momentum[k]*rate.Change[physics.Momentum+k] + thetaH[k]*rate.Change[physics.Field+k]
	}
	*outflow = -(*change + rate.Production)
}
