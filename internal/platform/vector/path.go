// Package vector knows the instruction sets that the kernels are made for, and which of them this processor has.
package vector

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"
)

// Path selects the kernels of one instruction set.
type Path uint8

// The paths. All but Portable give the same bits.
const (
	Portable Path = iota
	NEON
	AVX2
	AVX512
)

// ErrNoSuchPath is the panic of a kernel on a path of another architecture.
var ErrNoSuchPath = errors.New("vector: this processor has no such path")

// String returns the name by which users know the path.
func (path Path) String() string { return [...]string{"none", "neon", "avx2", "avx512"}[path] }

// Available lists the paths that this processor can run, the fastest first.
func Available() (paths []Path) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		paths = append(paths, AVX512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		paths = append(paths, AVX2)
	}
	if runtime.GOARCH == "arm64" {
		paths = append(paths, NEON)
	}
	return append(paths, Portable)
}

// Fastest returns the best path that this processor can run.
func Fastest() Path { return Available()[0] }

// Named returns the path of a name, if this processor can run it. No name means the fastest.
func Named(name string) (Path, error) {
	if name == "" {
		return Fastest(), nil
	}
	all := []Path{AVX512, AVX2, NEON, Portable}
	index := slices.IndexFunc(all, func(path Path) bool { return path.String() == name })
	switch {
	case index < 0:
		return Portable, fmt.Errorf("there is no vector path %q: choose from %s", name, names(all))
	case !slices.Contains(Available(), all[index]):
		return Portable, fmt.Errorf("this processor cannot run the vector path %q: choose from %s", name, names(Available()))
	}
	return all[index], nil
}

func names(paths []Path) string {
	var words []string
	for _, path := range paths {
		words = append(words, path.String())
	}
	return strings.Join(words, ", ")
}
