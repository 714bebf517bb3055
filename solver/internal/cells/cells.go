// Package cells shows lines of cells to the functions that users give.
package cells

import (
	"rmhd/decomp"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers/ties"
)

// Line is a line of cells along x, as a Func sees it.
type Line struct {
	// First is the first cell; its Y, Z and T hold for all.
	First decomp.Site
	X     []float64
	// Values holds a slice for each field of stage.Values, and then for each tracer.
	Values [][]float64
}

// Func fills dst, which has a slice for each of its results.
type Func func(cells *Line, dst [][]float64)

// Components makes dst show the first n vectors of a row, as a Func takes them.
func Components(dst *[3][]float64, vectors row.Row[physics.Vec3], n int) [][]float64 {
	for k := range dst {
		dst[k] = vectors.Values(k, n)
	}
	return dst[:]
}

// Describer lays out lines for one thread.
type Describer struct {
	Line
	// Fixed holds the values that come before the tracers.
	Fixed   row.Row[stage.Values]
	centres []float64
	tracers []row.Row[float64]
}

// NewDescriber returns one for cells with so many tracers.
func NewDescriber(tracers int) *Describer {
	d := &Describer{Fixed: row.New[stage.Values](), centres: make([]float64, row.Width)}
	d.Values = make([][]float64, row.Fields[stage.Values]()+tracers)
	for range tracers {
		d.tracers = append(d.tracers, row.New[float64]())
	}
	return d
}

// Moment is a state of the patches, at a time.
type Moment struct {
	Register patch.Register
	Time     float64
	// TracerRange holds the least and the greatest value of each tracer.
	TracerRange [][2]float64
	// Ties are the relations among the tracers that a stage must keep.
	Ties ties.Ties
}

// Describe makes the Line show some cells.
func (d *Describer) Describe(on *team.Thread, line patch.Line, m Moment) {
	site, n := line.Site(line.First, m.Time), line.N
	if site.X != d.First.X || n != len(d.X) {
		d.X = d.centres[:n]
		for i := range d.X {
			d.X[i] = line.Mesh.Center(0, site.Cell[0]+i)
		}
	}
	d.First = site
	on.Kernels.Describe(n, line.Gas, line.States(m.Register), d.Fixed)
	d.Show(d.Fixed)
	fixed := row.Fields[stage.Values]()
	for i, y := range d.tracers {
		d.Values[fixed+i] = y.Values(0, n)
		concentrations(d.Values[fixed+i], line.Values(m.Register, physics.Mass), line.Values(m.Register, patch.FirstTracer+i), m.TracerRange[i])
	}
}

// Show puts other values in the place of those before the tracers.
func (d *Describer) Show(values row.Row[stage.Values]) {
	for field := range row.Fields[stage.Values]() {
		d.Values[field] = values.Values(field, len(d.X))
	}
}

// concentrations gives a tracer from D and D times it. The bounds take off only round-off.
func concentrations(dst, mass, held []float64, within [2]float64) {
	for i := range dst {
		if dst[i] = held[i] / mass[i]; dst[i] < within[0] {
			dst[i] = within[0]
		} else if dst[i] > within[1] {
			dst[i] = within[1]
		}
	}
}
