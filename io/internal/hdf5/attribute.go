package hdf5

// #include "binding.h"
import "C"

import (
	"fmt"
	"strings"
	"unsafe"
)

// SetNumber gives an object a scalar attribute.
func SetNumber[T Number](f *File, object, name string, value T) {
	f.change(name, func(s *scope) { f.setAttribute(s, object, name, typeOf[T](), s.space(), bytesOf([]T{value})) })
}

// SetNumbers gives an object an attribute that is a list.
func SetNumbers[T Number](f *File, object, name string, values ...T) {
	f.change(name, func(s *scope) { f.setAttribute(s, object, name, typeOf[T](), s.space(len(values)), bytesOf(values)) })
}

// SetText gives an object an attribute that is a UTF-8 string of fixed length.
func (f *File) SetText(object, name, value string) {
	f.change(name, func(s *scope) {
		kind := s.own(C.H5Tcopy(C.H5T_C_S1_g))
		s.ok(C.H5Tset_size(kind, C.size_t(max(len(value), 1))))
		s.ok(C.H5Tset_strpad(kind, C.H5T_STR_NULLPAD))
		s.ok(C.H5Tset_cset(kind, C.H5T_CSET_UTF8))
		f.setAttribute(s, object, name, kind, s.space(), bytesOf([]byte(value)))
	})
}

func (f *File) setAttribute(s *scope, object, name string, kind, space C.hid_t, data []byte) {
	attribute := s.own(C.H5Acreate2(f.object(s, object), s.text(name), kind, space, C.H5P_DEFAULT, C.H5P_DEFAULT))
	s.ok(C.H5Awrite(attribute, kind, unsafe.Pointer(&data[0])))
	f.written.attributes = append(f.written.attributes, attributeEntry{object, name, fingerprintOf(data)})
}

func (f *File) object(s *scope, name string) C.hid_t {
	return s.own(C.H5Oopen(f.id, s.text(name), C.H5P_DEFAULT))
}

// HasAttribute reports whether the object has the attribute.
func (f *File) HasAttribute(object, name string) (has bool, err error) {
	err = call(func(s *scope) {
		status := C.H5Aexists(f.object(s, object), s.text(name))
		has = s.ok(status) && status > 0
	})
	return has, describe("attribute "+name, err)
}

// withAttribute passes an attribute to read if it has this many elements.
func (f *File) withAttribute(object, name string, count int, read func(s *scope, attribute C.hid_t)) error {
	var found int
	err := call(func(s *scope) {
		attribute := s.own(C.H5Aopen(f.object(s, object), s.text(name), C.H5P_DEFAULT))
		if found = int(C.H5Sget_simple_extent_npoints(s.own(C.H5Aget_space(attribute)))); found == count {
			read(s, attribute)
		}
	})
	if err == nil && found != count {
		err = fmt.Errorf("it has %d values, not %d", found, count)
	}
	return describe("attribute "+name, err)
}

// Numbers reads an attribute of len(dst) numbers.
func Numbers[T Number](f *File, object, name string, dst []T) error {
	return f.withAttribute(object, name, len(dst), func(s *scope, attribute C.hid_t) {
		data := bytesOf(dst)
		s.ok(C.H5Aread(attribute, typeOf[T](), unsafe.Pointer(&data[0])))
	})
}

// Text reads an attribute that is a string, of fixed length or not.
func (f *File) Text(object, name string) (text string, err error) {
	isText := false
	err = f.withAttribute(object, name, 1, func(s *scope, attribute C.hid_t) {
		kind := s.own(C.H5Aget_type(attribute))
		if isText = C.H5Tget_class(kind) == C.H5T_STRING; !isText {
			return
		}
		if C.H5Tis_variable_str(kind) > 0 {
			var p *C.char
			if s.ok(C.H5Aread(attribute, kind, unsafe.Pointer(&p))) {
				text = C.GoString(p)
				C.H5free_memory(unsafe.Pointer(p))
			}
			return
		}
		data := make([]byte, C.H5Tget_size(kind)+1)
		s.ok(C.H5Aread(attribute, kind, unsafe.Pointer(&data[0])))
		text = strings.TrimRight(string(data), "\x00")
	})
	if err == nil && !isText {
		err = fmt.Errorf("attribute %s is not text", name)
	}
	return text, err
}
