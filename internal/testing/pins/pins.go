// Package pins holds results to the bits that an x86 processor gave.
package pins

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"os"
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
		if math.IsNaN(x) {
			x = math.NaN()
		}
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(data))
}

// VectorPaths lists the paths of this processor that must give the same bits.
func VectorPaths() []vector.Path {
	return slices.DeleteFunc(vector.Available(), func(path vector.Path) bool { return path == vector.Portable })
}

// Check compares the lines that each vector path gives with a file from x86.
// With RMHD_PIN=1, as go generate sets it, an x86 processor writes that file first.
func Check(t *testing.T, file string, lines func(vector.Path) []string) {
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

// CheckScalar is Check for results in which scalar code has a part.
func CheckScalar(t *testing.T, file string, lines func(vector.Path) []string) {
	if vector.CompilerFuses() {
		t.Skip("this build fuses multiply-adds in scalar code; make builds one that does not")
	}
	Check(t, file, lines)
}
