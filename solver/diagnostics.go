package solver

import (
	"math"

	"rmhd/solver/internal/ledger"
)

// Progress is what, besides the state of the cells, a run carries from step to
// step. It is the same on every rank.
type Progress struct {
	Step int
	// Stages counts the Runge-Kutta stages of accepted steps, and Retries the
	// steps that were begun again with a shorter length, or had outgrown a fixed one.
	Stages, Retries int
	// CellUpdates sums the uncovered cells over those stages.
	CellUpdates int
	Time        float64
	// Dt is the length of the last step.
	Dt float64
	// Caution divides the next step by 2^Caution. It rises when a step has to be
	// shortened to stay admissible, and then falls back to zero.
	Caution float64
	// Limited counts the cells that took a share of the first-order flux in the
	// last step, once for each stage; TotalLimited sums it over the run.
	Limited, TotalLimited int
	// EntropyProduced is what the steps have taken from ℰ within the domain, and EntropyOutflow the time integral
	// of its flux out of the domain. Entropy + EntropyProduced + EntropyOutflow - SourceEntropy is constant.
	EntropyProduced, EntropyOutflow float64
	// EntropyDissipated is the time integral of the scheme's rate of dissipation, never negative. It differs
	// from EntropyProduced by the error of time stepping and the work of the rules for positivity.
	EntropyDissipated float64
	// EnergyAdded is the energy that CT5 has given to cells to keep their pressure positive.
	EnergyAdded float64
	// SourceMomentum, SourceEnergy and SourceEntropy are what the Sources have added
	// to the integrals of m, E and ℰ.
	SourceMomentum              [3]float64
	SourceEnergy, SourceEntropy float64
	// TracerRange holds the least and the greatest value that each tracer has been
	// given, at the start or by an inlet.
	TracerRange [MaxTracers][2]float64
}

// Diagnostics describe the current state of the whole mesh. They have the same
// bits on every rank, for any number of ranks and threads.
type Diagnostics struct {
	Progress
	// Mass, Energy and Entropy are the volume integrals of D, E and the paper's ℰ.
	Mass, Energy, Entropy float64
	// Momentum is that of m; FieldEnergy that of (|B|² + |v × B|²)/2, and KineticEnergy that of D (γ - 1).
	Momentum                   [3]float64
	FieldEnergy, KineticEnergy float64
	// ThermalEnergy is that of the rest of E - D, which is ρhγ² - p - Dγ.
	ThermalEnergy float64
	// NormalField holds the least and the greatest component of B along a
	// one-dimensional mesh, which should be equal. It is zero on any other mesh.
	NormalField [2]float64
	// DivB is Σ|∇·B|Δx / Σ|B| over the cells, with the scheme's own divergence
	// and the smallest spacing; it is 0 where there is no field.
	DivB                     float64
	MaxLorentz, MinRho, MinP float64
	// Cells counts the uncovered cells, and Level is the finest in use.
	Cells, Level int
}

// Diagnostics describes the current state. It does not communicate.
func (f *Flow) Diagnostics() Diagnostics { return f.now }

// Integrals returns the volume integrals of Problem.Integrands over the current state.
// It does not communicate, and the slice is valid until the next step.
func (f *Flow) Integrals() []float64 { return f.integrals }

// integral returns the volume integral of what a slot of the totals has summed over cells.
func (f *Flow) integral(slot int) float64 { return f.patches.Integral(f.totals.Sum(slot)) }

// adopt makes the last full survey describe the current state.
func (f *Flow) adopt(progress Progress) {
	t := f.totals
	f.survey.Adopt()
	f.waves = f.survey.Waves(t)
	f.now = Diagnostics{
		Progress: progress, Cells: f.Levels().Uncovered(), Level: f.Levels().Finest(),
		Mass: f.integral(ledger.SumMass), Energy: f.integral(ledger.SumEnergy), Entropy: f.integral(ledger.SumEntropy),
		FieldEnergy: f.integral(ledger.SumFieldEnergy), KineticEnergy: f.integral(ledger.SumKineticEnergy),
		MaxLorentz: 1 / math.Sqrt(1-t.Max(ledger.MaxSquaredV)), MinRho: -t.Max(ledger.MaxMinusRho), MinP: -t.Max(ledger.MaxMinusP),
	}
	f.now.ThermalEnergy = f.now.Energy - f.now.Mass - f.now.FieldEnergy - f.now.KineticEnergy - f.integral(ledger.SumStrayEnergy)
	for i := range f.integrals {
		f.integrals[i] = f.integral(ledger.SumIntegrals + i)
		if sign := f.problem.Extremes[i]; sign != 0 {
			f.integrals[i] = sign * *t.MaxBeside(ledger.SumIntegrals + i)
		}
	}
	for axis := range f.now.Momentum {
		f.now.Momentum[axis] = f.integral(ledger.SumMomentum + axis)
	}
	if greatest := t.Max(ledger.MaxNormalField); !math.IsInf(greatest, -1) {
		f.now.NormalField = [2]float64{-t.Max(ledger.MaxMinusNormalField), greatest}
	}
	if over, field := f.patches.OverSpacing, t.Sum(ledger.SumField).Value(); field > 0 {
		f.now.DivB = t.Sum(ledger.SumDivB).Value() / field / max(over[0], over[1], over[2])
	}
}
