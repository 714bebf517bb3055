package solver

import "time"

// Progress is what, besides the state of the cells, a run carries from step to
// step. It is the same on every rank.
type Progress struct {
	Step int
	// Stages counts the Runge-Kutta stages of accepted steps, and Retries the
	// steps that were begun again with a shorter length.
	Stages, Retries int
	Time            float64
	// Dt is the length of the last step.
	Dt float64
	// Caution divides the next step by 2^Caution. It rises when a step has to be
	// shortened to stay admissible, and then falls back to zero.
	Caution float64
	// Limited counts the cells that took a share of the first-order flux in the
	// last step, once for each stage; TotalLimited sums it over the run.
	Limited, TotalLimited int
	// EntropyProduced is the time integral of the scheme's dissipation, never
	// negative, and EntropyOutflow that of the entropy flux out of the domain.
	// Entropy + EntropyProduced + EntropyOutflow - SourceEntropy is constant, but for the error
	// of time stepping and the work of the limiter.
	EntropyProduced, EntropyOutflow float64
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
	// NormalField holds the least and the greatest component of B along a
	// one-dimensional mesh, which should be equal. It is zero on any other mesh.
	NormalField [2]float64
	// DivB is Σ|∇·B|Δx / Σ|B| over the cells, with the scheme's own divergence
	// and the smallest spacing; it is 0 where there is no field.
	DivB                     float64
	MaxLorentz, MinRho, MinP float64
}

// Timings split the wall time that this rank has spent in Step. Sweep covers
// fluxes, update and recovery; Survey the wave speeds and diagnostics.
type Timings struct {
	Sweep, Limiter, Survey, Halo, Reduce time.Duration
	// Stages counts the stages behind these times, repeated ones included.
	Stages int
}

// Norms are the mean absolute value and the root mean square of a difference.
type Norms struct {
	L1, L2 float64
}

// EntropyRates is the semi-discrete entropy budget of a state, per unit time:
// Change + Production + Outflow is zero, up to round-off in Scale.
type EntropyRates struct {
	// Change is Σ W·dU/dt ΔV, and Scale is Σ |W·dU/dt| ΔV.
	Change, Scale float64
	// Production is what the dissipation removes, and Outflow what leaves the domain.
	Production, Outflow float64
}
