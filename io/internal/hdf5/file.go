package hdf5

// #include "binding.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"

	"rmhd/halo"
)

// Settings tune a file for a parallel file system.
type Settings struct {
	// Alignment places datasets of at least this many bytes at its multiples.
	Alignment int64
	// Hints go to MPI-IO.
	Hints map[string]string
}

// Validate refuses settings on which MPI would end the job.
func (s Settings) Validate() error {
	if s.Alignment < 0 || s.Alignment > 1<<32 {
		return fmt.Errorf("an alignment of %d bytes: it must be from 0 to 4 GiB", s.Alignment)
	}
	for _, key := range slices.Sorted(maps.Keys(s.Hints)) {
		usable := func(text string, limit int) bool {
			return strings.TrimSpace(text) != "" && len(text) < limit && !strings.Contains(text, "\x00")
		}
		if value := s.Hints[key]; !usable(key, C.MPI_MAX_INFO_KEY) || !usable(value, C.MPI_MAX_INFO_VAL) {
			return fmt.Errorf("MPI-IO hint %q = %q: this MPI takes names of 1 to %d characters and values of 1 to %d",
				key, value, C.MPI_MAX_INFO_KEY-1, C.MPI_MAX_INFO_VAL-1)
		}
	}
	return nil
}

// File is an open file. If several ranks opened it, all of them make every call.
//
// The calls that add to a file return nothing. The first error among them makes
// the rest do nothing, and Close returns it.
type File struct {
	id       C.hid_t
	path     string
	settings Settings
	comm     halo.Comm
	writable bool
	// room bounds the size of a new file, and claimed says that the disk has promised it.
	room    int64
	claimed bool
	// folder is held open while the file is reached through it.
	folder *os.File
	// pieceBytes bounds one transfer, because MPI-IO counts are 32-bit integers.
	pieceBytes int
	err        error
	written    ledger
}

// Open opens a file for reading by this process alone.
func Open(path string) (*File, error) { return OpenShared(halo.Local(1)[0], path, Settings{}) }

// OpenShared opens a file for reading by all ranks.
func OpenShared(comm halo.Comm, path string, settings Settings) (*File, error) {
	if err := OnRoot(comm, func() error { return checkRegular(path) }); err != nil {
		return nil, err
	}
	return open(comm, path, settings, func(name *C.char, access C.hid_t) C.hid_t { return C.file_open(name, access) })
}

func checkRegular(path string) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return errors.New("not a regular file")
	}
	return withoutPath(err)
}

// Create starts a new file of at most the given size. It claims that space
// first: on a disk that fills later, a collective write can hang or lose data.
func Create(comm halo.Comm, path string, settings Settings, bytes int64) (*File, error) {
	if err := OnRoot(comm, func() error { return probe(path) }); err != nil {
		return nil, err
	}
	f, err := open(comm, path, settings, func(name *C.char, access C.hid_t) C.hid_t {
		return C.file_create(name, access, C.hsize_t(settings.Alignment))
	})
	if err != nil {
		return nil, err
	}
	f.writable, f.room = true, bytes
	var claimed halo.Totals
	f.err = OnRoot(comm, func() (err error) {
		claimed.Count[0], err = reserve(path, bytes)
		return err
	})
	if f.err != nil {
		return nil, f.Close()
	}
	halo.Reduce(comm, &claimed)
	f.claimed = claimed.Count[0] > 0
	return f, nil
}

func open(comm halo.Comm, path string, settings Settings, opener func(name *C.char, access C.hid_t) C.hid_t) (*File, error) {
	f := &File{path: path, settings: settings, comm: comm, pieceBytes: 1 << 30}
	name, err := f.transportName()
	if err = halo.Agree(comm, cmp.Or(err, settings.Validate())); err == nil {
		err = halo.Agree(comm, call(func(s *scope) {
			f.id = opener(s.text(name), f.access(s, settings))
			s.failed = f.id < 0
		}))
	}
	if err != nil {
		return nil, errors.Join(err, f.releaseFolder())
	}
	return f, nil
}

func (f *File) parallel() bool { return f.comm.Size() > 1 }

// transportName returns a name for the file that MPI-IO accepts. ROMIO takes
// what precedes a colon for a file system's type, and long names overflow buffers.
func (f *File) transportName() (name string, err error) {
	if !f.parallel() {
		return f.path, nil
	}
	if int(C.world_size()) != f.comm.Size() {
		return "", errors.New("ranks that share a file must be all the ranks of an MPI job")
	}
	if !strings.Contains(f.path, ":") && len(f.path) < 200 {
		return f.path, nil
	}
	if f.folder, err = os.Open(filepath.Dir(f.path)); err != nil {
		return "", err
	}
	return fmt.Sprintf("/proc/self/fd/%d/%s", f.folder.Fd(), filepath.Base(f.path)), nil
}

func (f *File) releaseFolder() error {
	if f.folder == nil {
		return nil
	}
	return f.folder.Close()
}

func (f *File) access(s *scope, settings Settings) C.hid_t {
	if !f.parallel() {
		return s.own(C.serial_access())
	}
	// ROMIO's data sieving rewrites other ranks' bytes under a lock, and ends the job where locks fail.
	chosen := map[string]string{"romio_ds_write": "disable"}
	maps.Copy(chosen, settings.Hints)
	var hints []*C.char
	for _, key := range slices.Sorted(maps.Keys(chosen)) {
		hints = append(hints, s.text(key), s.text(chosen[key]))
	}
	return s.own(C.parallel_access(unsafe.SliceData(hints), C.int(len(hints))))
}

// Close closes the file, and returns the same verdict on all ranks. Without an
// error, a new file is on the disk.
func (f *File) Close() error {
	defer f.watchForStall()()
	size := C.hsize_t(math.MaxInt64)
	f.err = halo.Agree(f.comm, f.err)
	if f.writable {
		f.change("flushing", func(s *scope) {
			s.ok(C.H5Fflush(f.id, C.H5F_SCOPE_LOCAL))
			// The MPI driver trims the file itself, and cannot report its size.
			if !f.parallel() {
				s.ok(C.H5Fget_filesize(f.id, &size))
			}
		})
	}
	closing := call(func(s *scope) { s.ok(C.H5Fclose(f.id)) })
	if err := halo.Agree(f.comm, cmp.Or(f.err, closing, f.releaseFolder())); err != nil || !f.writable {
		return f.withCause(err)
	}
	return OnRoot(f.comm, func() error { return settle(f.path, int64(size)) })
}

// Fail gives all ranks the error of any, as if a call that adds to the file had
// met it. It reports whether the file has failed, now or before.
func (f *File) Fail(err error) bool {
	f.err = halo.Agree(f.comm, cmp.Or(f.err, err))
	return f.err != nil
}

// change alters the file's structure, which goes alike on all ranks.
func (f *File) change(what string, body func(s *scope)) {
	if f.err == nil {
		f.err = describe(what, call(body))
	}
}

func describe(what string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", what, err)
}

// OnRoot does something on rank 0, and gives its verdict to all.
func OnRoot(comm halo.Comm, action func() error) error {
	var err error
	if comm.Rank() == 0 {
		err = action()
	}
	return halo.Agree(comm, err)
}

// CreateGroup adds a group to an existing one.
func (f *File) CreateGroup(name string) {
	f.change(name, func(s *scope) { s.own(C.group_create(f.id, s.text(name))) })
	f.written.objects = append(f.written.objects, name)
}

// Link gives an object a second name, with a hard link.
func (f *File) Link(target, name string) {
	f.change(name, func(s *scope) {
		s.ok(C.H5Lcreate_hard(f.id, s.text(target), f.id, s.text(name), C.H5P_DEFAULT, C.H5P_DEFAULT))
	})
	f.written.objects = append(f.written.objects, name)
}

// Names lists the members of the root group, in alphabetical order.
func (f *File) Names() (names []string, err error) {
	err = call(func(s *scope) {
		var info C.H5G_info_t
		s.ok(C.H5Gget_info(f.id, &info))
		root := s.text("/")
		for i := C.hsize_t(0); i < info.nlinks && !s.failed; i++ {
			var name [1024]C.char
			s.ok(C.int(C.H5Lget_name_by_idx(f.id, root, C.H5_INDEX_NAME, C.H5_ITER_INC, i, &name[0], C.size_t(len(name)), C.H5P_DEFAULT)))
			names = append(names, C.GoString(&name[0]))
		}
	})
	return names, err
}
