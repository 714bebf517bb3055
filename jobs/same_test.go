//go:build cluster

package jobs_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"rmhd/io/snapshot"
)

// expectSameRun compares the history, the time series and the bits of every snapshot.
func expectSameRun(t *testing.T, a, b string) {
	t.Helper()
	for _, name := range []string{"history.csv", "run.xdmf"} {
		if read(t, a, name) != read(t, b, name) {
			t.Errorf("%s differs", name)
		}
	}
	paths, err := snapshot.List(b)
	if err != nil || len(paths) < 2 {
		t.Fatalf("snapshots %v: %v", paths, err)
	}
	for _, path := range paths {
		if !slices.Equal(snapshotBits(t, filepath.Join(a, filepath.Base(path))), snapshotBits(t, path)) {
			t.Errorf("%s differs", filepath.Base(path))
		}
	}
}

func snapshotBits(t *testing.T, path string) (bits []uint64) {
	t.Helper()
	file, err := snapshot.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range file.Fields() {
		values, err := file.ReadAll(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, value := range values {
			bits = append(bits, math.Float64bits(value))
		}
	}
	if err := file.Close(); err != nil || len(bits) == 0 {
		t.Fatalf("%s holds %d values: %v", path, len(bits), err)
	}
	return bits
}
