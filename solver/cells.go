package solver

import (
	"rmhd/solver/fields"
	"rmhd/solver/internal/cells"
)

// Cells is a line of cells along x, as a CellFunc sees it: the Site of its First cell, whose
// Y, Z and T hold for all, the X of each, and a slice of Values for each of Problem.ValueNames.
type Cells = cells.Line

// CellFunc fills dst, which has a slice for each of its results, for a line of
// cells. It must not change the cells, nor keep any slice.
type CellFunc = cells.Func

// CellFuncs makes a CellFunc for each thread, so that it may have scratch of its own.
type CellFuncs func() CellFunc

// ValueNames lists what Cells hold: the primitive fields, "lorentz", "pmag", and the tracers.
func (p Problem) ValueNames() []string {
	return append(append(fields.Names(fields.Primitive), "lorentz", "pmag"), p.tracerNames()...)
}

// Sources act on the gas at each stage. They need CT5. Either may be nil, and either may be
// much faster than the step. They are also called with trial states.
type Sources struct {
	// Force gives the three components of a force per volume in the lab frame, f.
	// It adds f to dm/dt and f·v to dE/dt.
	Force CellFuncs
	// Heating gives the heat per volume and time in the fluid's frame, q; negative
	// cools. It adds q γv to dm/dt and q γ to dE/dt.
	Heating CellFuncs
	// Blind promises that the force does not depend on the state, which spares testing whether it is stiff.
	Blind bool
	// Steady promises that neither depends on time, which spares sampling them before each step.
	Steady bool
}

// Any reports whether there is a source.
func (s Sources) Any() bool { return s.Force != nil || s.Heating != nil }
