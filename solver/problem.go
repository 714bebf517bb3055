package solver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/physics"
)

// Site is a cell centre at some time: its X, Y, Z and T, and its Cell in the whole mesh.
type Site = decomp.Site

// StateFunc gives the state at a site. Several threads call it at once.
type StateFunc func(Site) physics.Primitive

// Problem is everything that decides the result of a run.
type Problem struct {
	Mesh decomp.Mesh
	// Boundaries and Inlets are indexed by axis, then 0 for the lower side and 1 for the upper.
	Boundaries [3][2]halo.Boundary
	Inlets     [3][2]Inlet
	// Gamma is the adiabatic index, in (1, 2].
	Gamma   float64
	Initial StateFunc
	// SteadyInitial promises that Initial does not depend on time, so that
	// Inflow sides evaluate it once.
	SteadyInitial bool
	// Background, unless it is nil, is a state that is valid in the ghost cells too, such as the initial one. CT5
	// continues its gradients past a Conductor, and past an Outflow or Diode side wherever it is an equilibrium.
	Background StateFunc
	Scheme     Scheme
	Stepping   Stepping
	// StartTime is the clock's first value, at which Initial and Background are evaluated.
	StartTime float64

	// Law is the gas law. Any but the ideal gas needs CT5, and ignores Gamma.
	Law physics.GasLaw
	// Project removes the divergence of the initial field, at fixed ρ, v and p, if it is above round-off.
	Project bool
	Tracers []Tracer
	Sources Sources
	// Events, unless it is nil, tells of the switches and narrow peaks of the sources and the given states. Without it they
	// are found by sampling, which can miss a pulse shorter than a third of LightStep, or a fiftieth of a longer step.
	Events Events
	// Integrands gives so many densities, whose volume integrals Solver.Integrals returns.
	Integrands CellFuncs
	Integrals  int
	// Extremes has a sign for some of these places, where Solver.Integrals returns the greatest (1) or the least (-1) density instead.
	Extremes map[int]float64
	Refine   Refinement
}

// Options say how a problem is run. None changes the bits of the result, but for a Vector of "none".
type Options struct {
	// Comm joins this rank to the others; nil means a single rank.
	Comm halo.Comm
	// Ranks fixes the number of blocks along each axis with a non-zero entry.
	Ranks [3]int
	// Patches cuts the mesh into the boxes that the ranks compute on, and is the same on all. Nil means their blocks.
	Patches []decomp.Patch
	// Threads is the number of threads in this rank; 0 means GOMAXPROCS.
	Threads int
	// Vector picks this rank's kernels: "avx512", "avx2" or "neon", which all give the same bits,
	// or "none", which all ranks take if any one asks. "" means the fastest.
	Vector string
	// MemoryLimit, unless it is 0, is the bytes that a refined mesh may take on this rank. New or Step fails first, with ErrOutOfMemory.
	MemoryLimit int64
	// Watch, unless it is nil, follows the long phases of New, on the goroutine that has called it.
	Watch Watcher
}

// Gas returns the gas of the problem.
func (p Problem) Gas() physics.Gas { return physics.Gas{Gamma: p.Gamma, Law: p.Law} }

// Metric returns the geometry of the mesh, and of the ghost cells past its sides.
func (p Problem) Metric() *metric.Metric {
	m := metric.New(p.Mesh)
	for axis, sides := range p.Boundaries {
		m.Ends[axis] = [2]metric.End{sides[0].End(), sides[1].End()}
	}
	return m
}

// withDefaults returns the problem with its empty settings filled in, or its first fault.
func (p Problem) withDefaults() (_ Problem, err error) {
	if err := p.Mesh.ValidateForRun(); err != nil {
		return p, err
	}
	if p.Law != physics.IdealGas && p.Law != physics.TaubMathews {
		return p, fmt.Errorf("unknown gas law %d", p.Law)
	}
	if p.Law == physics.IdealGas && !(p.Gamma > 1 && p.Gamma <= 2) {
		return p, fmt.Errorf("gamma is %g: it must lie in (1, 2]", p.Gamma)
	}
	if math.IsNaN(p.StartTime) || math.IsInf(p.StartTime, 0) {
		return p, fmt.Errorf("the start time is %g: it must be finite", p.StartTime)
	}
	if p.Initial == nil {
		return p, fmt.Errorf("the problem has no initial state")
	}
	for axis := range 3 {
		if err := p.checkBoundaries(axis); err != nil {
			return p, err
		}
	}
	if err := p.checkTracers(); err != nil {
		return p, err
	}
	if p.Integrals < 0 || p.Integrals > 0 && p.Integrands == nil {
		return p, fmt.Errorf("the problem has %d integrals, and needs their integrands", p.Integrals)
	}
	if p.Scheme, err = p.Scheme.WithDefaults(); err != nil {
		return p, err
	}
	if feature := p.generalFeature(); feature != "" && !p.Scheme.Traits().IsGeneral {
		return p, fmt.Errorf("%s %w, not %s", feature, ErrNeedsCT5, p.Scheme.Name)
	}
	if err := p.checkRefinement(); err != nil {
		return p, err
	}
	p.Refine.Tolerance = cmp.Or(p.Refine.Tolerance, DefaultTolerance)
	p.Stepping, err = p.Stepping.WithDefaults(p.Scheme, p.Mesh)
	return p, err
}

// ErrNeedsCT5 is in the error of a problem that has something which its scheme lacks.
var ErrNeedsCT5 = errors.New("needs the scheme CT5")

// generalFeature names the first part of the problem that only a general scheme has, or returns "".
func (p Problem) generalFeature() string {
	for axis, sides := range p.Boundaries {
		for _, kind := range []halo.Boundary{halo.Equator, halo.Diode, halo.Conductor} {
			if p.Mesh.Active(axis) && slices.Contains(sides[:], kind) {
				return "the boundary " + string(kind)
			}
		}
	}
	switch {
	case p.Refine.Levels > 0:
		return "mesh refinement"
	case p.Law != physics.IdealGas:
		return "the Taub-Mathews gas"
	case p.Mesh.Geometry != decomp.Cartesian:
		return "a " + p.Mesh.Geometry.String() + " mesh"
	case !p.Mesh.IsUniform():
		return "a stretched mesh"
	case len(p.Tracers) > 0:
		return "a tracer"
	case p.Sources.Any():
		return "a force or heating"
	}
	return ""
}

// Validate returns the first fault of the problem that can be seen without evaluating its states.
func (p Problem) Validate() error {
	_, err := p.withDefaults()
	return err
}
