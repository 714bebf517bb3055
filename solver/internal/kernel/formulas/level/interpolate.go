package level

import (
	"math"

	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// From a coarse level to the next finer one.

// Halving holds the weights of the even and the odd part of a child's difference from its parent, from the middle outwards.
type Halving struct{ Even, Odd [2]float64 }

// OfPoints interpolates point values, and OfMeans gives two means whose mean is the parent's.
func OfPoints() Halving {
	return Halving{Even: [2]float64{84.0 / 2048, -5.0 / 2048}, Odd: [2]float64{336.0 / 2048, -40.0 / 2048}}
}

// OfMeans is for the faces.
func OfMeans() Halving { return Halving{Odd: [2]float64{22.0 / 128, -3.0 / 128}} }

// Halve gives the two children of the middle one of five cells.
//
//kernel:rows
func Halve(w Halving, a [5]*float64, children [2]*float64) {
	even := w.Even[0]*((*a[1]+*a[3])-2**a[2]) + w.Even[1]*((*a[0]+*a[4])-2**a[2])
	odd := float64(w.Odd[0]*(*a[3]-*a[1]) + w.Odd[1]*(*a[4]-*a[0]))
	*children[0], *children[1] = *a[2]+(float64(even)-odd), *a[2]+(float64(even)+odd)
}

// Slack is a quarter of the size of Suresh and Huynh's curvature, at the face in the middle of four cells.
//
//kernel:rows
func Slack(a [4]*float64, slack *float64) {
	var c ct5flux.Curve
	ct5flux.Bend(a, &c)
	*slack = 0.25 * math.Abs(c.Face)
}

// Hold keeps a child within half the steps from its parent, which comes first, to the
// other cells at the child's corner. The slack at the faces between them widens that.
//
//kernel:rows dims=1..3
func Hold(dims int, corner [8]*float64, slacks [3]*float64, child *float64) {
	own, low, high, slack, cells := *corner[0], *corner[0], *corner[0], 0.0, 1
	for axis := range dims {
		slack, cells = slack+*slacks[axis], 2*cells
	}
	for i := range cells {
		low, high = min(low, *corner[i]), max(high, *corner[i])
	}
	*child = min(max(*child, 0.5*(own+low)-slack), 0.5*(own+high)+slack)
}

// Logs gives the variables that are interpolated, in the places of D, m, B and e: ln ρ, u, B and ln p.
//
//kernel:rows gas.Law=0..1
func Logs(gas physics.Gas, cell *physics.Cell, logs [len(physics.State{})]*float64) {
	p := gas.Primitive(cell)
	*logs[physics.Mass], *logs[physics.Energy] = math.Log(p.Rho), math.Log(p.P)
	for k := range 3 {
		*logs[physics.Momentum+k], *logs[physics.Field+k] = p.V[k]*p.Lorentz(), p.B[k]
	}
}

// FromLogs turns them into a cell, in place.
//
//kernel:rows gas.Law=0..1
func FromLogs(gas physics.Gas, cell *physics.Cell) {
	u := cell.U.Momentum()
	v := u.Times(1 / math.Sqrt(1+u.Dot(u)))
	*cell = gas.Cell(physics.Primitive{Rho: math.Exp(cell.U[physics.Mass]), V: v, B: cell.U.Field(), P: math.Exp(cell.U[physics.Energy])})
}
