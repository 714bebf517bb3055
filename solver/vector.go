package solver

import (
	"rmhd/halo"
	"rmhd/internal/platform/vector"
)

//go:generate env RMHD_PIN=1 go test -count=1 -vet=off -run TestPinnedRuns .

// sharedPath returns this rank's kernels. The vector paths give the same bits,
// so ranks may mix them; the portable one does not, so all take it if one does.
func sharedPath(comm halo.Comm, asked string) (vector.Path, error) {
	path, err := vector.Named(asked)
	if err = halo.Agree(comm, err); err != nil {
		return path, err
	}
	var totals halo.Totals
	if path == vector.Portable {
		totals.Count[0] = 1
	}
	if halo.Reduce(comm, &totals); totals.Count[0] > 0 {
		return vector.Portable, nil
	}
	return path, nil
}

// Vector names the kernels that this rank uses: "avx512", "avx2", "neon" or "none".
func (f *Flow) Vector() string { return f.path.String() }

// VectorPath names the best kernels that this processor can run.
func VectorPath() string { return vector.Fastest().String() }
