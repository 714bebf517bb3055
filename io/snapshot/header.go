// Package snapshot writes and reads a run's HDF5 files: snapshots, with their
// XDMF index, and checkpoints. All ranks write one file together, and no rank
// holds more than its share of one field. Reading a snapshot needs no MPI, and
// neither does writing from a single rank.
package snapshot

import (
	"cmp"
	"fmt"
	"strings"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
	"rmhd/physics"
)

// software marks the files that this package wrote.
const software = "rmhd"

// LibraryVersion returns the version of the HDF5 library, as in "1.10.8".
func LibraryVersion() string { return hdf5.Version() }

// Header is what a file says besides its fields. It is the same on all ranks.
type Header struct {
	Mesh     decomp.Mesh
	Periodic [3]bool
	Time     float64
	Step     int
	Gamma    float64
	// Case is the text of the resolved case file.
	Case string
	// Law is the gas law. Gamma is 0 for any but the ideal gas.
	Law physics.GasLaw
	// Refined has the levels of the Mesh. In a file that is read, it is nil if there is only the base.
	Refined *decomp.Levels
}

// write stores the names of the fields and the header, but for its Case.
func (h Header) write(file *hdf5.File, fields []string) {
	file.SetText("/", "software", software)
	hdf5.SetNumber(file, "/", "format_version", int64(newestFormat))
	hdf5.SetNumber(file, "/", "time", h.Time)
	hdf5.SetNumber(file, "/", "step", int64(h.Step))
	hdf5.SetNumber(file, "/", "gamma", h.Gamma)
	hdf5.SetNumbers(file, "/", "cells", cellCounts(h.Mesh)...)
	hdf5.SetNumbers(file, "/", "lower", h.Mesh.Lower[:]...)
	hdf5.SetNumbers(file, "/", "upper", h.Mesh.Upper[:]...)
	hdf5.SetNumbers(file, "/", "periodic", flags(func(axis int) bool { return h.Periodic[axis] })...)
	file.SetText("/", "fields", strings.Join(fields, " "))
	file.SetText("/", "eos", lawNames()[h.Law])
	file.SetText("/", "geometry", h.Mesh.Geometry.String())
	hdf5.SetNumbers(file, "/", "stretched", flags(func(axis int) bool { return h.Mesh.Stretch[axis].IsSet() })...)
	h.writeGranules(file)
}

func cellCounts(mesh decomp.Mesh) []int64 {
	return []int64{int64(mesh.Cells[0]), int64(mesh.Cells[1]), int64(mesh.Cells[2])}
}

// readHeader returns what write stored.
func readHeader(file *hdf5.File) (h Header, version int, fields []string, err error) {
	var stored, step int64
	if err := readNumber(file, "/", "format_version", &stored); err != nil {
		return h, 0, nil, err
	}
	if version = int(stored); version < 1 || version > newestFormat {
		return h, 0, nil, fmt.Errorf("it has format version %d, and this rmhd reads up to version %d", version, newestFormat)
	}
	var cells, periodic [3]int64
	names, err := file.Text("/", "fields")
	err = cmp.Or(err,
		readNumber(file, "/", "time", &h.Time),
		readNumber(file, "/", "step", &step),
		readNumber(file, "/", "gamma", &h.Gamma),
		hdf5.Numbers(file, "/", "cells", cells[:]),
		hdf5.Numbers(file, "/", "lower", h.Mesh.Lower[:]),
		hdf5.Numbers(file, "/", "upper", h.Mesh.Upper[:]),
		hdf5.Numbers(file, "/", "periodic", periodic[:]))
	h.Step = int(step)
	for axis := range 3 {
		h.Mesh.Cells[axis], h.Periodic[axis] = int(cells[axis]), periodic[axis] != 0
	}
	if err = cmp.Or(err, h.Mesh.Validate()); err == nil && version >= 2 {
		err = h.readFormat2(file)
	}
	if err = cmp.Or(err, h.Mesh.Validate()); err == nil && version >= 3 {
		h.Refined, err = readLevels(file, h.Mesh)
	}
	return h, version, strings.Fields(names), err
}

func readNumber[T hdf5.Number](file *hdf5.File, object, name string, dst *T) error {
	var value [1]T
	err := hdf5.Numbers(file, object, name, value[:])
	*dst = value[0]
	return err
}

// slowestFirst turns (x, y, z) into HDF5's order.
func slowestFirst(n [3]int) []int { return []int{n[2], n[1], n[0]} }

func boxOf(block decomp.Block) hdf5.Box {
	return hdf5.Box{Start: slowestFirst(block.Start), Count: slowestFirst(block.Size)}
}
