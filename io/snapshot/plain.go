package snapshot

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
)

// surveyPlain finds the fields and the mesh of a file that has no header. The
// mesh is that of rho, or else of the largest array.
func (f *File) surveyPlain(names []string) error {
	f.Plain = true
	f.fields = slices.DeleteFunc(names, func(name string) bool {
		axes := len(f.datasets[name].Shape)
		return axes < 1 || axes > 3 || name == "x" || name == "y" || name == "z"
	})
	if len(f.fields) == 0 {
		return errors.New("its root group holds no arrays of numbers in 1, 2 or 3 dimensions")
	}
	for _, name := range f.fields {
		mesh := decomp.Mesh{Cells: cellsOf(f.datasets[name].Shape), Upper: [3]float64{1, 1, 1}}
		if name == "rho" || !f.Has("rho") && mesh.CellCount() >= f.Mesh.CellCount() {
			f.Mesh = mesh
		}
	}
	if err := f.Mesh.Validate(); err != nil {
		return err
	}
	for axis := range 3 {
		if err := f.locate(axis); err != nil {
			return err
		}
	}
	return f.Mesh.Validate()
}

// locate takes the bounds of an axis from its cell centres, if the file has them.
func (f *File) locate(axis int) error {
	name, cells := decomp.AxisName(axis), f.Mesh.Cells[axis]
	dataset := f.datasets[name]
	if len(dataset.Shape) == 0 || cells == 1 {
		return nil
	}
	if !slices.Equal(dataset.Shape, []int{cells}) {
		return fmt.Errorf("%s has the shape %v, but the fields have %d cells along %[1]s: it must list the cell centres, "+
			"and the fields must have the shape (nx), (ny, nx) or (nz, ny, nx)", name, dataset.Shape, cells)
	}
	centres := make([]float64, cells)
	if err := hdf5.Read(f.file, name, hdf5.Whole(cells), centres); err != nil {
		return err
	}
	// This much of a cell allows for centres that were stored as float32.
	const tolerance = 0.05
	spacing := (centres[cells-1] - centres[0]) / float64(cells-1)
	for i, centre := range centres {
		if !(math.Abs(centre-centres[0]-float64(i)*spacing) < tolerance*spacing) {
			return fmt.Errorf("the cell centres in %s must rise in equal steps, and %[1]s[%d] = %g does not", name, i, centre)
		}
	}
	f.Mesh.Lower[axis], f.Mesh.Upper[axis] = centres[0]-spacing/2, centres[cells-1]+spacing/2
	f.Located[axis] = true
	return nil
}
