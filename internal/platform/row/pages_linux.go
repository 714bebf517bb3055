package row

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseHugePages(memory []float64) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&memory[0])), len(memory)*wordBytes)
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // only a hint: without it the array works as well
}
