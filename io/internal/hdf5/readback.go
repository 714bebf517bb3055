package hdf5

// #include "binding.h"
import "C"

import (
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"unsafe"

	"rmhd/halo"
)

// ledger lists what this rank has put into a new file.
type ledger struct {
	objects    []string
	attributes []attributeEntry
	// datasets read this rank's share of each one again, and compare it.
	datasets []func(f *File, scratch func(length int) []float64) error
}

type attributeEntry struct {
	object, name string
	fingerprint
}

type fingerprint struct {
	bytes int
	sum   uint32
}

func fingerprintOf(data []byte) fingerprint { return fingerprint{len(data), crc32.ChecksumIEEE(data)} }

func noteDataset[T Number](l *ledger, name string, mine Box, values []T) {
	length, want := len(values), fingerprintOf(bytesOf(values))
	l.objects = append(l.objects, name)
	l.datasets = append(l.datasets, func(f *File, scratch func(int) []float64) error {
		// No Number is wider than a float64.
		space := scratch(length)
		clear(space)
		found := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(space))), length)
		err := Read(f, name, mine, found)
		if err == nil && fingerprintOf(bytesOf(found)) != want {
			err = fmt.Errorf("dataset %s has other values", name)
		}
		return halo.Agree(f.comm, err)
	})
}

// ReadBack opens a file that was created and closed, and checks that it holds all
// that was put into it: MPI-IO can report success for a write that the disk refused.
// It reads into what scratch returns, one rank's share of a dataset at a time.
func (f *File) ReadBack(scratch func(length int) []float64) error {
	// Rank 0 walks the structure alone, because an error inside a collective read
	// of metadata can leave ranks waiting.
	if err := OnRoot(f.comm, func() error { return f.written.checkStructure(f.path) }); err != nil {
		return err
	}
	reopened, err := OpenShared(f.comm, f.path, f.settings)
	if err != nil {
		return err
	}
	for _, check := range f.written.datasets {
		if reopened.err = check(reopened, scratch); reopened.err != nil {
			break
		}
	}
	return reopened.Close()
}

// checkStructure opens every object, on which HDF5 checks its checksums, and
// compares the attributes, of which the long ones have none.
func (l *ledger) checkStructure(path string) error {
	if err := checkClosed(path); err != nil {
		return err
	}
	f, err := Open(path)
	if err != nil {
		return err
	}
	f.Fail(call(func(s *scope) {
		for _, name := range l.objects {
			f.object(s, name)
		}
	}))
	for _, entry := range l.attributes {
		if f.err == nil {
			f.err = describe("attribute "+entry.name, entry.check(f))
		}
	}
	return f.Close()
}

func (e attributeEntry) check(f *File) error {
	found := make([]byte, e.bytes)
	err := call(func(s *scope) {
		attribute := s.own(C.H5Aopen(f.object(s, e.object), s.text(e.name), C.H5P_DEFAULT))
		if int(C.H5Aget_storage_size(attribute)) == e.bytes {
			s.ok(C.H5Aread(attribute, s.own(C.H5Aget_type(attribute)), unsafe.Pointer(&found[0])))
		}
	})
	if err == nil && fingerprintOf(found) != e.fingerprint {
		return errors.New("it has another value")
	}
	return err
}

// checkClosed looks at the superblock's consistency flags, which the last write of all clears.
func checkClosed(path string) error {
	const flagsOffset = 11
	file, err := os.Open(path)
	if err != nil {
		return withoutPath(err)
	}
	var flags [1]byte
	if _, err = file.ReadAt(flags[:], flagsOffset); err == nil && flags[0] != 0 {
		err = errors.New("it is still marked as open")
	}
	return errors.Join(err, file.Close())
}
