package stage

import (
	"math"

	"rmhd/solver/internal/kernel"
)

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

// Deviate gives how far a tracer lies above its mean.
//
//kernel:rows
func Deviate(mean float64, mass, held, deviation *float64) {
	*deviation = *held / *mass - mean
}

// Offers say how much gas a cell is to swap.
type Offers struct {
	// Stray is the part that brings it back to a tracer's range. Mixed is its distance from the nearer end of the range.
	Stray, Mixed float64
}

// The places of the Offers in their row.
const (
	OfferStray = iota
	OfferMixed
)

// Offer gives the Offers of a cell, given the tracer's value in the gas that a stray cell takes in.
//
//kernel:rows
func Offer(within [2]float64, taken float64, mass, held *float64, offers *Offers) {
	e := excessOf(within, *mass, *held)
	*offers = Offers{Mixed: e.Mixed / *mass}
	if math.Abs(e.Beyond) > 0 {
		offers.Stray = e.Beyond / (*held - *mass*taken)
	}
}

// Deal holds a tracer's value in the gas of the mixed cells and in that of the strays. Even + Rate Mixed is the part that a cell
// swaps for the second.
type Deal struct{ Mixed, Stray, Even, Rate float64 }

// Swap gives a cell other gas in the place of some of its own.
//
//kernel:rows
func Swap(deal Deal, offers *Offers, mass, held *float64) {
	*held += offers.Stray*(*mass*deal.Mixed-*held) + (deal.Even+deal.Rate*offers.Mixed)*(*mass*deal.Stray-*held)
}
