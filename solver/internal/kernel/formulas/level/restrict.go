package level

import (
	"math"

	"rmhd/decomp"
	"rmhd/physics"
)

// From a fine level to the cells that it covers.

// Moments gives the variables whose means are taken, in the places of D, m, B and e: D, Du, B and pγ².
// They are free of the field's energy, and at a jump their means have about the energy of the mean.
//
//kernel:rows gas.Law=0..1
func Moments(gas physics.Gas, cell, moments *physics.Cell) {
	p, mass := gas.Primitive(cell), cell.U[physics.Mass]
	lorentz := mass / p.Rho
	moments.U[physics.Mass], moments.U[physics.Energy] = mass, p.P*lorentz*lorentz
	for k := range 3 {
		moments.U[physics.Momentum+k], moments.U[physics.Field+k] = mass*lorentz*p.V[k], p.B[k]
	}
}

// FromMoments turns them into a cell, in place.
//
//kernel:rows gas.Law=0..1
func FromMoments(gas physics.Gas, cell *physics.Cell) {
	u := cell.U.Momentum().Times(1 / cell.U[physics.Mass])
	over := 1 / math.Sqrt(1+u.Dot(u))
	rho, p := cell.U[physics.Mass]*over, cell.U[physics.Energy]*over*over
	*cell = gas.Cell(physics.Primitive{Rho: rho, V: u.Times(over), B: cell.U.Field(), P: p})
}

// fade falls from 1 to 0 as x goes from one value to another.
func fade(x, from, to float64) float64 { return min(max((to-x)*(1/(to-from)), 0), 1) }

// brickLine is one variable along a brick.
type brickLine [decomp.Brick]float64

const last = decomp.Brick - 1

// curves returns the second differences, which are continued to the two ends, with the largest size of the others.
func (q *brickLine) curves() (s brickLine, largest float64) {
	for i := range last - 1 {
		s[i+1] = (q[i] + q[i+2]) - 2*q[i+1]
		largest = max(largest, math.Abs(s[i+1]))
	}
	s[0], s[last] = 3*(s[1]-s[2])+s[3], 3*(s[last-1]-s[last-2])+s[last-3]
	return s, largest
}

func (q *brickLine) extremes() (low, high float64) {
	low, high = q[0], q[0]
	for _, value := range q {
		low, high = min(low, value), max(high, value)
	}
	return low, high
}

// Sharpen gives what takes the means of the Moments to point values, along one line
// of a brick: (1/T - 1) of them. It draws on no other brick, and fades out at a jump.
//
//kernel:rows
func Sharpen(means, changes [decomp.Brick]*physics.State) {
	var lines [len(physics.State{})]brickLine
	for k := range lines {
		for i := range lines[k] {
			lines[k][i] = means[i][k]
		}
	}
	calm := min(positiveCalm(&lines[physics.Mass]), positiveCalm(&lines[physics.Energy]))
	for k := range lines {
		s, largest := lines[k].curves()
		share := calm
		if k != physics.Mass && k != physics.Energy {
			low, high := lines[k].extremes()
			share = min(calm, fade(largest/(high-low+1e-200), 0.25, 0.5))
		}
		for i := range s {
			inner := min(max(i, 1), last-1)
			changes[i][k] = share * (7.0/2048*((s[inner-1]+s[inner+1])-2*s[inner]) - float64(Excess*s[i]))
		}
	}
}

// positiveCalm keeps the change along an axis below a tenth of the least value.
func positiveCalm(q *brickLine) float64 {
	_, largest := q.curves()
	low, _ := q.extremes()
	return fade(largest/low, 0.1, 0.3)
}
