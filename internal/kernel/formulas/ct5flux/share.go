package ct5flux

import "math"

// Cross is a cell, then its neighbours below and above along each axis.
type Cross = [7]*Point

// Sense gives the share of the first-order flux that a cell asks for. The share
// damps the ringing behind strong shocks, and is zero in smooth flow. Every ramp
// is gentle: a steep one makes a shock magnify round-off at the default step.
//
//kernel:rows dims=1..3
func Sense(dims int, cells Cross, share *float64) {
	centre := cells[0]
	highest, lowest, speed := centre.LnP, centre.LnP, centre.Speed[0]
	bend, closing, gain, slope := 0.0, 0.0, 0.0, 1e-300
	for axis := range dims {
		below, above := cells[1+2*axis], cells[2+2*axis]
		highest, lowest = max(highest, below.LnP, above.LnP), min(lowest, below.LnP, above.LnP)
		bend = max(bend, math.Abs(below.LnP+above.LnP-2*centre.LnP))
		closing += below.V[axis] - above.V[axis]
		gain += float64(below.Rho*below.U[axis]) - float64(above.Rho*above.U[axis])
		rise := float64(above.Rho*above.Lorentz) - float64(below.Rho*below.Lorentz)
		slope += float64(rise * rise)
		if axis > 0 {
			speed = max(speed, centre.Speed[axis])
		}
	}
	strength := max(ramp(highest-lowest, 1.3, 3.6), ramp(bend, 0.5, 3))
	// A front moves at |∂D/∂t| / |∇D|. Near the speed of light it hardly rings,
	// and the thin shell behind it needs all the resolution that it can get.
	slowness := ramp(math.Abs(gain)/math.Sqrt(slope), 0.9, 0.7)
	*share = strength * slowness * ramp(closing/speed, 0, 0.1)
}

// ramp is 0 up to from, and 1 beyond to.
func ramp(x, from, to float64) float64 { return min(1, max(0, (x-from)*(1/(to-from)))) }
