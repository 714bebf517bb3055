// Package hdf5 is a thin binding of the system's parallel HDF5. A file that one
// rank opens needs no MPI, and any goroutine may use it.
package hdf5

// #cgo nopkgconfig LDFLAGS: -lhdf5
// #include "binding.h"
import "C"

import (
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

func init() { C.library_start() }

// library guards HDF5's own global state: parallel builds are not thread-safe.
var library sync.Mutex //nolint:gochecknoglobals // The state that it guards is global.

// Version names the library, as in "1.10.8".
func Version() string {
	var major, minor, release C.uint
	library.Lock()
	defer library.Unlock()
	C.H5get_libversion(&major, &minor, &release)
	return fmt.Sprintf("%d.%d.%d", major, minor, release)
}

// scope is a series of library calls. After a failure the later calls fail
// harmlessly on invalid identifiers, so only the end needs a check.
type scope struct {
	failed   bool
	cleanups []func()
}

// call runs the body, releases what it opened, and returns the cause of the first failure.
func call(body func(s *scope)) error {
	library.Lock()
	defer library.Unlock()
	// A thread-safe build keeps the error handler for each thread.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cause := (*C.char)(C.malloc(C.cause_length))
	defer C.free(unsafe.Pointer(cause))
	*cause = 0
	C.errors_capture(cause)
	defer C.errors_capture(nil)

	var s scope
	C.hold_refusals()
	body(&s)
	for _, cleanup := range slices.Backward(s.cleanups) {
		cleanup()
	}
	if refusal := new([C.MPI_MAX_ERROR_STRING]C.char); C.take_refusal(&refusal[0]) != 0 {
		return errors.New("MPI-IO: " + strings.Join(strings.Fields(C.GoString(&refusal[0])), " "))
	}
	if !s.failed {
		return nil
	}
	text := C.GoString(cause)
	if system := regexp.MustCompile(`error message = '([^']*)'`).FindStringSubmatch(text); system != nil {
		text = system[1]
	}
	if text == "file signature not found" {
		return errors.New("not an HDF5 file")
	}
	return errors.New("HDF5: " + text)
}

// ok notes a negative status, and reports whether all has gone well so far.
func (s *scope) ok(status C.int) bool {
	s.failed = s.failed || status < 0
	return !s.failed
}

// own closes the identifier at the end of the scope.
func (s *scope) own(id C.hid_t) C.hid_t {
	if id < 0 {
		s.failed = true
	} else {
		s.cleanups = append(s.cleanups, func() { s.ok(C.H5Idec_ref(id)) })
	}
	return id
}

// text returns a C string that lasts as long as the scope.
func (s *scope) text(value string) *C.char {
	p := C.CString(value)
	s.cleanups = append(s.cleanups, func() { C.free(unsafe.Pointer(p)) })
	return p
}

// space returns a dataspace of the shape; an empty shape is a scalar.
func (s *scope) space(shape ...int) C.hid_t {
	if len(shape) == 0 {
		return s.own(C.H5Screate(C.H5S_SCALAR))
	}
	return s.own(C.H5Screate_simple(C.int(len(shape)), sizes(shape), nil))
}

func sizes(values []int) *C.hsize_t {
	if len(values) == 0 {
		return nil
	}
	converted := make([]C.hsize_t, len(values))
	for i, v := range values {
		converted[i] = C.hsize_t(v)
	}
	return &converted[0]
}

// Number is a type that datasets and attributes can hold.
type Number interface {
	float64 | float32 | int64 | byte
}

func typeOf[T Number]() C.hid_t {
	switch any(T(0)).(type) {
	case float64:
		return C.H5T_NATIVE_DOUBLE_g
	case float32:
		return C.H5T_NATIVE_FLOAT_g
	case int64:
		return C.H5T_NATIVE_INT64_g
	}
	return C.H5T_NATIVE_UINT8_g
}

// bytesOf is never empty, because HDF5 wants a buffer even for no data. Passing
// it as &data[0] tells cgo that the rest of the enclosing object is not meant.
func bytesOf[T Number](values []T) []byte {
	if len(values) == 0 {
		return make([]byte, 1)
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*int(unsafe.Sizeof(values[0])))
}
