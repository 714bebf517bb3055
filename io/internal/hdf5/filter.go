package hdf5

// #include "binding.h"
import "C"

import (
	"cmp"
	"fmt"
)

// missingFilter names a filter of the dataset that this library lacks, if there
// is one. HDF5's own error speaks only of its folder of plug-ins.
func (f *File) missingFilter(name string) (missing error) {
	// The caller has an error already, so one of this call would add nothing.
	_ = call(func(s *scope) {
		list := s.own(C.H5Dget_create_plist(f.object(s, name)))
		for i := range C.H5Pget_nfilters(list) {
			var label [256]C.char
			filter := C.H5Pget_filter2(list, C.uint(i), nil, nil, nil, C.size_t(len(label)), &label[0], nil)
			if s.ok(filter) && C.H5Zfilter_avail(filter) <= 0 {
				missing = fmt.Errorf("it is compressed with the filter %s (number %d), which this HDF5 lacks: "+
					"write it with gzip or no compression, or set HDF5_PLUGIN_PATH to the filter's folder",
					cmp.Or(C.GoString(&label[0]), "of no name"), filter)
				return
			}
		}
	})
	return missing
}
