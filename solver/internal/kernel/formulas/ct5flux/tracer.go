package ct5flux

import (
	"math"

	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/internal/kernel"
	"rmhd/solver/internal/kernel/formulas/stage"
)

// A tracer Y rides on the flux of mass. The cells hold D Y.

// Range holds the least and the greatest value that a tracer may take.
type Range struct{ Low, High float64 }

// room returns how far a value lies inside the range.
func (within Range) room(y float64) float64 { return max(min(y-within.Low, within.High-y), 0) }

// Tracer is what the faces need of a tracer in a cell.
type Tracer struct {
	Y float64
	// Spare is twice the flux of it that the cell can give or take through a face that no mass passes, for each unit of room.
	Spare float64
}

// Concentrate gives the Tracer of a cell.
//
//kernel:rows dims=1..3
func Concentrate(dims int, within Range, mass, held *float64, point *Point, tracer *Tracer, _ *kernel.Soon) {
	y, speed := *held / *mass, point.Speed[0]
	// As in Flush, a tail must end before its numbers are subnormal.
	if math.Abs(y) < negligible*negligible*(within.High-within.Low) {
		y = 0
	}
	for axis := 1; axis < dims; axis++ {
		speed = min(speed, point.Speed[axis])
	}
	*tracer = Tracer{Y: y, Spare: 0.2 * speed * *mass}
}

// TracerFace gives a tracer's flux through the face between the middle two of six cells, and its extra part beyond the upwind flux.
//
//kernel:rows
func TracerFace(within Range, cells [6]*Tracer, pairs [3]*Pairs, shares [2]*float64, face *Face,
	flux, extra *float64, _ [2]*kernel.Soon,
) {
	*flux, *extra = tracerFlux(metric.FlatWeights(), within, cells, pairs, shares, face.Gas.Mass)
}

// CurvedTracerFace is TracerFace.
//
//kernel:rows axis=0..2
func CurvedTracerFace(axis int, wx *metric.Weights, wyz metric.Weights, within Range, cells [6]*Tracer, pairs [3]*Pairs,
	shares [2]*float64, face *Face, flux, extra *float64, _ [2]*kernel.Soon,
) {
	*flux, *extra = tracerFlux(own(axis, wx, wyz), within, cells, pairs, shares, face.Gas.Mass)
}

func tracerFlux(w metric.Weights, within Range, cells [6]*Tracer, pairs [3]*Pairs, shares [2]*float64, mass float64) (flux, extra float64) {
	var up [5]float64 // from far upwind to downwind
	for i := range up {
		if up[i] = cells[5-i].Y; mass > 0 {
			up[i] = cells[i].Y
		}
	}
	a, b, c, e := up[1]-up[0], up[2]-up[1], up[3]-up[2], up[4]-up[3]
	smooth, behind, here := -2.0/30*(b-a)+9.0/30*(c-b)+3.0/30*(e-c), minmod(b-a, c-b), minmod(c-b, e-c)
	rise := c - boundedLag(smooth, c, c-b, behind, here)
	// Twice the flux beyond the upwind one. The rise alone gives fifth order if the flux of mass is uniform.
	beyond := float64(unevenFlux(w, cells, pairs, mass)*(1-faceShare(shares))) + mass*rise

	// Neither cell may leave the range, but a smooth extremum at its end needs half its curvature as room.
	// The foot of an edge, whose curvature doubles within the stencil, gets none. The spare flux keeps the order where the flow turns.
	bend := max(0, math.Abs(minmod(behind, here))-0.5*max(math.Abs(b-a), math.Abs(c-b), math.Abs(e-c)))
	left, right := cells[2].Spare*(within.room(cells[2].Y)+bend), cells[3].Spare*(within.room(cells[3].Y)+bend)
	most := 2*math.Abs(mass)*(within.room(up[2])+bend) + float64(w.Area*min(left, right))
	extra = 0.5 * min(max(beyond, -most), most)
	return float64(mass*up[2]) + extra, extra
}

// unevenFlux returns twice the tracer that the long pairs carry beyond their parts of the face's flux of mass.
func unevenFlux(w metric.Weights, cells [6]*Tracer, pairs [3]*Pairs, mass float64) float64 {
	var far [5]float64
	for k, flux := range farFluxes(pairs) {
		far[k] = w.Pair[1+k]*flux.Mass - float64(metric.FlatWeights().Pair[1+k]*mass)
	}
	left, right := cells[2].Y, cells[3].Y
	below := float64((far[0]+far[3])*(cells[1].Y-left)) + far[2]*(cells[0].Y-left)
	above := float64((far[1]+far[3])*(cells[4].Y-right)) + far[4]*(cells[5].Y-right)
	return float64(below) + float64(above)
}

// AdvanceTracer takes the Runge-Kutta stage of D Y, given its fluxes below and above
// the cell along each axis, and its values in the stage's three inputs.
//
//kernel:rows dims=1..3
func AdvanceTracer(dims int, mix stage.Mix, over physics.Vec3, fluxes [6]*float64, inputs [3]*float64, out *float64) {
	rate := 0.0
	for axis := range dims {
		rate += over[axis] * (*fluxes[2*axis] - *fluxes[2*axis+1])
	}
	*out = mix.Apply(2, *inputs[0], *inputs[1], *inputs[2], rate)
}

// CurvedAdvanceTracer is AdvanceTracer.
//
//kernel:rows dims=1..3
func CurvedAdvanceTracer(dims int, mix stage.Mix, x *metric.Factors, yz metric.Factors, fluxes [6]*float64, inputs [3]*float64, out *float64) {
	g := x.Times(yz)
	AdvanceTracer(dims, mix, g.Across.Times(1/g.Volume), fluxes, inputs, out)
}
