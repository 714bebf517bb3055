package ct5flux

import "math"

// Cross is a cell, then its neighbours below and above along each axis.
type Cross = [7]*Point

// Suspect makes a cell's shares positive if Sense may find one there. That spares smooth flow the divisions.
//
//kernel:rows dims=1..3
func Suspect(dims int, cells Cross, shares [3]*float64) {
	kinetic := 0.0
	for axis := range dims {
		kinetic = max(kinetic, kink(axis, cells))
	}
	inertia, elastic := kinkScales(cells[0])
	for axis := range dims {
		*shares[axis] = max(0, rangeOfLnP(dims, cells)-weakShock, kinetic*inertia-weakKink*weakKink*elastic)
	}
}

// Sense gives a suspect cell the share of the shockFlux that it asks for along each axis: docs/method.md, "The shock sensor".
//
//kernel:rows dims=1..3 sparse
func Sense(dims int, cells Cross, shares [3]*float64) {
	inertia, elastic := kinkScales(cells[0])
	var ofKinks [3]float64
	for axis := range dims {
		ofKinks[axis] = ramp(math.Sqrt(kink(axis, cells)*(inertia/elastic)), weakKink, strongKink)
	}
	// A kink along a shock's front must not widen its foot there. That would be more of a kink, and grow into a spike.
	shock := strength(dims, cells) * closing(dims, cells)
	least := max(min(shock*slowness(dims, cells), 1), max(ofKinks[0], ofKinks[1], ofKinks[2])*(1-shock))
	if *shares[0] > 0 {
		for axis := range dims {
			*shares[axis] = max(least, ofKinks[axis])
		}
	}
}

// strength rises steeply at first, since shocks of middling strength ring most. It goes on beyond 1, to outweigh a low slowness.
func strength(dims int, cells Cross) float64 {
	// The shockFlux damps only the gas, so it takes up to twice the share where the field bears the pressure.
	magnetic := cells[0].magneticPressure()
	x := max(0, rangeOfLnP(dims, cells)-weakShock) * (1 / (strongShock - weakShock)) * (1 + magnetic/(magnetic+cells[0].P))
	return x * (1 + math.Abs(1-x))
}

func rangeOfLnP(dims int, cells Cross) float64 {
	lowest, highest := cells[0].LnP, cells[0].LnP
	for i := range 2 * dims {
		lowest, highest = min(lowest, cells[1+i].LnP), max(highest, cells[1+i].LnP)
	}
	return highest - lowest
}

// kink returns the square of the second difference of v along an axis.
func kink(axis int, cells Cross) float64 {
	bend := cells[1+2*axis].V.Plus(cells[2+2*axis].V).PlusTimes(-2, cells[0].V)
	return bend.Dot(bend)
}

// kinkScales returns the fraction that makes a squared Mach number of that.
func kinkScales(c *Point) (inertia, elastic float64) {
	return c.Enthalpy * c.Lorentz * c.Lorentz, c.P + c.magneticPressure()
}

// slowness falls from 1 with the speed of a front, |∂D/∂t| / |∇D|. Near the speed of light a front hardly rings,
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
	return max(leastSlowness, 1-(1-leastSlowness)*(math.Abs(gain)/math.Sqrt(slope)))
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
