package ct5flux

import "math"

// Cross is a cell, then its neighbours below and above along each axis.
type Cross = [7]*Point

// Suspect makes a cell's share positive if Sense may find one there. That spares smooth flow the divisions.
//
//kernel:rows dims=1..3
func Suspect(dims int, cells Cross, share *float64) {
	kinetic, elastic := kink(dims, cells)
	*share = max(0, rangeOfLnP(dims, cells)-weakShock, kinetic-weakKink*weakKink*elastic)
}

// Sense gives a suspect cell the share of the shockFlux that it asks for: docs/method.md, "The shock sensor".
//
//kernel:rows dims=1..3 sparse
func Sense(dims int, cells Cross, share *float64) {
	kinetic, elastic := kink(dims, cells)
	ofShock := strength(dims, cells) * slowness(dims, cells) * closing(dims, cells)
	if *share > 0 {
		*share = max(min(ofShock, 1), ramp(math.Sqrt(kinetic/elastic), weakKink, strongKink))
	}
}

// strength rises steeply at first, since shocks of middling strength ring most. It goes on beyond 1, to outweigh a low slowness.
func strength(dims int, cells Cross) float64 {
	x := max(0, rangeOfLnP(dims, cells)-weakShock) * (1 / (strongShock - weakShock))
	return x * (1 + math.Abs(1-x))
}

func rangeOfLnP(dims int, cells Cross) float64 {
	lowest, highest := cells[0].LnP, cells[0].LnP
	for i := range 2 * dims {
		lowest, highest = min(lowest, cells[1+i].LnP), max(highest, cells[1+i].LnP)
	}
	return highest - lowest
}

// kink returns the squared Mach number of the largest second difference of v, as a fraction.
func kink(dims int, cells Cross) (kinetic, elastic float64) {
	c := cells[0]
	for axis := range dims {
		bend := cells[1+2*axis].V.Plus(cells[2+2*axis].V).PlusTimes(-2, c.V)
		kinetic = max(kinetic, bend.Dot(bend))
	}
	return kinetic * c.Enthalpy * c.Lorentz * c.Lorentz, c.P + c.magneticPressure()
}

// slowness is 1 less the speed of a front, |∂D/∂t| / |∇D|. Near the speed of light a front hardly rings,
// and the thin shell behind it needs all the resolution that it can get.
func slowness(dims int, cells Cross) float64 {
	gain, slope := 0.0, 1e-300
	for axis := range dims {
		below, above := cells[1+2*axis], cells[2+2*axis]
		gain += float64(below.Rho*below.U[axis]) - float64(above.Rho*above.U[axis])
		// Inside a shock that stops a fast stream, γ falls as ρ rises, and D alone would show no front.
		ofD, ofRho := float64(above.Rho*above.Lorentz)-float64(below.Rho*below.Lorentz), above.Rho-below.Rho
		slope += max(ofD*ofD, ofRho*ofRho)
	}
	return max(0, 1-math.Abs(gain)/math.Sqrt(slope))
}

// closing is 1 where opposite neighbours approach as in a shock, and 0 where they part.
func closing(dims int, cells Cross) float64 {
	// The speed of the waves is a mean over the axes, in which one without motion has no weight.
	sum, weights, speeds := 0.0, 0.0, 1e-300
	for axis := range dims {
		approach := cells[1+2*axis].V[axis] - cells[2+2*axis].V[axis]
		sum, weights, speeds = sum+approach, weights+math.Abs(approach), speeds+float64(math.Abs(approach)*cells[0].Speed[axis])
	}
	return ramp(sum*(weights/speeds), 0, fullClosing)
}

func faceShare(cells [2]*float64) float64 { return max(*cells[0], *cells[1]) }

// ramp is 0 up to from, and 1 beyond to.
func ramp(x, from, to float64) float64 { return min(1, max(0, (x-from)*(1/(to-from)))) }
