package solver

import (
	"rmhd/halo"
	"rmhd/internal/platform/vector"
)

//go:generate env RMHD_PIN=1 go test -count=1 -vet=off -run TestPinnedRuns .

// sharedPath returns this rank's kernels. The vector paths give the same bits,
// so ranks may mix them; the portable one does not, so all take it if one does.
func sharedPath(comm halo.Comm, options Options) (vector.Path, error) {
	path, err := vector.Named(options.Vector)
	if err = halo.Agree(comm, err); err != nil {
		return path, err
	}
	var totals halo.Totals
	if options.Portable || path == vector.Portable {
		totals.Count[0] = 1
	}
	if halo.Reduce(comm, &totals); totals.Count[0] > 0 {
		return vector.Portable, nil
	}
	return path, nil
}

// Vector names the kernels that this rank uses: "avx512", "avx2", "neon" or "none".
func (s *Solver) Vector() string { return s.path.String() }

// VectorPath names the best kernels that this processor can run.
func VectorPath() string { return vector.Fastest().String() }
