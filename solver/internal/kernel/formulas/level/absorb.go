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

	from, to := gas.Cell(was), gas.Cell(withMassAndField(was, before, wanted))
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

// FreeMomentum gives a wanted cell its momentum, on a mesh where that is not conserved. The cell takes its new D and B at fixed v
// and p. The rest of its new energy is heat in a slow gas, but a truncation error would swamp the heat of a fast one, so it goes to the motion.
//
//kernel:rows gas.Law=0..1
func FreeMomentum(gas physics.Gas, before, wanted *physics.Cell) {
	was := gas.Primitive(before)
	from, to := gas.Cell(was), gas.Cell(withMassAndField(was, before, wanted))
	rest := (wanted.U[physics.Energy] - before.U[physics.Energy]) - (float64(to.U[physics.Energy]) - float64(from.U[physics.Energy]))
	// The motion takes v·δm. With the rest counted as heat, a shock cannot kick a cold gas by more than it brings.
	heat := (4*was.P + math.Abs(rest)) / before.Xi
	push := rest * (1 + heat) / (was.V.Dot(was.V) + heat)
	for k, v := range was.V {
		ofKept := float64(to.U[physics.Momentum+k]) - float64(from.U[physics.Momentum+k])
		wanted.U[physics.Momentum+k] = before.U[physics.Momentum+k] + (ofKept + v*push)
	}
}

// withMassAndField returns the state of a cell with the wanted D and B.
func withMassAndField(was physics.Primitive, before, wanted *physics.Cell) physics.Primitive {
	was.Rho, was.B = was.Rho*(wanted.U[physics.Mass]/before.U[physics.Mass]), wanted.U.Field()
	return was
}
