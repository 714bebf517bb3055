package snapshot

import (
	"cmp"
	"errors"
	"slices"
	"unsafe"

	"rmhd/io/internal/hdf5"
	"rmhd/solver/fields"
)

// Contents choose what a snapshot holds.
type Contents struct {
	// Fields are the datasets; none means rho, v1, v2, v3, B1, B2, B3 and p.
	Fields  []string
	Float32 bool
}

func (c Contents) entry(index int, h Header, view string) entry {
	e := entry{index: index, time: h.Time, shape: shapeOf(h.Mesh, view), fields: slices.Clone(c.Fields), cellBytes: 8}
	if len(e.fields) == 0 {
		e.fields = fields.Names(fields.Primitive)
	}
	if c.Float32 {
		e.cellBytes = 4
	}
	e.isRefined = h.Levels().Finest() > 0
	return e
}

func (f *Folder) roomFor(h Header, e entry) int64 {
	return f.room(h, len(e.fields), e.cellBytes, len(h.Case)+coordinateBytes(h.Mesh)+f.levelFaceBytes(h)+e.cellBytes*cornerCount(h.Mesh))
}

// Size bounds the bytes of a snapshot, if its arrays are not aligned.
func Size(h Header, c Contents) int64 { return new(Folder).roomFor(h, c.entry(0, h, "")) }

// Write stores the snapshot of the given index, reads it back, and only then gives
// it its name and lists it in the XDMF index. It asks the source for one field at a time. The
// file's bytes do not depend on the number of ranks, unless the case is longer than 63 KiB.
func (f *Folder) Write(index int, h Header, c Contents, source Source) error {
	if h.Levels().Finest() > 0 {
		return errors.New("a refined snapshot needs a source of its levels")
	}
	return f.WriteLevels(index, h, c, source.AsLevels())
}

// WriteLevels is Write for a mesh that may be refined.
func (f *Folder) WriteLevels(index int, h Header, c Contents, source LevelSource) error {
	e := c.entry(index, h, f.View)
	if err := cmp.Or(h.validate(e.fields), f.checkView()); err != nil {
		return err
	}
	err := f.create(f.Path(index), f.roomFor(h, e), func(file *hdf5.File) {
		h.write(file, e.fields)
		file.SetText("/", "case", h.Case)
		if f.View != "" {
			file.SetText("/", viewAttribute, f.View)
		}
		f.writeCoordinates(file, h.Mesh)
		writeLevelFaces(file, h)
		if hasCorners(h.Mesh) {
			f.writeCorners(file, h.Mesh, c.Float32)
		}
		for level := range h.Levels().Finest() + 1 {
			for _, name := range e.fields {
				f.writeField(file, h, name, level, c.Float32, source)
			}
		}
		// yt would take the cells of that format to be evenly spaced.
		if !isStretched(h.Mesh) {
			writeGridDataFormat(file, h, e.fields, f.View)
		}
	}, func(written *hdf5.File) error { return written.ReadBack(f.scratch) })
	if err != nil {
		return err
	}
	return hdf5.OnRoot(f.comm(), func() error {
		if e.isRefined {
			if err := f.writeBoxes(h, e); err != nil {
				return err
			}
		}
		return cmp.Or(f.addToIndex(e), f.writeLoader())
	})
}

func (f *Folder) writeField(file *hdf5.File, h Header, name string, level int, single bool, source LevelSource) {
	mine := f.share(h, level)
	values := f.scratch(mine.block.CellCount())
	if !file.Fail(source(name, level, values)) {
		writeArray(file, levelDataset(name, level), h.levelShape(level), mine.box, values, single)
	}
}

func writeArray(file *hdf5.File, name string, shape []int, mine hdf5.Box, values []float64, single bool) {
	if single {
		hdf5.Write(file, name, shape, mine, narrow(values))
	} else {
		hdf5.Write(file, name, shape, mine, values)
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
