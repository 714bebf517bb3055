package ct5flux

import (
	"math"

	"rmhd/physics"
)

// negligible is the m/e, and the B/√e, below which a component is set to zero.
const negligible = 1e-45

// Flush cuts off the tail that a linear stencil spreads into a region with no field or no momentum.
// Products of its numbers would be subnormal, and Intel's processors take a hundred cycles for each.
//
//kernel:rows
func Flush(cell *physics.Cell) {
	energy := cell.U[physics.Energy]
	for k := range 3 {
		if m := &cell.U[physics.Momentum+k]; math.Abs(*m) < negligible*energy {
			*m = 0
		}
		if b := &cell.U[physics.Field+k]; *b**b < negligible*negligible*energy {
			*b = 0
		}
	}
}
