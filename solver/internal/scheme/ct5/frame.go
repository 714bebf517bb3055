package ct5

import (
	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/solver/fields"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// frame renames the axes of a mesh so that the active ones come first, as the
// kernels want them. Mirroring space changes no equation, so any order will do.
type frame struct {
	dims int
	// axes holds the mesh's axis for each of ours, and fields the same for the fields of a cell.
	axes     [3]int
	fields   []int
	isTurned bool
}

func newFrame(mesh decomp.Mesh) (f frame) {
	for axis := range 3 {
		if mesh.Active(axis) {
			f.axes[f.dims], f.dims = axis, f.dims+1
		}
	}
	for axis, next := 0, f.dims; axis < 3; axis++ {
		if !mesh.Active(axis) {
			f.axes[next], next = axis, next+1
		}
	}
	for i, field := range fields.With(fields.Stored) {
		if field.Parity != fields.Scalar {
			i += f.axes[field.Axis] - field.Axis
		}
		f.fields = append(f.fields, i)
	}
	f.isTurned = f.axes != [3]int{0, 1, 2}
	return f
}

// turned puts what the mesh has for each axis in our order.
func (f *frame) turned(v [3]int) [3]int { return [3]int{v[f.axes[0]], v[f.axes[1]], v[f.axes[2]]} }

// cell returns the patch's index of a place in the present strip.
func (r *room) cell(p at) [3]int {
	cell := r.origin
	cell[r.frame.axes[0]] += p.x
	cell[r.frame.axes[1]] += p.y
	cell[r.frame.axes[2]] += p.z
	return cell
}

// gather copies one field of n cells, from a place on along our x, into dst.
func (r *room) gather(dst []float64, g *halo.Grid, field int, p at) {
	if r.frame.axes[0] == 0 {
		copy(dst, g.From(r.cell(p), field))
		return
	}
	for i := range dst {
		dst[i] = g.From(r.cell(p.moved(0, i)), field)[0]
	}
}

// scatter is the inverse of gather.
func (r *room) scatter(g *halo.Grid, field int, p at, values []float64) {
	if r.frame.axes[0] == 0 {
		copy(g.From(r.cell(p), field), values)
		return
	}
	for i, value := range values {
		g.From(r.cell(p.moved(0, i)), field)[0] = value
	}
}

// inputField returns a field of the stage's input along our x, in the spare row if it must be gathered.
func (r *room) inputField(field int, p at, n int, spare row.Row[float64]) row.Row[float64] {
	if r.frame.axes[0] == 0 {
		return r.registers.in.at(p, field)
	}
	r.gather(spare.Values(0, n), r.In, field, p)
	return spare
}

// input returns n cells of the stage's input, in our frame.
func (r *room) input(p at, n int) (cells [len(ct5flux.Input{})]row.Row[float64]) {
	for ours := range cells {
		cells[ours] = r.inputField(r.frame.fields[ours], p, n, row.Part[float64](r.turnedCells, ours))
	}
	return cells
}
