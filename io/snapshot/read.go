package snapshot

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
)

// File is a snapshot, or a user's plain HDF5 file, open for reading by this
// process alone. It takes no lock, and several goroutines may read from it.
type File struct {
	Header
	// Plain is set if rmhd did not write the file. Then the Header has only a
	// Mesh, whose bounds come from cell centres in the datasets x, y and z,
	// which may also be named as X, x1 or x1v.
	Plain bool
	// Located says for each axis whether the file gives its bounds. Where it
	// does not, the Mesh runs from 0 to 1.
	Located [3]bool
	// Centres names the datasets that locate the axes of a plain file.
	Centres [3]string
	// View names the view that the file belongs to, if any. Its Mesh is then the
	// view's, and its Case that of the whole run.
	View string

	path     string
	file     *hdf5.File
	fields   []string
	datasets map[string]hdf5.Dataset
	// geometry is the one in which a plain file is read.
	geometry decomp.Geometry
}

// Open opens a snapshot, or any HDF5 file whose root holds arrays of shape
// (nx), (ny, nx) or (nz, ny, nx).
func Open(path string) (*File, error) { return OpenFor(path, decomp.Cartesian) }

// OpenFor is Open for use in a geometry. In a curved one, a plain file may name its
// coordinates r and theta, and in a cylindrical one its arrays may be (nz, nr).
// The Mesh of a plain file does not carry the geometry.
func OpenFor(path string, geometry decomp.Geometry) (*File, error) {
	file, err := hdf5.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	f := &File{path: path, file: file, geometry: geometry, datasets: map[string]hdf5.Dataset{}}
	if err := f.survey(); err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Join(err, file.Close()))
	}
	return f, nil
}

func (f *File) survey() error {
	names, err := f.file.Names()
	if err != nil {
		return err
	}
	for _, name := range names {
		if f.datasets[name], err = f.file.Describe(name); err != nil {
			return err
		}
	}
	// A file with no such text is simply not ours.
	if author, _ := f.file.Text("/", "software"); author != software {
		return f.surveyPlain(names)
	}
	f.Located = [3]bool{true, true, true}
	if f.Header, _, f.fields, err = readHeader(f.file); err != nil {
		return err
	}
	if slices.Contains(names, progressDataset) {
		return errors.New("it is a checkpoint, and not a snapshot")
	}
	f.fields = slices.DeleteFunc(f.fields, func(name string) bool { return len(f.datasets[name].Shape) == 0 })
	for _, name := range names {
		// The user may have added fields of their own.
		if len(f.datasets[name].Shape) == 3 && !f.Has(name) {
			f.fields = append(f.fields, name)
		}
	}
	if len(f.fields) == 0 {
		return errors.New("it holds no fields")
	}
	if f.View, err = readView(f.file); err != nil {
		return err
	}
	f.Case, err = f.file.Text("/", "case")
	return err
}

// Close closes the file.
func (f *File) Close() error { return f.file.Close() }

// Fields returns the names of the stored fields.
func (f *File) Fields() []string { return slices.Clone(f.fields) }

// Has reports whether the field is stored.
func (f *File) Has(name string) bool { return slices.Contains(f.fields, name) }

// Dimensions counts those of a stored field.
func (f *File) Dimensions(name string) int { return len(f.datasets[name].Shape) }

// Region selects Count cells along each axis, from Start and Stride apart, in
// the order x, y, z. A zero Stride means 1.
type Region struct {
	Start, Count, Stride [3]int
}

// CellCount returns the number of cells selected.
func (r Region) CellCount() int { return r.Count[0] * r.Count[1] * r.Count[2] }

// Read fills dst with a region of a field on the base mesh, x fastest.
func (f *File) Read(name string, r Region, dst []float64) error {
	if err := f.checkHas(name); err != nil {
		return err
	}
	shape := f.datasets[name].Shape
	if f.cellsOf(shape) != f.Mesh.Cells {
		return fmt.Errorf("%s: %s has the shape %v, but the mesh has %v", f.path, name, shape, slowestFirst(f.Mesh.Cells))
	}
	for axis, cells := range f.Mesh.Cells {
		if r.Stride[axis] == 0 {
			r.Stride[axis] = 1
		}
		start, count, stride := r.Start[axis], r.Count[axis], r.Stride[axis]
		if start < 0 || start >= cells || stride < 0 || count < 0 || count-1 > (cells-1-start)/stride {
			return fmt.Errorf("%s: the region %+v leaves the mesh of %v cells", f.path, r, f.Mesh.Cells)
		}
	}
	var box hdf5.Box
	for _, axis := range f.axesOf(shape) {
		box.Start, box.Count, box.Stride = append(box.Start, r.Start[axis]), append(box.Count, r.Count[axis]), append(box.Stride, r.Stride[axis])
	}
	return f.readBox(name, box, dst)
}

func (f *File) checkHas(name string) error {
	if !f.Has(name) {
		return fmt.Errorf("%s has no field %q: it holds %s", f.path, name, strings.Join(f.fields, ", "))
	}
	return nil
}

func (f *File) readBox(dataset string, box hdf5.Box, dst []float64) error {
	if err := hdf5.Read(f.file, dataset, box, dst); err != nil {
		return fmt.Errorf("cannot read %s: %w", f.path, err)
	}
	return nil
}

// ReadAll returns the whole of a field on the base mesh, x fastest.
func (f *File) ReadAll(name string) ([]float64, error) {
	values := make([]float64, f.Mesh.CellCount())
	if err := f.Read(name, Region{Count: f.Mesh.Cells}, values); err != nil {
		return nil, err
	}
	return values, nil
}

// axesOf returns the axis of the mesh for each dimension of a shape, up to three.
func (f *File) axesOf(shape []int) []int {
	if f.Plain && f.geometry == decomp.Cylindrical && len(shape) == 2 {
		return []int{2, 0}
	}
	return []int{2, 1, 0}[max(3-len(shape), 0):]
}

// cellsOf turns a shape into counts along x, y and z.
func (f *File) cellsOf(shape []int) [3]int {
	cells := [3]int{1, 1, 1}
	for dimension, axis := range f.axesOf(shape) {
		cells[axis] = shape[dimension]
	}
	return cells
}
