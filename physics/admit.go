package physics

import (
	"fmt"
	"math"
)

// Describe prints a state for a message.
func (p Primitive) Describe() string {
	return fmt.Sprintf("rho = %.6g, v = %.6g, B = %.6g, p = %.6g", p.Rho, p.V, p.B, p.P)
}

// Admit converts a state that a user gave, or says what is wrong with it.
func (g Gas) Admit(p Primitive) (Cell, error) {
	cell := g.Cell(p)
	if p.Rho > 0 && p.P > 0 && g.resolved(&cell) && p.Rho > leastValue && cell.U[Energy] < greatestValue {
		return cell, nil
	}
	names := [...]string{"rho", "v1", "v2", "v3", "B1", "B2", "B3", "p"}
	for i, x := range newState(p.Rho, p.V, p.B, p.P) {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return cell, fmt.Errorf("%s is %g: it must be a finite number", names[i], x)
		}
	}
	switch speed := math.Sqrt(p.V.Dot(p.V)); {
	case p.Rho <= 0:
		return cell, fmt.Errorf("rho is %g: it must be positive", p.Rho)
	case p.P <= 0:
		return cell, fmt.Errorf("p is %g: it must be positive", p.P)
	case speed >= 1:
		return cell, fmt.Errorf("|v| is %g: it must be below 1, the speed of light", speed)
	case p.Rho <= leastValue || !(cell.U[Energy] < greatestValue):
		return cell, fmt.Errorf("rho is %g and E is %g: choose units in which they lie between %g and %g",
			p.Rho, cell.U[Energy], leastValue, greatestValue)
	}
	return cell, fmt.Errorf("p is %g, which double precision cannot resolve beside an energy density of %g", p.P, cell.U[Energy])
}

// The WENO weights hold products of several densities, which must not leave
// the range of a float64.
const leastValue, greatestValue = 1e-40, 1e40
