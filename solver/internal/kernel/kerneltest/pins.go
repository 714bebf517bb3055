package kerneltest

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"rmhd/internal/platform/vector"
)

// Digest returns a short fingerprint of the bits of some numbers. All NaNs count as one.
func Digest(numbers []float64) string {
	var data []byte
	for _, x := range numbers {
		data = binary.LittleEndian.AppendUint64(data, bits(x))
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(data))
}

// Pinned compares the lines that each vector path gives with a file from x86.
// With RMHD_PIN=1, as go generate sets it, an x86 processor writes that file first.
func Pinned(t *testing.T, file string, lines func(vector.Path) []string) {
	if len(VectorPaths()) == 0 {
		t.Skip("this processor has no vector path")
	}
	if os.Getenv("RMHD_PIN") == "1" && runtime.GOARCH == "amd64" {
		if err := os.WriteFile(file, []byte(strings.Join(lines(vector.AVX2), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, path := range VectorPaths() {
		got := lines(path)
		if len(got) != len(want) {
			t.Errorf("%s gives %d results, and %s holds %d", path, len(got), file, len(want))
		}
		for _, line := range got {
			if !slices.Contains(want, line) {
				t.Errorf("%s gives %q, which is not in %s", path, line, file)
			}
		}
	}
}

// TestPinned checks that each vector path gives x86's bits for every variant of a generated package.
func TestPinned(t *testing.T, name string, kernels []Kernel) {
	Pinned(t, filepath.Join("..", "..", "testdata", name+".txt"), func(path vector.Path) (lines []string) {
		for _, k := range kernels {
			for _, variant := range k.Variants {
				lines = append(lines, k.name(variant)+" "+Digest(trials(k, variant, path)))
			}
		}
		return lines
	})
}
