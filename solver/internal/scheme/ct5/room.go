// Package ct5 is the room of CT5, the scheme that conserves, keeps ∇·B at zero and
// never destroys entropy. docs/method.md derives it.
package ct5

import (
	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/kernel/generated/ct5rows"
	"rmhd/solver/internal/scheme"
)

// Method is CT5 on a mesh.
type Method struct {
	Mesh decomp.Mesh
	grid *grid
}

// thickestTile bounds the planes of a tile in 3D, and so the memory of its seams.
const thickestTile = 256

// Traits returns what the solver must provide for the method.
func (m *Method) Traits() scheme.Traits {
	// Each tile repeats its margins, so it is tall, unless its rows run along y or z.
	tallest := 1024
	if !m.Mesh.Active(0) {
		tallest = row.Width
	}
	smoothing := ct5flux.Smoothing()
	t := scheme.Traits{
		Derivative: []float64{3.0 / 4, -3.0 / 20, 1.0 / 60}, Smoothing: smoothing[:], IsGeneral: true, KeepsDivB: true,
		Depth: reach, Corners: true, Dominant: ct5flux.Dominant, Fade: 3, RatesPerCell: true, StepRule: StepRule(m.Mesh),
		Tiling: block.Tiling{Tallest: tallest, Shortest: 24, Widest: tallest}, RoomBytes: 8 << 20,
	}
	if newFrame(m.Mesh).dims == 3 {
		t.Tiling, t.RoomBytes = block.Tiling{Tallest: thickestTile, Shortest: 24, Widest: 64, Narrowest: 8}, 30<<20
	}
	return t
}

// StepRule has the weights of docs/method.md, "Time stepping". With a smaller one for the Largest, a shock along
// an axis breaks up into stripes at the default step. With a smaller one for the Sum, a diagonal shock ripples.
func StepRule(mesh decomp.Mesh) metric.StepRule {
	if newFrame(mesh).dims == 1 {
		return metric.PlainRule()
	}
	return metric.StepRule{Sum: 15.0 / 16, Largest: 1.6, Diagonal: 1.1}
}

type room struct {
	scheme.Setting
	path  ct5rows.Path
	frame frame
	dims  int
	over  [3]float64 // 1/Δx along our axes

	// grid is nil on a uniform Cartesian mesh.
	grid      *tileGrid
	hasRadius bool
	sharpness ct5flux.Sharpness

	passes []*pass
	// The present sweep: its strip's first cell, and the row that the receiver has.
	origin    [3]int
	march     march
	handed    at
	plan      *scheme.Plan
	to        scheme.Receiver
	registers registers
	wishes    wishes
	anchored  []anchoredSide

	points ring[ct5flux.Point]
	field  ring[ct5flux.Field]
	shares ring[float64]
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

	// These follow the row that is handed on.
	around cross
	rate   row.Row[ct5flux.Rate]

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

// NewRoom returns the method for one thread. All its rooms must have the same block.
func (m *Method) NewRoom(setting scheme.Setting) scheme.Room {
	r := &room{Setting: setting, path: ct5rows.Path(setting.Path), frame: newFrame(m.Mesh), hard: make([]int, 0, row.Width)}
	r.dims, r.hasRadius = r.frame.dims, m.Mesh.Geometry != decomp.Cartesian
	r.sharpness = ct5flux.NewSharpness(r.hasRadius)
	for ours, theirs := range r.frame.axes {
		r.over[ours] = r.OverSpacing[theirs]
	}
	if r.Measures != nil {
		if m.grid == nil {
			m.grid = newGrid(&r.Measures.Metric, r.Start, r.Size, &r.frame)
		}
		r.grid = newTileGrid(m.grid)
	}
	r.tracers = make([]tracer, r.Tracers)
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

func (r *room) allocateRows(arena *row.Arena) {
	row.Take(arena, &r.mending)
	row.Take(arena, &r.recovery)
	row.Take(arena, &r.turnedCells)
	row.Take(arena, &r.turnedChange)
	row.Take(arena, &r.zeros, &r.scalars[0], &r.scalars[1])
	for component := range r.halfway {
		for i := range r.halfway[component] {
			row.Take(arena, &r.halfway[component][i])
		}
	}
}
