package hdf5

// #include "binding.h"
import "C"

import (
	"cmp"
	"fmt"
	"slices"
	"unsafe"

	"rmhd/halo"
)

// Box selects part of a dataset, slowest axis first. A nil Stride means 1. The
// zero Box selects nothing, for a rank that has no share in a transfer.
type Box struct {
	Start, Count, Stride []int
}

// Whole selects all of a dataset of the shape.
func Whole(shape ...int) Box { return Box{Start: make([]int, len(shape)), Count: shape} }

func (b Box) length() int {
	n := min(len(b.Count), 1)
	for _, count := range b.Count {
		n *= count
	}
	return n
}

// pieces cuts the box into boxes of at most limit elements, in memory order.
func (b Box) pieces(limit int) []Box {
	if b.length() <= limit {
		return []Box{b}
	}
	axis := slices.IndexFunc(b.Count, func(n int) bool { return n > 1 })
	first := Box{b.Start, slices.Clone(b.Count), b.Stride}
	second := Box{slices.Clone(b.Start), slices.Clone(b.Count), b.Stride}
	first.Count[axis] /= 2
	second.Count[axis] -= first.Count[axis]
	step := 1
	if b.Stride != nil {
		step = b.Stride[axis]
	}
	second.Start[axis] += step * first.Count[axis]
	return append(first.pieces(limit), second.pieces(limit)...)
}

// Dataset describes a dataset of numbers.
type Dataset struct {
	// Shape is slowest axis first.
	Shape        []int
	ElementBytes int
}

// Describe returns the zero Dataset for an object that is no array of numbers.
func (f *File) Describe(name string) (d Dataset, err error) {
	err = call(func(s *scope) {
		object := f.object(s, name)
		if s.failed || C.H5Iget_type(object) != C.H5I_DATASET {
			return
		}
		kind := s.own(C.H5Dget_type(object))
		if class := C.H5Tget_class(kind); class != C.H5T_FLOAT && class != C.H5T_INTEGER {
			return
		}
		var shape [C.H5S_MAX_RANK]C.hsize_t
		if rank := C.H5Sget_simple_extent_dims(s.own(C.H5Dget_space(object)), &shape[0], nil); s.ok(rank) {
			d.ElementBytes = int(C.H5Tget_size(kind))
			for _, n := range shape[:rank] {
				d.Shape = append(d.Shape, int(n))
			}
		}
	})
	return d, describe("dataset "+name, err)
}

// Write adds a dataset of the shape, of which each rank supplies its own box.
func Write[T Number](f *File, name string, shape []int, mine Box, values []T) {
	f.change(name, func(s *scope) { s.own(C.dataset_create(f.id, s.text(name), typeOf[T](), s.space(shape...))) })
	if !f.Fail(nil) {
		f.err = transfer(f, name, mine, values, true)
	}
	noteDataset(&f.written, name, mine, values)
}

// WriteWhole adds a small dataset that every rank holds whole.
func WriteWhole[T Number](f *File, name string, shape []int, values ...T) {
	if f.comm.Rank() == 0 {
		Write(f, name, shape, Whole(shape...), values)
	} else {
		Write[T](f, name, shape, Box{}, nil)
	}
}

// Read fills dst with a box of a dataset, converted to dst's type.
func Read[T Number](f *File, name string, box Box, dst []T) error {
	return transfer(f, name, box, dst, false)
}

// transfer moves a box in pieces. All ranks make the same number of collective
// calls, and learn of any failure before the next.
func transfer[T Number](f *File, name string, box Box, values []T, write bool) error {
	var err error
	if len(values) != box.length() {
		err = fmt.Errorf("%d values for a box of %d", len(values), box.length())
	}
	if write {
		defer f.watchForStall()()
	}
	pieces := box.pieces(f.pieceBytes / int(unsafe.Sizeof(T(0))))
	var most halo.Totals
	most.Max[0] = float64(len(pieces))
	halo.Reduce(f.comm, &most)
	pieces = append(pieces, make([]Box, int(most.Max[0])-len(pieces))...)
	for err = halo.Agree(f.comm, err); err == nil && len(pieces) > 0; pieces = pieces[1:] {
		n := pieces[0].length()
		err = halo.Agree(f.comm, f.transferPiece(name, pieces[0], typeOf[T](), bytesOf(values[:n]), write))
		values = values[n:]
	}
	return describe("dataset "+name, err)
}

func (f *File) transferPiece(name string, box Box, kind C.hid_t, data []byte, write bool) error {
	err := call(func(s *scope) {
		dataset := s.own(C.H5Dopen2(f.id, s.text(name), C.H5P_DEFAULT))
		inFile, inMemory := s.own(C.H5Dget_space(dataset)), s.space(max(box.length(), 1))
		if box.length() == 0 {
			s.ok(C.H5Sselect_none(inFile))
			s.ok(C.H5Sselect_none(inMemory))
		} else {
			s.ok(C.H5Sselect_hyperslab(inFile, C.H5S_SELECT_SET, sizes(box.Start), sizes(box.Stride), sizes(box.Count), nil))
		}
		var mode C.hid_t = C.H5P_DEFAULT
		if f.parallel() {
			mode = s.own(C.collective_transfer())
		}
		switch {
		case s.failed:
		case write:
			s.ok(C.H5Dwrite(dataset, kind, inMemory, inFile, mode, unsafe.Pointer(&data[0])))
		default:
			s.ok(C.H5Dread(dataset, kind, inMemory, inFile, mode, unsafe.Pointer(&data[0])))
		}
	})
	// Files that ranks share are our own, and have no filters.
	if err != nil && !f.parallel() {
		return cmp.Or(f.missingFilter(name), err)
	}
	return err
}
