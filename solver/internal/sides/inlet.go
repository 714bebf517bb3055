package sides

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/survey"
	"rmhd/solver/internal/tracers"
)

// inlet holds the ghost cells of a rim for which a state is given.
type inlet struct {
	rim
	// rest is the state of the cells that Where leaves out. If it has none, they keep what they have.
	rest Given
	// A steady inlet is evaluated only once.
	isSteady, isCurrent bool

	ghosts *patch.Table[ghost]
	given  tracers.Extremes
	waves  survey.Waves
	// edges and faces are nil if the inlet gives none.
	edges *givenEdges
	faces *patch.Table[patch.Flux]
}

// ghost is what an inlet has for a ghost cell.
type ghost struct {
	isHeld, isInlet bool
	// given is the user's state, and state the one that stands for the gas which comes in.
	given, state physics.Primitive
	cell         physics.Cell
	tracers      []float64
	// A conductor continues the background too.
	step step
}

func newInlet(r rim) *inlet {
	in := &inlet{rim: r, isSteady: r.Inlet.Steady, ghosts: patch.NewTable[ghost](r.layers(r.columns, -r.depth, -1))}
	if initial := r.all.initial; r.Kind.IsGiven() && !r.takesWholeSide() {
		in.rest, in.isSteady = initial, initial.Steady && (in.isSteady || r.Inlet.State == nil)
	}
	count := r.patch.Tracers
	values := make([]float64, count*len(in.ghosts.Values))
	for i := range in.ghosts.Values {
		in.ghosts.Values[i].tracers = values[i*count:][:count]
	}
	if r.Kind == halo.Conductor {
		in.findSteps()
	}
	return in
}

func (in *inlet) ghost(place [3]int, layer int) *ghost { return in.ghosts.At(in.cell(place, layer)) }

// precedence orders the sides that share a corner by their kind, so that the names of the axes do not matter. The highest fills it last.
func (in *inlet) precedence() int {
	switch {
	case in.Kind == halo.Conductor: // it mirrors what the others have filled
		return 4
	case in.Inlet.State == nil:
		return 0
	case in.rest.State != nil:
		return 1
	case !in.takesWholeSide():
		return 2
	}
	return 3
}

// alongSide follows a ghost cell through the boundaries of the other axes. With goesOn it stays
// where it is past a side that is given as a whole: a copy there would be of first order.
func (in *inlet) alongSide(at [3]int, goesOn bool) (shown [3]int, signs signs) {
	return in.all.trace(in.patch, at, func(axis int, side *Side) bool { return axis == in.axis || goesOn && side.isGiven() })
}

// update evaluates the given states for a time.
func (in *inlet) update(time float64) error {
	if in.isCurrent {
		return nil
	}
	in.waves = survey.Waves{}
	in.given.Clear()
	for at := range in.ghosts.Cells() {
		// A state need be valid only opposite the mesh, so a corner can fall back on the nearest cell there.
		if _, err := in.evaluate(at, time, true); err == nil {
			continue
		}
		if site, err := in.evaluate(at, time, false); err != nil {
			return fmt.Errorf("the inflow on the %s %s boundary, at %s and t = %g: %w",
				decomp.SideName(in.end), decomp.AxisName(in.axis), place.Name(in.patch.Mesh, site.X, site.Y, site.Z), time, err)
		}
	}
	if in.edges != nil {
		in.edges.update(time)
	}
	in.isCurrent = in.isSteady
	return nil
}

// givenAt returns the formulas that hold at a site. They may have no State.
func (in *inlet) givenAt(site decomp.Site) *Given {
	if in.Inlet.State != nil && (in.Where == nil || in.Where(site)) {
		return &in.Inlet
	}
	return &in.rest
}

// evaluate gives a ghost cell the state of the place that it shows, if the side has one there.
func (in *inlet) evaluate(at [3]int, time float64, goesOn bool) (site decomp.Site, err error) {
	p, g := in.patch, in.ghosts.At(at)
	shown, signs := in.alongSide(at, goesOn)
	site = p.Site(shown, time)
	given := in.givenAt(site)
	if g.isHeld, g.isInlet = given.State != nil, given == &in.Inlet; !g.isHeld {
		return site, nil
	}
	g.given = signs.apply(given.State(site))
	if in.Kind == halo.Conductor {
		g.given.B = physics.Vec3{}
	}
	if g.cell, err = p.Gas.Admit(g.given); err != nil {
		return site, err
	}
	values, err := tracers.Evaluate(given.Tracers, site)
	if err != nil {
		return site, err
	}
	g.state = g.given
	copy(g.tracers, values[:])
	in.given.See(g.tracers)
	if shown == at && in.distance == 0 { // any other only repeats a cell
		in.waves.See(p.Gas, g.given, p.Pace(at))
	}
	return site, nil
}

// freesField reports whether the inlet takes the mesh's normal field where it has none of its own, as a nozzle does.
func (in *inlet) freesField() bool { return in.Where != nil && in.all.traits.KeepsDivB }

// fill writes the ghost cells of a register, and lets their waves count.
func (in *inlet) fill(r patch.Register, totals ledger.Ledger) {
	in.waves.Enter(totals)
	if in.Kind == halo.Conductor {
		in.fillConductor(r, totals)
		return
	}
	for column := range in.columns.Cells() {
		for layer := -in.depth; layer < 0; layer++ {
			g := in.ghost(column, layer)
			if g.isInlet && in.freesField() && g.given.B[in.axis] == 0 {
				g.state.B[in.axis] = in.patch.Registers[r].From(in.cell(column, 0), physics.Field+in.axis)[0]
				g.cell = in.patch.Gas.Cell(g.state)
			}
			if g.isHeld && layer >= in.deepest() {
				put(in.patch, r, in.cell(column, layer), g.cell, g.tracers)
			}
		}
	}
}

// extrapolate continues some value of a column's ghost cells, from the outermost on, over the first three cells of
// the mesh. It is of fifth order if they are smooth, and else repeats the last.
func extrapolate(ghosts [reach]float64) (line [reach + 3]float64) {
	copy(line[:], ghosts[:])
	d, variation := ghosts, 0.0 // d ends as the differences at the last ghost cell, the highest first
	for order := 1; order < reach; order++ {
		for i := range reach - order {
			if d[i] = d[i+1] - d[i]; order == 1 {
				variation += math.Abs(d[i])
			}
		}
	}
	const smooth = 0.1
	if math.Abs(d[0]) > smooth*variation {
		clear(d[:reach-1])
	}
	for layer := reach; layer < len(line); layer++ {
		for i := 1; i < reach; i++ {
			d[i] += d[i-1]
		}
		line[layer] = d[reach-1]
	}
	return line
}

// onPlane is I, from such a line to one of the planes -2 to 0. A constant stays as it is.
func (s *Sides) onPlane(line *[reach + 3]float64, plane int) float64 {
	six, sum := line[plane+2:], 0.0
	for k, weight := range s.interpolation {
		sum += weight * (six[k] - six[2])
	}
	return six[2] + sum
}
