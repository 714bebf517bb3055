package ct5flux

import "math"

// Cross is a cell, then its neighbours below and above along each axis.
type Cross = [7]*Point

// Sense gives the share of the shockFlux that a cell asks for. The share
// damps the ringing behind strong shocks, and is zero in smooth flow. Every ramp
// is gentle: a steep one makes a shock magnify round-off at the default step.
//
//kernel:rows dims=1..3
func Sense(dims int, cells Cross, share *float64) {
	centre := cells[0]
	highest, lowest := centre.LnP, centre.LnP
	bend, closing, gain, slope := 0.0, 0.0, 0.0, 1e-300
	// The speed of the waves is a mean over the axes, in which one without motion has no weight.
	weights, speeds := 0.0, 1e-300
	for axis := range dims {
		below, above := cells[1+2*axis], cells[2+2*axis]
		highest, lowest = max(highest, below.LnP, above.LnP), min(lowest, below.LnP, above.LnP)
		bend = max(bend, math.Abs(below.LnP+above.LnP-2*centre.LnP))
		approach := below.V[axis] - above.V[axis]
		closing, weights, speeds = closing+approach, weights+math.Abs(approach), speeds+float64(math.Abs(approach)*centre.Speed[axis])
		gain += float64(below.Rho*below.U[axis]) - float64(above.Rho*above.U[axis])
		rise := float64(above.Rho*above.Lorentz) - float64(below.Rho*below.Lorentz)
		slope += float64(rise * rise)
	}
	strength := max(steepness(highest-lowest), ramp(bend, 0.2, 2))
	// A front moves at |∂D/∂t| / |∇D|. Near the speed of light it hardly rings,
	// and the thin shell behind it needs all the resolution that it can get.
	slowness := ramp(math.Abs(gain)/math.Sqrt(slope), 0.9, 0.7)
	// Where a very fast stream enters a shock, v has hardly changed yet, and cannot tell of it.
	entering := ramp(centre.Lorentz, 8, 20) * steepness(highest-centre.LnP)
	*share = max(strength*slowness*ramp(closing*(weights/speeds), 0, 0.1), entering)
}

func faceShare(cells [2]*float64) float64 { return max(*cells[0], *cells[1]) }

func steepness(riseOfLnP float64) float64 { return ramp(riseOfLnP, 1.3, 3.6) }

// ramp is 0 up to from, and 1 beyond to.
func ramp(x, from, to float64) float64 { return min(1, max(0, (x-from)*(1/(to-from)))) }
