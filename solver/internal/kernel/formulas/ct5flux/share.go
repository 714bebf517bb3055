package ct5flux

import "math"

// Cross is a cell, then its neighbours below and above along each axis.
type Cross = [7]*Point

// Sensor holds the ramps over the range of ln p in a Cross, and over its second difference.
type Sensor struct{ Range, Bend Ramp }

// Ramp holds the two ends of a ramp.
type Ramp struct{ From, To float64 }

func (r Ramp) at(x float64) float64 { return ramp(x, r.From, r.To) }

// Steepness starts a cell's share with how abruptly the pressure changes there. That is zero in smooth flow.
//
//kernel:rows dims=1..3
func Steepness(dims int, sensor Sensor, cells Cross, share *float64) {
	lowest, highest := rangeOfLnP(dims, cells)
	bend := 0.0
	for axis := range dims {
		bend = max(bend, math.Abs(cells[1+2*axis].LnP+cells[2+2*axis].LnP-2*cells[0].LnP))
	}
	*share = max(sensor.Range.at(highest-lowest), sensor.Bend.at(bend))
}

func rangeOfLnP(dims int, cells Cross) (lowest, highest float64) {
	lowest, highest = cells[0].LnP, cells[0].LnP
	for i := range 2 * dims {
		lowest, highest = min(lowest, cells[1+i].LnP), max(highest, cells[1+i].LnP)
	}
	return lowest, highest
}

// Sense turns the Steepness into the share of the shockFlux that a cell asks for. The share damps the ringing
// behind strong shocks. Every ramp is gentle: a steep one makes a shock magnify round-off at the default step.
//
//kernel:rows dims=1..3 sparse
func Sense(dims int, sensor Sensor, cells Cross, share *float64) {
	centre := cells[0]
	closing, gain, slope := 0.0, 0.0, 1e-300
	// The speed of the waves is a mean over the axes, in which one without motion has no weight.
	weights, speeds := 0.0, 1e-300
	for axis := range dims {
		below, above := cells[1+2*axis], cells[2+2*axis]
		approach := below.V[axis] - above.V[axis]
		closing, weights, speeds = closing+approach, weights+math.Abs(approach), speeds+float64(math.Abs(approach)*centre.Speed[axis])
		gain += float64(below.Rho*below.U[axis]) - float64(above.Rho*above.U[axis])
		rise := float64(above.Rho*above.Lorentz) - float64(below.Rho*below.Lorentz)
		slope += float64(rise * rise)
	}
	// A front moves at |∂D/∂t| / |∇D|. Near the speed of light it hardly rings,
	// and the thin shell behind it needs all the resolution that it can get.
	slowness := ramp(math.Abs(gain)/math.Sqrt(slope), 0.9, 0.7)
	// Where a very fast stream enters a shock, v has hardly changed yet, and cannot tell of it.
	_, highest := rangeOfLnP(dims, cells)
	entering := ramp(centre.Lorentz, 8, 20) * sensor.Range.at(highest-centre.LnP)
	if *share > 0 {
		*share = max(*share*slowness*ramp(closing*(weights/speeds), 0, 0.1), entering)
	}
}

func faceShare(cells [2]*float64) float64 { return max(*cells[0], *cells[1]) }

// ramp is 0 up to from, and 1 beyond to.
func ramp(x, from, to float64) float64 { return min(1, max(0, (x-from)*(1/(to-from)))) }
