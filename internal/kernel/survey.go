package kernel

import (
	"math"

	"rmhd/internal/binned"
	"rmhd/internal/kernel/row"
	"rmhd/physics"
)

// Extremes are maxima over cells.
type Extremes struct {
	Speed                      [3]float64
	SquaredV, MinusRho, MinusP float64
}

// survey gives each cell's entropy and returns the extremes, with the wave
// speeds along the first few axes.
//
//kernel:rows axes=1..3 reduce=max
func survey(gas physics.Gas, axes int, cell *physics.Cell, entropy *float64, _ *Ahead) Extremes {
	p := gas.Primitive(cell)
	e := Extremes{SquaredV: p.V[0]*p.V[0] + p.V[1]*p.V[1] + p.V[2]*p.V[2], MinusRho: -p.Rho, MinusP: -p.P}
	*entropy = gas.Entropy(cell)
	for axis := range axes {
		e.Speed[axis] = gas.SpeedBound(p, axis)
	}
	return e
}

// addDerivative adds one term of a central difference.
//
//kernel:rows
func addDerivative(weight float64, below, above, total *float64) {
	*total += weight * (*above - *below)
}

// magnitudes replaces a divergence by its absolute value, and gives |B|.
//
//kernel:rows
func magnitudes(cell *physics.Cell, divergence, field *float64) {
	b1, b2, b3 := cell.U[physics.Field], cell.U[physics.Field+1], cell.U[physics.Field+2]
	*divergence, *field = math.Abs(*divergence), math.Sqrt(b1*b1+b2*b2+b3*b3)
}

//kernel:rows reduce=max
func largest(x *float64) float64 { return math.Abs(*x) }

//kernel:rows reduce=sum
func split(rounders [binned.Folds]float64, x *float64) [binned.Folds]float64 {
	return binned.Split(*x, rounders)
}

// Accumulate adds the first n values of a row to a sum.
func (path Path) Accumulate(n int, values row.Row[float64], sum *binned.Sum) {
	if rounders, ok := sum.Admit(max(0, path.Largest(n, values))); ok {
		sum.AddPieces(path.Split(n, rounders, values))
	}
}
