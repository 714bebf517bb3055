package reader

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/vector"
	"rmhd/physics"
	"rmhd/solver"
)

// bySolver computes a field with the run's own scheme and boundaries. It gives the
// solver one window of the mesh at a time: the box, and the cells that its stencils reach.
func (s *Snapshot) bySolver(name string) (Values, error) {
	run, err := s.RunCase()
	if err != nil {
		return nil, fmt.Errorf("computing %s needs the run's scheme: %w", name, err)
	}
	if run.Problem.Mesh.Cells != s.Mesh.Cells {
		return nil, fmt.Errorf("cannot compute %s: %s holds a slice or a coarse copy of the run's mesh; "+
			"add it to the fields that the run writes there", name, s.Path)
	}
	if run.Output.Float32 {
		s.Warn(name + " is computed from float32 values, whose rounding shows in it; output.fields can store it instead")
	}
	held := slices.DeleteFunc(primitiveNames(), func(name string) bool { return !s.Has(name) })
	var states []physics.Primitive
	return inWindows(run.Problem, func(box decomp.Block, dst []float64) (err error) {
		w := newWindow(run.Problem, box, s.Time)
		if states, err = s.states(held, w.box, states); err != nil {
			return err
		}
		var values []float64
		problem, err := w.problem(states)
		if err == nil {
			values, err = schemeField(problem, name)
		}
		if err != nil {
			return fmt.Errorf("cannot compute %s from %s: %w", name, s.Path, err)
		}
		for offset, cell := range Cells(box) {
			dst[offset] = values[offsetIn(w.box, cell)]
		}
		return nil
	}), nil
}

// windowCells is the most that the solver is given at a time.
const windowCells = 2 * BandCells

// inWindows halves a box until the solver has a window of modest size.
func inWindows(run solver.Problem, read Values) Values {
	const shortestSide = 32
	var halving Values
	halving = func(box decomp.Block, dst []float64) error {
		axis := slices.Index(box.Size[:], slices.Max(box.Size[:]))
		if newWindow(run, box, 0).box.CellCount() <= windowCells || box.Size[axis] < 2*shortestSide || run.Metric().CrossesCentre() {
			return read(box, dst)
		}
		halves := [2]decomp.Block{box, box}
		halves[0].Size[axis] /= 2
		halves[1].Start[axis] += halves[0].Size[axis]
		halves[1].Size[axis] -= halves[0].Size[axis]
		for _, half := range halves {
			values, err := halving.All(half)
			if err != nil {
				return err
			}
			for offset, cell := range Cells(half) {
				dst[offsetIn(box, cell)] = values[offset]
			}
		}
		return nil
	}
	return halving
}

// window is a box of a run's mesh at one time. On a periodic axis it may wrap round.
type window struct {
	run  solver.Problem
	box  decomp.Block
	time float64
}

func newWindow(run solver.Problem, inner decomp.Block, time float64) window {
	w := window{run: run, time: time}
	if run.Metric().CrossesCentre() { // no part of such a mesh has the same scheme
		w.box.Size = run.Mesh.Cells
		return w
	}
	reach := run.Scheme.Traits().Depth
	if !run.Mesh.IsUniform() { // the metric of a cell follows from its neighbours too
		reach *= 2
	}
	if run.Background != nil { // which of its gradients an open end keeps, and the edges that a nozzle gives, depend on more
		reach += 8
	}
	for axis, cells := range run.Mesh.Cells {
		start, end := inner.Start[axis]-reach, inner.Start[axis]+inner.Size[axis]+reach
		switch {
		case run.Boundaries[axis][0] != halo.Periodic:
			start, end = max(start, 0), min(end, cells)
		case end-start >= cells, run.Mesh.Stretch[axis].IsSet() && (start <= 0 || end >= cells): // a stretch has a seam
			start, end = 0, cells
		}
		w.box.Start[axis], w.box.Size[axis] = start, end-start
	}
	return w
}

// schemeField returns what a problem's scheme makes of its initial data: divb or entropy_production.
func schemeField(problem solver.Problem, name string) ([]float64, error) {
	flow, err := solver.NewFlow(problem, solver.Options{Vector: vector.Asked()})
	if err != nil {
		return nil, err
	}
	defer flow.Close()
	values := make([]float64, problem.Mesh.CellCount())
	return values, flow.Field(name, values)
}

// problem has the run's force and background, which decide what the sides do, and the tracers that the force may name.
func (w window) problem(states []physics.Primitive) (_ solver.Problem, err error) {
	local := decomp.Block{Size: w.box.Size}
	p := solver.Problem{Mesh: w.run.Mesh, Gamma: w.run.Gamma, Law: w.run.Law, Scheme: w.run.Scheme, SteadyInitial: w.run.SteadyInitial}
	p.Sources.Force = w.run.Sources.Force
	if w.run.Background != nil {
		p.Background = func(site solver.Site) physics.Primitive { return w.run.Background(w.atStart(site)) }
	}
	for _, t := range w.run.Tracers {
		p.Tracers = append(p.Tracers, solver.Tracer{Name: t.Name, Initial: func(site solver.Site) float64 { return t.Initial(w.atStart(site)) }})
	}
	p.Initial = func(site solver.Site) physics.Primitive {
		for axis, i := range site.Cell {
			if i < 0 || i >= local.Size[axis] {
				return w.run.Initial(w.inRun(site))
			}
		}
		return states[offsetIn(local, site.Cell)]
	}
	for axis, cells := range w.run.Mesh.Cells {
		p.Boundaries[axis] = w.run.Boundaries[axis]
		p.Inlets[axis] = [2]solver.Inlet{w.inlet(axis, 0), w.inlet(axis, 1)}
		if w.box.Size[axis] == cells {
			continue
		}
		p.Mesh.Cells[axis] = w.box.Size[axis]
		p.Mesh.Lower[axis], p.Mesh.Upper[axis] = Slice{w.run.Mesh, w.box}.Edges(axis)
		if p.Mesh.Stretch[axis].IsSet() {
			if p.Mesh, err = p.Mesh.WithPoints(axis, points(w.run.Mesh, axis, w.box.Start[axis], w.box.Size[axis])); err != nil {
				return p, err
			}
		}
		// No stencil of the inner box reaches past a cut side, so any condition will do there.
		for side, cut := range [2]bool{w.box.Start[axis] > 0, w.box.Start[axis]+w.box.Size[axis] < cells} {
			if cut || p.Boundaries[axis][side] == halo.Periodic {
				p.Boundaries[axis][side], p.Inlets[axis][side] = halo.Outflow, solver.Inlet{}
			}
		}
	}
	return p, nil
}

func (w window) inlet(axis, side int) solver.Inlet {
	run := w.run.Inlets[axis][side]
	inlet := solver.Inlet{Steady: run.Steady}
	if run.State != nil {
		inlet.State = func(site solver.Site) physics.Primitive { return run.State(w.inRun(site)) }
	}
	if run.Where != nil {
		inlet.Where = func(site solver.Site) bool { return run.Where(w.inRun(site)) }
	}
	return inlet
}

func (w window) atStart(site solver.Site) solver.Site {
	site = w.inRun(site)
	site.T = 0
	return site
}

// inRun turns a site of the window into the same site of the run.
func (w window) inRun(site solver.Site) solver.Site {
	cell := site.Cell
	for axis, cells := range w.run.Mesh.Cells {
		cell[axis] += w.box.Start[axis]
		if w.run.Boundaries[axis][0] == halo.Periodic {
			cell[axis] = modulo(cell[axis], cells)
		}
	}
	return SiteAt(w.run.Mesh, cell, w.time)
}
