package stage

import "rmhd/solver/internal/kernel"

// TracerExtremes returns -Y and Y of a tracer, given D and D Y.
//
//kernel:rows reduce=max
func TracerExtremes(mass, held *float64, _ *kernel.Soon) [2]float64 {
	y := *held / *mass
	return [2]float64{-y, y}
}

// Excess is how a cell's tracer lies to its range, times D.
type Excess struct {
	// Beyond is what lies above the range, or minus what lies below it.
	Beyond float64
	// Mixed vanishes at both ends of the range. Rise and Fall are the room towards each.
	Mixed, Rise, Fall float64
}

func excessOf(within [2]float64, mass, held float64) Excess {
	kept := min(max(held, mass*within[0]), mass*within[1])
	rise, fall := float64(mass*within[1])-kept, kept-float64(mass*within[0])
	return Excess{Beyond: held - kept, Mixed: min(rise, fall), Rise: rise, Fall: fall}
}

// FindExcess gives the Excess of a cell.
//
//kernel:rows
func FindExcess(within [2]float64, mass, held *float64, excess *Excess) {
	*excess = excessOf(within, *mass, *held)
}

// ShareExcess takes away what lies beyond the range, and adds the given parts of the cell's room.
//
//kernel:rows
func ShareExcess(within [2]float64, parts Excess, mass, held *float64) {
	e := excessOf(within, *mass, *held)
	*held += parts.Mixed*e.Mixed + parts.Rise*e.Rise + parts.Fall*e.Fall - e.Beyond
}
