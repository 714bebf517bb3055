// Package scheme is what the solver and a family of schemes in space know of
// each other. Each family has a room of its own below this folder.
package scheme

import (
	"math"

	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/internal/platform/vector"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/stage"
)

// The places of ξ, and of D times the first tracer, among the fields of a register.
const (
	FieldXi     = len(physics.State{})
	FirstTracer = FieldXi + 1
)

// TracerField returns the place of one of so many tracers in a register that may lack ξ.
func TracerField(register *halo.Grid, tracers, i int) int { return register.Fields - tracers + i }

// Room is one thread's instance of a scheme, with scratch rows that stay in cache.
type Room interface {
	// Rates forms dU/dt on a tile, and hands it on row by row.
	Rates(t block.Tile, plan *Plan, to Receiver)
	// Recover finds the ξ of the row that has just been handed on and advanced.
	Recover(first [3]int, n int, change row.Row[physics.State], plan *Plan)
	// DivB returns the scheme's own ∇·B along a row. To save work, isNext may say that the last call differed only in a y that is one less.
	DivB(register *halo.Grid, first [3]int, n int, isNext bool) row.Row[float64]
}

// Receiver takes the rates of n cells and the entropy that they produce, which are valid during the call.
type Receiver interface {
	Take(first [3]int, n int, change row.Row[physics.State], production row.Row[float64])
}

// Setting is what a room works with.
type Setting struct {
	*block.Block
	*Tally
	Path vector.Path
	Gas  physics.Gas
	// Tracers is the number of passive scalars. A room advances them itself.
	Tracers int
	// Sourced says that forces or heating act, and Cooled that heating does.
	Sourced, Cooled bool
}

// Traits are what the solver must provide for a scheme.
type Traits struct {
	// Depth is the number of ghost layers, and Corners says that it reads their edges and corners.
	Depth   int
	Corners bool
	// Derivative holds the c of its central derivative, Σ c[r-1] (f(i+r) - f(i-r)) / Δx for r from 1.
	// Smoothing holds the weights, from the middle outwards, with which it smooths that across the axis; nil for none.
	Derivative, Smoothing []float64
	// IsGeneral says that it has curved and stretched meshes, all gases and sides, tracers and sources.
	IsGeneral bool
	// KeepsDivB says that ∇·B stays as it is, and so that momentum and energy are conserved.
	KeepsDivB bool
	// HasBases says that its dissipation and basis can be chosen.
	HasBases bool
	// Fade is the distance in cells at which the limiter's share has fallen from 1 to 0.
	Fade int
	// Dominant is the |B|²/ξ above which the scheme needs Plan.Offsets; 0 if it never does.
	Dominant float64
	// RatesPerCell says that the rates of the waves are taken in each cell. Otherwise they follow from max λ along each axis.
	RatesPerCell bool
	StepRule     metric.StepRule
	Tiling       block.Tiling
	// RoomBytes bounds the scratch of one thread.
	RoomBytes int
}

// Plan says what a sweep over the block reads and writes.
type Plan struct {
	// In is the state whose rates are wanted. Out takes the stage's result, and is
	// scratch until a row is handed on.
	In, Out *halo.Grid
	// Earlier are the start of the step, and a later state. They may lack ghost cells, and the second ξ.
	Earlier [2]*halo.Grid
	// Mix is the stage, which draws on the first NumEarlier of them.
	Mix        stage.Mix
	NumEarlier int
	// Keep, if set, takes a copy of In's own cells.
	Keep *halo.Grid
	// Offsets, if set, hold one number for each cell of In, of the two Earlier and of
	// Out, which the scheme carries through the stages. They are zero at a step's start.
	Offsets [4]*halo.Grid
	// Stage counts from 0, and Last marks the last stage of a step.
	Stage int
	Last  bool
	// Time is that of the state at hand. Weight is the time for which the stage's rates count
	// in the whole step, and EulerStep the longest that they are followed in any Euler step.
	Time, Weight, EulerStep float64
	// TracerRange holds the least and the greatest value of each tracer.
	TracerRange [][2]float64

	// Positivity lets a scheme do more for it than to report inadmissible cells.
	Positivity bool
	// Shares, if set, blends the faces towards the first-order flux, whose signal
	// speeds may be up to LowSpeeds.
	Shares    *halo.Grid
	LowSpeeds [3]float64
	// LastResort is positive once shorter steps have been tried, and have not helped. It is
	// then the factor by which the step has been shortened.
	LastResort float64

	// Observe asks for the sum of W·dU/dt.
	Observe bool
	// ProductionMap, if set, receives each cell's entropy production.
	ProductionMap []float64
}

// Integrate adds a row of densities to a sum. On a uniform mesh the sum still lacks the volume of a cell.
func (s *Setting) Integrate(slot int, first [3]int, n int, densities row.Row[float64]) {
	if s.Measures != nil {
		each, all := s.Measures.Volumes(first)
		s.path.Weigh(n, each, all, densities, s.weighed)
		densities = s.weighed
	}
	s.Add(slot, n, densities)
}

// AddEntropyChange counts a row of W·dU/dt, and its magnitudes, which it leaves in the row.
func (s *Setting) AddEntropyChange(first [3]int, n int, change row.Row[float64]) {
	s.Integrate(SumEntropy, first, n, change)
	values := change.Values(0, n)
	for i := range values {
		values[i] = math.Abs(values[i])
	}
	s.Integrate(SumChangeScale, first, n, change)
}

// AddProduction counts the entropy that the dissipation removes from a row.
func (s *Setting) AddProduction(first [3]int, n int, plan *Plan, production row.Row[float64]) {
	s.Integrate(SumProduction, first, n, production)
	if plan.ProductionMap != nil {
		target := plan.ProductionMap[block.Flatten(first, s.Size):]
		for i, value := range production.Values(0, n) {
			target[i] += value
		}
	}
}
