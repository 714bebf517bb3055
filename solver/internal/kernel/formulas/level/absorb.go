package level

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// IsDominated reports whether the field dominates a cell.
func IsDominated(cell *physics.Cell) bool {
	return cell.U.Field().Dot(cell.U.Field()) > ct5flux.Dominant*cell.Xi
}

// IsChilled reports whether a cell in a strong field has lost half of its pressure.
func IsChilled(before, after physics.Primitive) bool {
	return ct5flux.IsMagnetised(before) && after.P < 0.5*before.P
}

// Outcome is what Absorb says of a cell.
type Outcome struct {
	// Trouble is positive if the cell still has the wanted U, and no ξ for it.
	Trouble float64
	// Added is the energy that the cell has beyond the wanted one.
	Added float64
}

// Absorb finds ξ for the U that the coupling wants a cell to have. Where the field dominates, or
// isKept is positive, the cell takes only D and B from that, and keeps its v and p.
//
//kernel:rows gas.Law=0..1
func Absorb(gas physics.Gas, isKept *float64, before, wanted *physics.Cell, outcome *Outcome) {
	const steps = 3
	law, was, of := eos.Of(int(gas.Law)), gas.Primitive(before), wanted.U.Invariants()
	after := physics.Cell{U: wanted.U, Xi: before.Xi}
	var s eos.Step
	for range steps {
		s = of.EnergyStep(law, gas.Gamma, after.Xi)
		after.Xi -= s.Change
	}
	trouble, isSettled := 1.0, s.Small(after.Xi) || math.Abs(s.Residual) <= 1e-15*of.B2
	if isSettled && s.Pressure > eos.Resolution*after.Xi && !IsChilled(was, physics.Primitive{P: s.Pressure}) {
		trouble = 0
	}

	kept := was
	kept.Rho, kept.B = was.Rho*(wanted.U[physics.Mass]/before.U[physics.Mass]), wanted.U.Field()
	from, to := gas.Cell(was), gas.Cell(kept)
	if *isKept > 0 || IsDominated(before) {
		for k := range 3 {
			after.U[physics.Momentum+k] = before.U[physics.Momentum+k] + (float64(to.U[physics.Momentum+k]) - float64(from.U[physics.Momentum+k]))
		}
		after.U[physics.Energy] = before.U[physics.Energy] + (float64(to.U[physics.Energy]) - float64(from.U[physics.Energy]))
		after.Xi, trouble = before.Xi+(float64(to.Xi)-float64(from.Xi)), 0
	}
	*outcome = Outcome{Trouble: 1}
	if trouble < 1 && of.Mass > 0 {
		*outcome = Outcome{Added: after.U[physics.Energy] - wanted.U[physics.Energy]}
		*wanted = after
	}
}

// KeepVelocity gives a wanted cell the momentum with which it keeps its v, to first order in its change of energy.
//
//kernel:rows gas.Law=0..1
func KeepVelocity(gas physics.Gas, before, wanted *physics.Cell) {
	was := gas.Primitive(before)
	kept := was
	kept.B = wanted.U.Field()
	from, to := gas.Cell(was), gas.Cell(kept)
	ofGas := (wanted.U[physics.Energy] - before.U[physics.Energy]) - (float64(to.U[physics.Energy]) - float64(from.U[physics.Energy]))
	for k, v := range was.V {
		ofField := float64(to.U[physics.Momentum+k]) - float64(from.U[physics.Momentum+k])
		wanted.U[physics.Momentum+k] = before.U[physics.Momentum+k] + (ofField + v*ofGas)
	}
}
