package sides

import (
	"fmt"
	"math"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/physics"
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
	// isNew says that the edges and faces have yet to follow the last update.
	isNew bool

	// ghosts has those of each column, from the outermost on.
	ghosts *patch.Table[[reach]ghost]
	// found is what each thread has seen of them.
	found []findings
	// steps has a conductor's, for each ghost cell.
	steps *patch.Table[[reach]step]
	// edges and faces are nil if the inlet gives none.
	edges *givenEdges
	faces *givenFaces

	evaluating, filling *pass
}

// ghost is what an inlet has for a ghost cell.
type ghost struct {
	isHeld, isInlet bool
	given           physics.Primitive
	cell            physics.Cell
	tracers         []float64
}

type findings struct {
	tracers tracers.Extremes
	waves   survey.Waves
	// err is that of the first cell whose state is not admissible.
	err   error
	order int
}

func newInlet(r rim) *inlet {
	in := &inlet{rim: r, isSteady: r.Inlet.Steady, ghosts: patch.NewTable[[reach]ghost](r.columns), found: make([]findings, len(r.all.team.Threads))}
	if initial := r.all.initial; r.Kind.IsGiven() && !r.takesWholeSide() {
		in.rest, in.isSteady = initial, initial.Steady && (in.isSteady || r.Inlet.State == nil)
	}
	count := r.patch.Tracers
	values := make([]float64, count*reach*len(in.ghosts.Values))
	for i := range reach * len(in.ghosts.Values) {
		in.ghosts.Values[i/reach][i%reach].tracers = values[i*count:][:count]
	}
	in.evaluating, in.filling = r.newPass(r.columns, in.evaluateColumn), r.newPass(r.columns, in.fillColumn)
	if r.Kind == halo.Conductor {
		in.findSteps()
		in.filling = r.newPass(r.columns, in.fillConductor)
	}
	return in
}

// column returns the ghost cells of the column that holds a place.
func (in *inlet) column(place [3]int) *[reach]ghost { return in.ghosts.At(in.cell(place, -1)) }

// heldOrFirst returns a ghost cell, or the one beside the mesh if it has no state.
func heldOrFirst(column *[reach]ghost, i int) *ghost {
	if column[i].isHeld {
		return &column[i]
	}
	return &column[reach-1]
}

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

// update evaluates the given states for the sides' present time.
func (in *inlet) update() error {
	if in.isCurrent {
		return nil
	}
	for i := range in.found {
		in.found[i] = findings{order: math.MaxInt}
		in.found[i].tracers.Clear()
	}
	in.evaluating.run()
	first := &in.found[0]
	for i := range in.found {
		if in.found[i].order < first.order {
			first = &in.found[i]
		}
	}
	in.isCurrent, in.isNew = in.isSteady && first.err == nil, first.err == nil
	return first.err
}

// amend gives the edges and faces. They must stay as they are until the next
// sweep, since the limiter repeats parts of this one after the next update.
func (in *inlet) amend() {
	if in.faces != nil {
		if in.isNew {
			in.faces.updating.run()
		}
		in.faces.giving.run()
	}
	if in.edges != nil {
		if in.isNew {
			in.edges.update()
		}
		in.edges.give()
	}
	in.isNew = false
}

func (in *inlet) evaluateColumn(thread int, column [3]int) {
	found, ghosts := &in.found[thread], in.ghosts.At(column)
	// A state need be valid only opposite the mesh, so a corner can fall back on the nearest cell there.
	for _, goesOn := range [2]bool{true, false} {
		shown, signs := in.alongSide(column, goesOn)
		site, err := in.evaluateAs(ghosts, shown, signs)
		if order := decomp.Flatten(column, in.columns.Size); err != nil && !goesOn && order < found.order {
			found.order, found.err = order, fmt.Errorf("the inflow on the %s %s boundary, at %s and t = %g: %w",
				decomp.SideName(in.end), decomp.AxisName(in.axis), place.Name(in.patch.Mesh, site.X, site.Y, site.Z), site.T, err)
		}
		if err == nil {
			in.see(found, column, shown == column)
			return
		}
	}
}

// evaluateAs gives the ghost cells of a column the states of the one that it shows.
func (in *inlet) evaluateAs(ghosts *[reach]ghost, shown [3]int, signs signs) (site decomp.Site, err error) {
	p := in.patch
	for layer := -in.depth; layer < 0; layer++ {
		g := &ghosts[reach+layer]
		site = p.Site(in.cell(shown, layer), in.all.time)
		given := in.givenAt(site)
		if g.isHeld, g.isInlet = given.State != nil, given == &in.Inlet; !g.isHeld {
			continue
		}
		if g.given = signs.apply(given.State(site)); in.Kind == halo.Conductor {
			g.given.B = physics.Vec3{}
		}
		if g.cell, err = p.Gas.Admit(g.given); err != nil {
			return site, err
		}
		if err := tracers.Evaluate(given.Tracers, site, g.tracers); err != nil {
			return site, err
		}
	}
	return site, nil
}

// see lets a column's tracers count, and its waves unless it only repeats another.
func (in *inlet) see(found *findings, column [3]int, isOwn bool) {
	ghosts := in.ghosts.At(column)
	for layer := -in.depth; layer < 0; layer++ {
		g := &ghosts[reach+layer]
		if g.isHeld {
			found.tracers.See(g.tracers)
		}
		// CT5's faces have only the speeds of the first layer.
		if state := g.given; g.isHeld && isOwn && in.distance == 0 && (layer == -1 || in.faces == nil) {
			if in.Kind == halo.Conductor { // gas at rest has its mirror image at twice the surface's motion
				state.V = threeVelocity(fourVelocity(state.V).Times(2))
			}
			found.waves.See(in.patch.Gas, state, in.patch.Pace(column))
		}
	}
}

// givenAt returns the formulas that hold at a site. They may have no State.
func (in *inlet) givenAt(site decomp.Site) *Given {
	if in.Inlet.State != nil && (in.Where == nil || in.Where(site)) {
		return &in.Inlet
	}
	return &in.rest
}

// freesField reports whether the inlet takes the mesh's normal field where it has none of its own, as a nozzle does.
func (in *inlet) freesField() bool { return in.Where != nil && in.all.traits.KeepsDivB }

// hasFreeField reports whether a ghost cell does so.
func (in *inlet) hasFreeField(g *ghost) bool {
	return g.isInlet && g.given.B[in.axis] == 0 && in.freesField()
}

func (in *inlet) fillColumn(_ int, column [3]int) {
	ghosts, r := in.ghosts.At(column), in.all.register
	for layer := in.deepest(); layer < 0; layer++ {
		g := &ghosts[reach+layer]
		if !g.isHeld {
			continue
		}
		cell := g.cell
		if in.hasFreeField(g) {
			if state := in.stream(g, column); state != g.given {
				cell = in.patch.Gas.Cell(state)
			}
		}
		put(in.patch, r, in.cell(column, layer), &cell, g.tracers)
	}
}

// stream returns the state of a ghost cell, with the normal field of the mesh if it takes that.
func (in *inlet) stream(g *ghost, column [3]int) physics.Primitive {
	state := g.given
	if in.hasFreeField(g) {
		state.B[in.axis] = in.load(column, 0).U[physics.Field+in.axis]
	}
	return state
}
