package ct5

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/generated/ct5rows"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
	"rmhd/solver/internal/team"
)

// room is the method for one thread.
type room struct {
	// Task is the present one.
	scheme.Task
	path  ct5rows.Path
	frame frame
	dims  int
	over  [3]float64 // 1/Δx along our axes

	// grids has the metric of each patch, and grid the present one's. There are none on a uniform Cartesian mesh.
	grids     *[]*grid
	grid      *tileGrid
	hasRadius bool
	// poles is 1 if the mesh touches its axis or its centre, and else 0.
	poles int
	// crossesCentre says that the lines along r go on through the centre of a sphere.
	crossesCentre bool

	passes                   []*pass
	hasGivenEdges, isRefined bool
	// largest bounds the size of the patches.
	largest [3]int
	// The present strip, with its first cell.
	origin    [3]int
	march     march
	registers registers
	wishes    wishes
	// bearings has the domain's, along our axes.
	bearings [3][]patch.Bearing

	points ring[ct5flux.Point]
	field  ring[ct5flux.Field]
	shares [3]ring[float64]
	// These have one entry for the faces across each axis; fieldJumps one for each component besides.
	pairs      [3]ring[ct5flux.Pairs]
	gasJumps   [3]ring[ct5flux.Profile]
	drives     [3]ring[ct5flux.Tangential]
	fieldJumps [3][3]ring[float64]
	faces      [3]ring[ct5flux.Face]
	// edges has one entry for the edges along each axis.
	edges [3]ring[ct5flux.Edge]
	// partials hold the field after the operators of y, and of z as well.
	partials [3]ring[ct5flux.Partial]
	rates    ring[ct5flux.Rate]

	tracers []tracer
	balance row.Row[ct5flux.Balance]

	scalars      [2]row.Row[float64]
	zeros        row.Row[float64]
	turnedCells  row.Row[physics.Cell]
	turnedChange row.Row[physics.State]

	// halfway holds each component of B, taken to the corners along z, in the last rows of DivB.
	halfway [3][6]row.Row[float64]

	recovery row.Row[ct5flux.Recovery]
	mending  row.Row[ct5flux.Mending]
	hard     []int
}

func newRoom(d *patch.Domain, on *team.Thread, grids *[]*grid, largest [3]int) *room {
	r := &room{path: ct5rows.Path(on.Kernels), frame: newFrame(d.Mesh), grids: grids, largest: largest, hard: make([]int, 0, row.Width)}
	r.dims, r.hasRadius = r.frame.dims, d.Mesh.Geometry != decomp.Cartesian
	r.crossesCentre = d.CrossesCentre()
	if d.Mesh.HasPole() {
		r.poles = 1
	}
	if !d.Mesh.IsUniform() {
		r.grid = &tileGrid{x: row.New[place]()}
	}
	for ours, theirs := range r.frame.axes {
		r.bearings[ours] = d.Bearings[theirs]
	}
	r.hasGivenEdges, r.isRefined = d.HasGivenEdges, d.IsRefined
	r.tracers = make([]tracer, d.Tracers)
	r.march.axis = max(1, r.dims-1)
	r.layPasses()
	shelves := sizeRings(r.passes, r.march.axis)
	row.Lay(func(arena *row.Arena) {
		allocateRings(arena, shelves, r.dims == 3)
		r.allocateRows(arena)
	})
	for _, s := range r.passes {
		s.setCursors()
	}
	return r
}

// enter makes a patch the present one.
func (r *room) enter(p *patch.Patch) {
	if r.Patch, r.over = p, r.frame.turnedVector(p.OverSpacing); r.grid != nil {
		r.grid.enter((*r.grids)[p.Index])
	}
}

func (r *room) allocateRows(arena *row.Arena) {
	row.Take(arena, &r.mending)
	row.Take(arena, &r.recovery)
	row.Take(arena, &r.turnedCells)
	row.Take(arena, &r.turnedChange)
	row.Take(arena, &r.zeros, &r.scalars[0], &r.scalars[1])
	for i := range r.tracers {
		row.Take(arena, &r.tracers[i].extra)
	}
	row.Take(arena, &r.balance)
	for component := range r.halfway {
		for i := range r.halfway[component] {
			row.Take(arena, &r.halfway[component][i])
		}
	}
}
