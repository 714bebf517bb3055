// Package scheme is what the stepper and a scheme in space know of each other.
// Each family of schemes has a package of its own below this folder.
package scheme

import (
	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// Method is a scheme with its settings.
type Method interface {
	Traits() Traits
	Needs(mesh decomp.Mesh) Needs
	// NewRooms returns a room for each thread, which serves any patch of the set.
	NewRooms(set *patch.Set, threads []*team.Thread) []Room
}

// Traits say what a scheme is and can do.
type Traits struct {
	// Depth is the number of ghost layers that it reads, and Corners says that it reads their edges and corners.
	Depth   int
	Corners bool
	// Derivative holds the c of its central derivative, Σ c[r-1] (f(i+r) - f(i-r)) / Δx for r from 1.
	// Smoothing holds the weights, from the middle outwards, with which it smooths that across the axis; nil for none.
	Derivative, Smoothing []float64
	// IsGeneral says that it has curved and stretched meshes, all gases and sides, tracers and sources.
	IsGeneral bool
	// KeepsDivB says that ∇·B stays as it is, and so that momentum and energy are conserved.
	KeepsDivB bool
	// Dissipates says that it produces entropy, and HasBases that its dissipation and basis can be chosen.
	Dissipates, HasBases bool
}

// Needs are what the stepper must provide for a scheme on a mesh.
type Needs struct {
	// RatesPerCell says that the rates of the waves are taken in each cell. Otherwise they follow from max λ along each axis.
	RatesPerCell bool
	StepRule     metric.StepRule
	// SafeShare is the part of the limit of linear stability that the default step takes in 2D and 3D.
	// MostCFL bounds the CFL number of a whole run, besides that limit.
	SafeShare, SafeShareIn1D, MostCFL float64
	// EulerSteps says that the default step must keep each Euler step of the integrator within a CFL number of 1.
	EulerSteps bool
	// Fade is the distance in cells at which the limiter's share has fallen from 1 to 0.
	Fade int
	// Dominant is the |B|²/ξ above which the scheme needs offsets; infinite if it never does.
	Dominant float64
	Tiling   patch.Tiling
	// RoomBytes bounds the scratch of one thread.
	RoomBytes int
}

// Room is one thread's instance of a scheme, with scratch rows that stay in cache.
type Room interface {
	// Sweep forms dU/dt on a tile. Row by row, it calls the Task's Advance and recovers the result, or calls its Observe.
	Sweep(task Task)
	// DivB returns the scheme's own ∇·B along a line of a register. To save work, isNext may
	// say that the last call differed only in a y that is one less.
	DivB(line patch.Line, in patch.Register, isNext bool) row.Row[float64]
}

// Sharer is a Room that shares tables for each patch with the other rooms.
type Sharer interface {
	// Lay makes them for the set's present patches.
	Lay(set *patch.Set)
}
