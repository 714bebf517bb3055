package solver

import (
	"fmt"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/solver/internal/sides"
)

// Inlet prescribes the ghost cells of all or part of one side.
type Inlet struct {
	// State is what the ghost cells hold. Nil means that the side has no inlet.
	State StateFunc
	// Where selects the ghost cells that hold it; nil selects all. The others
	// follow the side's Boundary, in which Inflow holds Problem.Initial. With CT5 such a nozzle
	// must have the normal field of the initial state. Where it has none, it takes that of the mesh.
	Where func(Site) bool
	// Steady promises that State and Where do not depend on time.
	Steady bool
}

// IsClosed reports whether no energy can cross the sides.
func (p Problem) IsClosed() bool {
	for axis, kinds := range p.Boundaries {
		for end, kind := range kinds {
			if p.Mesh.Active(axis) && (kind.End() == metric.Open || p.Inlets[axis][end].State != nil) {
				return false
			}
		}
	}
	return true
}

func (p Problem) conditions() sides.Conditions {
	return sides.Conditions{Sides: p.sides(), Initial: p.initial(), Background: p.Background}
}

func (p Problem) initial() sides.Given {
	formulas := p.tracerFormulas(func(t Tracer) func(Site) float64 { return t.Initial })
	return sides.Given{State: p.Initial, Tracers: formulas, Steady: p.SteadyInitial}
}

// sides gathers what the problem says of each side.
func (p Problem) sides() (all [3][2]sides.Side) {
	for axis := range all {
		for end, inlet := range p.Inlets[axis] {
			formulas := p.tracerFormulas(func(t Tracer) func(Site) float64 { return t.Inlets[axis][end] })
			all[axis][end] = sides.Side{
				Kind: p.Boundaries[axis][end], Inlet: sides.Given{State: inlet.State, Tracers: formulas, Steady: inlet.Steady},
				Where: inlet.Where,
			}
		}
	}
	return all
}

func (p Problem) checkBoundaries(axis int) error {
	if !p.Mesh.Active(axis) {
		return nil
	}
	name := decomp.AxisName(axis)
	for side, kind := range p.Boundaries[axis] {
		err := oneOf(name+" boundary", kind, halo.Boundaries()...)
		switch {
		case err != nil:
			return err
		case kind == halo.Axis && !p.Mesh.OnAxis(axis, side):
			return fmt.Errorf("the %s %s boundary cannot be an axis: that needs r = 0 on a cylindrical or spherical mesh, or theta = 0 or pi", decomp.SideName(side), name)
		case p.Mesh.OnAxis(axis, side) && kind != halo.Axis:
			return fmt.Errorf("the %s %s boundary lies on the axis, so it must be %q, not %q", decomp.SideName(side), name, halo.Axis, kind)
		case kind == halo.Axis && p.Inlets[axis][side].State != nil:
			return fmt.Errorf("the %s %s boundary is an axis, which has no area, so it cannot have an inlet", decomp.SideName(side), name)
		case kind == halo.Periodic && axis < p.Mesh.Geometry.Azimuth():
			return fmt.Errorf("the %s boundary of a %s mesh cannot be periodic", name, p.Mesh.Geometry)
		case kind == halo.Periodic && p.Boundaries[axis][1-side] != kind:
			return fmt.Errorf("the %s boundary is periodic on one side only", name)
		case kind == halo.Periodic && p.Inlets[axis][side].State != nil:
			return fmt.Errorf("the %s boundary is periodic, so it cannot have an inlet", name)
		}
	}
	return nil
}
