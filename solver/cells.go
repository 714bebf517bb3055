package solver

import (
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/fields"
	"rmhd/solver/internal/block"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/scheme"
)

// Cells is a line of cells along x, as a CellFunc sees it.
type Cells struct {
	// First is the first cell; its Y, Z and T hold for all.
	First Site
	X     []float64
	// Values holds a slice for each of Problem.ValueNames.
	Values [][]float64
}

// CellFunc fills dst, which has a slice for each of its results, for a line of
// cells. It must not change the cells, nor keep any slice.
type CellFunc func(cells *Cells, dst [][]float64)

// CellFuncs makes a CellFunc for each thread, so that it may have scratch of its own.
type CellFuncs func() CellFunc

// ValueNames lists what Cells hold: the primitive fields, "lorentz", "pmag", and the tracers.
func (p Problem) ValueNames() []string {
	return append(append(fields.Names(fields.Primitive), "lorentz", "pmag"), p.tracerNames()...)
}

// describer lays out rows of cells for one thread's CellFuncs.
type describer struct {
	Cells
	centres []float64
	values  row.Row[stage.Values]
	tracers []row.Row[float64]
}

func newDescriber(tracers int) *describer {
	d := &describer{values: row.New[stage.Values](), centres: make([]float64, row.Width)}
	d.Values, d.First.Cell[0] = make([][]float64, row.Fields[stage.Values]()+tracers), -1
	for range tracers {
		d.tracers = append(d.tracers, row.New[float64]())
	}
	return d
}

// describe makes w.cells show a row of a register.
func (w *worker) describe(register *halo.Grid, first [3]int, n int) {
	d, site := w.cells, siteOf(w.Block, first, w.plan.Time)
	if site.Cell[0] != d.First.Cell[0] || n != len(d.X) {
		d.X = d.centres[:n]
		for i := range d.X {
			d.X[i] = w.Mesh.Center(0, site.Cell[0]+i)
		}
	}
	d.First = site
	w.path.Describe(n, w.Gas, block.Cells(register, first), d.values)
	fixed := row.Fields[stage.Values]()
	for field := range fixed {
		d.Values[field] = d.values.Values(field, n)
	}
	for i, y := range d.tracers {
		d.Values[fixed+i] = y.Values(0, n)
		concentrations(d.Values[fixed+i], register, first, i, w.plan.TracerRange[i])
	}
}

// concentrations gives a tracer along a row. The bounds take off only round-off.
func concentrations(dst []float64, register *halo.Grid, first [3]int, tracer int, within [2]float64) {
	mass, held := register.From(first, physics.Mass)[:len(dst)], register.From(first, scheme.FirstTracer+tracer)[:len(dst)]
	for i := range dst {
		if dst[i] = held[i] / mass[i]; dst[i] < within[0] {
			dst[i] = within[0]
		} else if dst[i] > within[1] {
			dst[i] = within[1]
		}
	}
}

// integrand is one thread's instance of Problem.Integrands.
type integrand struct {
	evaluate CellFunc
	rows     []row.Row[float64]
	dst      [][]float64
}

func newIntegrand(p *Problem) *integrand {
	if p.Integrals == 0 {
		return nil
	}
	in := &integrand{evaluate: p.Integrands(), dst: make([][]float64, p.Integrals)}
	for range p.Integrals {
		in.rows = append(in.rows, row.New[float64]())
	}
	return in
}

func (w *worker) integrate(first [3]int, n int) {
	in := w.integrand
	w.describe(w.plan.Out, first, n)
	for i, r := range in.rows {
		in.dst[i] = r.Values(0, n)
	}
	in.evaluate(&w.cells.Cells, in.dst)
	for i, r := range in.rows {
		w.Integrate(scheme.SumIntegrals+i, first, n, r)
	}
}

// Integrals returns the volume integrals of Problem.Integrands over the current state.
// It does not communicate, and the slice is valid until the next step.
func (s *Solver) Integrals() []float64 { return s.integrals }
