package row

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks for huge pages under a large array: a tile touches a
// different small page with nearly every field of every row.
func adviseHugePages(memory []float64) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&memory[0])), len(memory)*wordBytes)
	if len(bytes) < hugePage {
		return
	}
	skip := -uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // only a hint: without it the array works as well
}
