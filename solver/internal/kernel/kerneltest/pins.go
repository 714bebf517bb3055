package kerneltest

import (
	"path/filepath"
	"testing"

	"rmhd/internal/platform/vector"
	"rmhd/internal/testing/pins"
)

// TestPinned checks that each vector path gives x86's bits for every variant of a generated package.
func TestPinned(t *testing.T, name string, kernels []Kernel) {
	pins.Check(t, filepath.Join("..", "..", "testdata", name+".txt"), func(path vector.Path) (lines []string) {
		for _, k := range kernels {
			for _, variant := range k.Variants {
				lines = append(lines, k.name(variant)+" "+pins.Digest(trials(k, variant, path)))
			}
		}
		return lines
	})
}
