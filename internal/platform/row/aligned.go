package row

import "unsafe"

const (
	hugePage  = 2 << 20
	hugeWords = hugePage / wordBytes
)

// Aligned returns n zeros that start on a cache line. If they fill a huge page, they
// lie in whole ones: a tile touches another small page with nearly every field of every row.
func Aligned(n int) []float64 {
	unit := alignment(n)
	memory := make([]float64, AlignedWords(n))
	skip := int(-uintptr(unsafe.Pointer(&memory[0])) / wordBytes % uintptr(unit))
	if unit == hugeWords {
		adviseHugePages(memory[skip : skip+len(memory)-unit])
	}
	return memory[skip : skip+n]
}

// AlignedWords returns the room that Aligned takes for n numbers.
func AlignedWords(n int) int {
	unit := alignment(n)
	return (n + 2*unit - 1) / unit * unit
}

func alignment(n int) int {
	if n >= hugeWords {
		return hugeWords
	}
	return lineWords
}
