package snapshot

import (
	"cmp"
	"path/filepath"
	"slices"
	"unsafe"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
)

// Contents choose what a snapshot holds.
type Contents struct {
	// Fields are the datasets; none means rho, v1, v2, v3, B1, B2, B3 and p.
	Fields  []string
	Float32 bool
}

// Write stores the snapshot of the given index, reads it back, and only then gives
// it its name and lists it in run.xdmf. It asks the source for one field at a time. The
// file's bytes do not depend on the number of ranks, unless the case is longer than 63 KiB.
func (f *Folder) Write(index int, h Header, c Contents, source Source) error {
	e := entry{index: index, time: h.Time, cells: h.Mesh.Cells, fields: slices.Clone(c.Fields), cellBytes: 8}
	if len(e.fields) == 0 {
		e.fields = []string{"rho", "v1", "v2", "v3", "B1", "B2", "B3", "p"}
	}
	if c.Float32 {
		e.cellBytes = 4
	}
	if err := cmp.Or(h.validate(), checkNames(e.fields)); err != nil {
		return err
	}
	room := f.room(h.Mesh, len(e.fields), e.cellBytes, len(h.Case)+coordinateBytes(h.Mesh))
	err := f.create(filepath.Join(f.Dir, Name(index)), room, func(file *hdf5.File) {
		h.write(file, h.version(e.fields), e.fields)
		file.SetText("/", "case", h.Case)
		f.writeCoordinates(file, h.Mesh)
		for _, name := range e.fields {
			f.writeField(file, h.Mesh, name, c.Float32, source)
		}
		writeGridDataFormat(file, h, e.fields)
	}, func(written *hdf5.File) error { return written.ReadBack(f.scratch) })
	if err != nil {
		return err
	}
	return hdf5.OnRoot(f.comm(), func() error {
		f.series = append(slices.DeleteFunc(f.series, func(old entry) bool { return old.index >= index }), e)
		return f.writeIndex()
	})
}

func (f *Folder) writeField(file *hdf5.File, mesh decomp.Mesh, name string, single bool, source Source) {
	block := f.block(mesh)
	values := f.scratch(block.CellCount())
	switch {
	case file.Fail(source(name, values)):
	case single:
		hdf5.Write(file, name, slowestFirst(mesh.Cells), boxOf(block), narrow(values))
	default:
		hdf5.Write(file, name, slowestFirst(mesh.Cells), boxOf(block), values)
	}
}

// narrow rounds the values to float32 in their own memory. HDF5 could convert
// them, but would then give up collective I/O.
func narrow(values []float64) []float32 {
	narrowed := unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(values))), len(values))
	for i, v := range values {
		narrowed[i] = float32(v)
	}
	return narrowed
}

// facesGroup holds the coordinates of the cell faces, which XDMF needs.
const facesGroup = "/faces"

func facesName(axis int) string { return facesGroup + "/" + decomp.AxisName(axis) }

func isStretched(mesh decomp.Mesh) bool { return mesh.Stretch != [3]decomp.Stretch{} }

// coordinateBytes is about what writeCoordinates stores.
func coordinateBytes(mesh decomp.Mesh) int {
	return 2 * 8 * (mesh.Cells[0] + mesh.Cells[1] + mesh.Cells[2])
}

// writeCoordinates stores centres and faces. The blocks along an edge of the
// mesh supply them, since in 1D a whole axis is as large as a whole field.
func (f *Folder) writeCoordinates(file *hdf5.File, mesh decomp.Mesh) {
	file.CreateGroup(facesGroup)
	block := f.block(mesh)
	for axis, cells := range mesh.Cells {
		write := func(name string, length int, position func(i int) float64) {
			start, count := block.Start[axis], block.Size[axis]
			if start+count == cells {
				count = length - start
			}
			if block.Start[(axis+1)%3] != 0 || block.Start[(axis+2)%3] != 0 {
				count = 0
			}
			values := f.scratch(count)
			for i := range values {
				values[i] = position(start + i)
			}
			hdf5.Write(file, name, []int{length}, hdf5.Box{Start: []int{start}, Count: []int{count}}, values)
		}
		write(decomp.AxisName(axis), cells, func(i int) float64 { return mesh.Center(axis, i) })
		write(facesName(axis), cells+1, func(i int) float64 { return mesh.Face(axis, i) })
	}
}
