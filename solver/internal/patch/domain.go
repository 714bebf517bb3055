package patch

import (
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
)

// Domain is what the patches of a level have in common.
type Domain struct {
	metric.Metric
	Gas physics.Gas
	// StartTime is that of the initial state.
	StartTime float64
	// Tracers is the number of passive scalars in a cell.
	Tracers int
	// Ghost is the number of ghost layers along each axis.
	Ghost [3]int
	// OverSpacing is 1/Δx, or 1 on a mesh that is not uniform, and 0 for an absent direction.
	OverSpacing [3]float64
	// Open marks the sides of the mesh through which gas can pass, and Wall the mirrors.
	Open, Wall [3][2]bool
	// Bearings lists, for each axis, the walls at which a gradient can stand.
	Bearings [3][]Bearing
	// HasGivenEdges says that the Amendments of some patch may have Edges.
	HasGivenEdges bool

	// IsRefined says that the mesh may have finer levels. Share is the volume of a cell over that of a base cell.
	IsRefined bool
	Share     float64

	ones row.Row[float64]
}

// NewDomain returns a domain whose patches have ghost layers of some depth. The caller marks its sides.
func NewDomain(m *metric.Metric, gas physics.Gas, tracers, depth int) *Domain {
	d := &Domain{Metric: *m, Gas: gas, Tracers: tracers, Share: 1, ones: row.Over(slices.Repeat([]float64{1}, row.Length))}
	for axis := range 3 {
		if !m.Mesh.Active(axis) {
			continue
		}
		if d.Ghost[axis], d.OverSpacing[axis] = depth, 1; m.Mesh.IsUniform() {
			d.OverSpacing[axis] = 1 / m.Mesh.Spacing(axis)
		}
		d.Share /= float64(int(1) << m.Mesh.Level)
	}
	return d
}

// Shape returns that of a register in a box.
func (d *Domain) Shape(box decomp.Block, r Register) halo.Shape {
	shape := halo.Shape{Size: box.Size, Fields: FirstTracer + d.Tracers}
	switch r {
	case State, Spare:
		shape.Ghost = d.Ghost
	case Middle:
		shape.Fields--
	}
	return shape
}

// IsClosed reports whether no gas can leave or enter the mesh.
func (d *Domain) IsClosed() bool { return d.Open == [3][2]bool{} }

// Axes returns the last active axis, plus 1.
func (d *Domain) Axes() (axes int) {
	for axis, over := range d.OverSpacing {
		if over > 0 {
			axes = axis + 1
		}
	}
	return axes
}

// Integral returns the volume integral of densities that were summed with their cells' Weight.
func (d *Domain) Integral(sum *halo.Sum) float64 {
	if d.Mesh.IsUniform() {
		return sum.Value() * d.Mesh.CellVolume()
	}
	return sum.Value()
}
