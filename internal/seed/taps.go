package seed

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/snapshot"
	"rmhd/solver"
)

// slack is the part of a cell by which bounds may differ and still be the same.
// It allows for coordinates that were stored as float32.
const slack = 0.01

// tap says between which two of the file's cells a centre lies.
type tap struct {
	low, high int
	weight    float64 // of high
}

// overlay lays the mesh over the file along one axis.
type overlay struct {
	axis         int
	mesh, source decomp.Mesh
	// sameSpan is set if both cover one interval, and wraps if that is periodic.
	sameSpan, wraps bool
}

func newOverlay(file *snapshot.File, p solver.Problem, axis int) (overlay, error) {
	mesh, source, name := p.Mesh, file.Mesh, decomp.AxisName(axis)
	o := overlay{axis: axis, mesh: mesh, source: source, sameSpan: true}
	if !source.Active(axis) {
		return o, nil
	}
	if file.Located[axis] {
		gap := max(math.Abs(mesh.Lower[axis]-source.Lower[axis]), math.Abs(mesh.Upper[axis]-source.Upper[axis]))
		o.sameSpan = gap < slack*min(source.Spacing(axis), mesh.Spacing(axis))
	} else if !mesh.Active(axis) || isTransposed(source.Cells, mesh.Cells) {
		return o, fmt.Errorf("its arrays have %v cells along x, y and z, and the mesh has %v: "+
			"x is the last index, as in (nz, ny, nx); if that is so, add the cell centres as /%s", source.Cells, mesh.Cells, name)
	}
	o.wraps = o.sameSpan && p.Boundaries[axis][0] == halo.Periodic
	if o.position(0) < -0.5-slack || o.position(mesh.Cells[axis]-1) > float64(source.Cells[axis])-0.5+slack {
		return o, fmt.Errorf("it covers %s from %g to %g, but the mesh runs from %g to %g",
			name, source.Lower[axis], source.Upper[axis], mesh.Lower[axis], mesh.Upper[axis])
	}
	return o, nil
}

// isTransposed spots the common slip of writing arrays as (nx, ny, nz).
func isTransposed(source, mesh [3]int) bool {
	reversed := mesh
	if mesh[2] > 1 {
		slices.Reverse(reversed[:])
	} else {
		slices.Reverse(reversed[:2])
	}
	return source != mesh && source == reversed
}

// position returns where the centre of cell i lies, as an index into the file.
func (o overlay) position(i int) float64 {
	if o.sameSpan {
		cells := o.mesh.Cells[o.axis]
		return (float64(2*i+1)*float64(o.source.Cells[o.axis]) - float64(cells)) / float64(2*cells)
	}
	position := (o.mesh.Center(o.axis, i)-o.source.Lower[o.axis])/o.source.Spacing(o.axis) - 0.5
	if nearest := math.Round(position); math.Abs(position-nearest) < 1e-9 {
		return nearest
	}
	return position
}

// tap holds the file's last value in the half cell next to an open boundary.
func (o overlay) tap(i int) tap {
	cells, position := o.source.Cells[o.axis], o.position(i)
	if !o.wraps {
		position = min(max(position, 0), float64(cells-1))
	}
	low, high := math.Floor(position), math.Ceil(position)
	return tap{low: (int(low) + cells) % cells, high: int(high) % cells, weight: position - low}
}
