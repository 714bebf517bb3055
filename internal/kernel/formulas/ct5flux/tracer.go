package ct5flux

import (
	"math"

	"rmhd/internal/kernel"
	"rmhd/internal/kernel/formulas/stage"
	"rmhd/internal/metric"
	"rmhd/internal/vec"
)

// A tracer Y rides on the flux of mass. The cells hold D Y.

// Range holds the least and the greatest value that a tracer may take.
type Range struct{ Low, High float64 }

// Concentrate gives Y.
//
//kernel:rows
func Concentrate(mass, held, y *float64) { *y = *held / *mass }

// TracerFace gives a tracer's flux through the face between the middle two of six cells.
//
//kernel:rows axis=0..2
func TracerFace(axis int, within Range, y [6]*float64, l, r *Point, pairs [3]*Pairs, shares [2]*float64, face *Face, flux *float64, _ [2]*kernel.Soon) {
	*flux = tracerFlux(within, y, rideOf(axis, metric.FlatWeights(), l, r, pairs, shares, face))
}

// CurvedTracerFace is TracerFace.
//
//kernel:rows axis=0..2
func CurvedTracerFace(axis int, wx *metric.Weights, wyz metric.Weights, within Range, y [6]*float64, l, r *Point, pairs [3]*Pairs,
	shares [2]*float64, face *Face, flux *float64, _ [2]*kernel.Soon,
) {
	*flux = tracerFlux(within, y, rideOf(axis, own(axis, wx, wyz), l, r, pairs, shares, face))
}

func tracerFlux(within Range, y [6]*float64, ride faceRide) float64 {
	var up [5]float64 // from far upwind to downwind
	for i := range up {
		if up[i] = *y[5-i]; ride.Mass > 0 {
			up[i] = *y[i]
		}
	}
	a, b, c, e := up[1]-up[0], up[2]-up[1], up[3]-up[2], up[4]-up[3]
	smooth := -2.0/30*a + 11.0/30*b + 24.0/30*c - 3.0/30*e
	sum := ride.Mass * (up[2] + 0.5*bounded(smooth, b, c, minmod(b-a, c-b), minmod(c-b, e-c)))

	// That is of fifth order if the flux of mass is uniform. The long pairs add what its changes bring.
	left, right := *y[2], *y[3]
	for k, rise := range [5]float64{*y[1] - left, *y[4] - right, *y[0] - left, (*y[1] - left) + (*y[4] - right), *y[5] - right} {
		sum += ride.Far[k] * rise
	}

	// Neither cell may give more than its share of what lies between it and either bound.
	low, high := min(within.Low, left, right), max(within.High, left, right)
	least := max(ride.Mass*low-ride.FromRight*(right-low), ride.Mass*high-ride.FromLeft*(high-left))
	most := min(ride.Mass*low+ride.FromLeft*(left-low), ride.Mass*high+ride.FromRight*(high-right))
	return min(max(sum, least), most)
}

// faceRide is what a tracer needs of a face.
type faceRide struct {
	Mass float64
	// Far holds, for each long pair, half of what its flux of mass adds beyond its part of Mass.
	Far [5]float64
	// FromLeft and FromRight are the most mass whose tracer may leave each cell through the face.
	FromLeft, FromRight float64
}

func rideOf(axis int, w metric.Weights, l, r *Point, pairs [3]*Pairs, shares [2]*float64, face *Face) (ride faceRide) {
	ride.Mass = face.Gas.Mass
	half, alpha := 0.5*(1-max(*shares[0], *shares[1])), metric.FlatWeights().Pair
	for k, flux := range farFluxes(pairs) {
		ride.Far[k] = half * (w.Pair[1+k]*flux.Mass - alpha[1+k]*ride.Mass)
	}
	// Twice the outflow leaves a profile room to rise, and the rest keeps the order where the flow turns.
	spare := math.Abs(ride.Mass) + 0.2*w.Area*halfSpeed(axis, l, r)*min(l.Rho*l.Lorentz, r.Rho*r.Lorentz)
	ride.FromLeft, ride.FromRight = spare+ride.Mass, spare-ride.Mass
	return ride
}

// AdvanceTracer takes the Runge-Kutta stage of D Y, given its fluxes below and above
// the cell along each axis, and its values in the stage's three inputs.
//
//kernel:rows dims=1..3
func AdvanceTracer(dims int, mix stage.Mix, over vec.V, fluxes [6]*float64, inputs [3]*float64, out *float64) {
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
