package sources

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/scheme"
)

// wallRoom weighs the force beside walls: docs/sides.md, "Walls". It evaluates the force
// anew in the cells at a wall, for they may belong to other tiles or patches.
type wallRoom struct {
	force  cells.Func
	cells  *cells.Describer
	forces row.Row[physics.Vec3]
	dst    [3][]float64
	loads  []ct5flux.Loads
}

func newWallRoom(force cells.Func, tracers int) wallRoom {
	return wallRoom{
		force: force, cells: cells.NewDescriber(tracers), forces: row.New[physics.Vec3](), loads: make([]ct5flux.Loads, row.Width),
	}
}

// weigh takes the components of the force along a line.
func (w *wallRoom) weigh(t *scheme.Task, line patch.Line, force *[3][]float64) {
	for axis, bearings := range t.Bearings {
		for i := range bearings {
			if axis == 0 {
				w.weighEnd(t, &bearings[i], line, force[axis])
			} else {
				w.weighAlong(t, &bearings[i], line, force[axis])
			}
		}
	}
}

// weighEnd serves a wall across the line.
func (w *wallRoom) weighEnd(t *scheme.Task, b *patch.Bearing, line patch.Line, normal []float64) {
	first := t.Start[0] + line.First[0]
	lowest := func(cells int) int { return min(b.Cell(0), b.Cell(cells-1)) - first }
	from, to := max(lowest(ct5flux.WallCells), 0), min(lowest(ct5flux.WallCells)+ct5flux.WallCells, line.N)
	if from >= to || !t.Mirrors(b, t.In, line.First) {
		return
	}
	start := lowest(ct5flux.FitCells)
	w.evaluate(t, decomp.Moved(line.First, 0, start), ct5flux.FitCells)
	var loads ct5flux.Loads
	for i := range ct5flux.FitCells {
		w.load(t, &loads, b, b.Depth(first+start+i), i)
	}
	for i := from; i < to; i++ {
		normal[i] *= 1 + loads.Excess(b.Depth(first+i))
	}
}

// weighAlong serves a wall along the line.
func (w *wallRoom) weighAlong(t *scheme.Task, b *patch.Bearing, line patch.Line, normal []float64) {
	own := b.Depth(t.InMesh(line.First)[b.Axis])
	if own >= ct5flux.WallCells {
		return
	}
	for depth := range ct5flux.FitCells {
		w.evaluate(t, decomp.Moved(line.First, b.Axis, (depth-own)*b.Inwards), line.N)
		for i := range normal {
			w.load(t, &w.loads[i], b, depth, i)
		}
	}
	for i := range normal {
		if t.Mirrors(b, t.In, decomp.Moved(line.First, 0, i)) {
			normal[i] *= 1 + w.loads[i].Excess(own)
		}
	}
}

func (w *wallRoom) evaluate(t *scheme.Task, first [3]int, n int) {
	w.cells.Describe(t.Thread, t.Line(first, n), t.Moment)
	w.force(&w.cells.Line, cells.Components(&w.dst, w.forces, n))
}

// load takes cell i of the line that was evaluated last.
func (w *wallRoom) load(t *scheme.Task, loads *ct5flux.Loads, b *patch.Bearing, depth, i int) {
	gas, g := w.cells.Fixed.At(i), &b.Factors[depth]
	h, beta := g.H, gas.Rho/gas.P
	loads.Set(depth, float64(b.Inwards)*w.dst[b.Axis][i], g.Volume, beta)
	// Of the other axes' factors, only the r in the length along θ does not cancel.
	if t.Mesh.Geometry == decomp.Spherical && b.Axis == 1 {
		h[1] *= w.cells.X[i]
	}
	if !b.HasEvenField {
		gas.B = physics.Vec3{}
	}
	loads.SetField(depth, b.Axis, gas.B, h, g.Volume, beta)
}
