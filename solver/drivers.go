package solver

import (
	"slices"

	"rmhd/solver/fields"
	"rmhd/solver/internal/clock"
	"rmhd/solver/internal/sides"
)

// Events returns the last time before the first event between two times, or to if there is none. The step lands on
// an event that is a switch. At any other it only looks for a narrow peak. Several ranks may call it at once.
type Events = clock.Events

// sourceDrivers lists the sources that may depend on time.
func (p Problem) sourceDrivers() (all []clock.Driver) {
	if p.Sources.Force != nil && !p.Sources.Steady {
		all = append(all, clock.Driver{New: p.Sources.Force, Groups: slices.Repeat([]clock.Group{clock.Force}, 3)})
	}
	if p.Sources.Heating != nil && !p.Sources.Steady {
		all = append(all, clock.Driver{New: p.Sources.Heating, Groups: []clock.Group{clock.Heating}})
	}
	return all
}

// sideDrivers lists the sides whose given states may depend on time.
func (p Problem) sideDrivers() (all []clock.Driver) {
	groups := slices.Concat(
		[]clock.Group{clock.Density, clock.Velocity, clock.Velocity, clock.Velocity, clock.Field, clock.Field, clock.Field, clock.Pressure},
		slices.Repeat([]clock.Group{clock.Tracer}, len(p.Tracers)))
	for axis, ends := range p.sides() {
		for end, side := range ends {
			rest := sides.Given{}
			if side.Kind.IsGiven() && (side.Inlet.State == nil || side.Where != nil) {
				rest = p.initial()
			}
			if p.Mesh.Active(axis) && (changes(side.Inlet) || changes(rest)) {
				all = append(all, clock.Driver{New: givenStates(side, rest), Groups: groups, IsSide: true, Axis: axis, End: end})
			}
		}
	}
	return all
}

func changes(given sides.Given) bool { return given.State != nil && !given.Steady }

// givenStates gives the primitive fields and the tracers that a side holds, and zeros where it holds none.
func givenStates(side sides.Side, rest sides.Given) CellFuncs {
	f := func(line *Cells, dst [][]float64) {
		for i, x := range line.X {
			site, given := line.First, &rest
			if site.X, site.Cell[0] = x, site.Cell[0]+i; side.Inlet.State != nil && (side.Where == nil || side.Where(site)) {
				given = &side.Inlet
			}
			for _, values := range dst {
				values[i] = 0
			}
			if given.State == nil {
				continue
			}
			state := given.State(site)
			for k := range fields.PrimitiveCount {
				dst[k][i] = *fields.Component(&state, k)
			}
			for k, tracer := range given.Tracers {
				if tracer.Of != nil {
					dst[fields.PrimitiveCount+k][i] = tracer.Of(site)
				}
			}
		}
	}
	return func() CellFunc { return f }
}
