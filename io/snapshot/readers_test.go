//go:build readers

package snapshot_test

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/halo/mpi"
	"rmhd/internal/testing/mpitest"
	"rmhd/io/snapshot"
	"rmhd/physics"
)

// TestReaders opens runs with the real h5py, yt and ParaView, where two ranks
// wrote them and again in another folder.
func TestReaders(t *testing.T) {
	headers := []snapshot.Header{header(16), header(16, 4), header(8, 4, 3)}
	written := mpitest.OnRanks(t, 2, func(world *mpi.World, dir string) {
		for i, h := range headers {
			folder, ramps := split(t, world, filepath.Join(dir, fmt.Sprint(i)), h.Mesh)
			for index := range 2 {
				h.Time = float64(index) / 4
				check(t, folder.Write(index, h, snapshot.Contents{Float32: index == 1}, func(name string, dst []float64) error {
					err := ramps(name, dst)
					for n := range dst {
						dst[n] += 1000 * h.Time
					}
					return err
				}))
			}
		}
	})
	if written == "" {
		return
	}
	readAll := func(dir string) func(*testing.T) {
		var runs []string
		for i, h := range headers {
			runs = append(runs, filepath.Join(dir, fmt.Sprint(i)))
			for _, n := range h.Mesh.Cells {
				runs = append(runs, fmt.Sprint(n))
			}
		}
		return func(t *testing.T) {
			for _, reader := range append(readers(), "h5py") {
				t.Run(reader, func(t *testing.T) { runReader(t, "readers.py", reader, runs, len(headers)) })
			}
		}
	}
	t.Run("in place", readAll(written))
	moved := filepath.Join(t.TempDir(), "moved <&> 'run'")
	check(t, os.Rename(written, moved))
	t.Run("moved", readAll(moved))
}

// TestReadersOnGrids has them measure the cells of curved and stretched meshes, which hold a tracer.
func TestReadersOnGrids(t *testing.T) {
	headers := []snapshot.Header{
		shaped(t, decomp.Cartesian, []int{8}, 0), shaped(t, decomp.Cartesian, []int{8, 6}, 1), shaped(t, decomp.Cartesian, []int{8, 6, 7}, 0, 2),
		shaped(t, decomp.Cylindrical, []int{8}), shaped(t, decomp.Cylindrical, []int{8, 1, 7}), shaped(t, decomp.Cylindrical, []int{8, 1, 7}, 0, 2),
		shaped(t, decomp.Spherical, []int{8}), shaped(t, decomp.Spherical, []int{8}, 0),
		shaped(t, decomp.Spherical, []int{8, 12}), shaped(t, decomp.Spherical, []int{8, 12}, 0, 1),
	}
	written := mpitest.OnRanks(t, 2, func(world *mpi.World, dir string) {
		for i, h := range headers {
			folder, ramps := split(t, world, filepath.Join(dir, fmt.Sprint(i)), h.Mesh)
			check(t, folder.Write(0, h, snapshot.Contents{Fields: strings.Fields("rho v1 v2 v3 B1 B2 B3 p jet")}, ramps))
		}
	})
	if written == "" {
		return
	}
	runs, err := filepath.Glob(filepath.Join(written, "[0-9]*"))
	check(t, err)
	for _, reader := range readers() {
		t.Run(reader, func(t *testing.T) { runReader(t, "grids.py", reader, runs, len(headers)) })
	}
}

func readers() []string { return []string{"yt", "XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"} }

func runReader(t *testing.T, script, reader string, runs []string, count int) {
	t.Parallel()
	// Debian's packages install for its own interpreter.
	python := cmp.Or(os.Getenv("RMHD_PYTHON"), "/usr/bin/python3")
	cmd := exec.CommandContext(t.Context(), python, append([]string{"-B", "testdata/" + script, reader}, runs...)...)
	cmd.Env = append(mpitest.Env(), "MPLBACKEND=agg")
	if output, err := cmd.CombinedOutput(); err != nil || strings.Count(string(output), "checked") != count {
		t.Errorf("%v\n%s", err, output)
	}
}

// gentleSlopes is a physical state that is linear in the coordinates.
func gentleSlopes(h snapshot.Header) snapshot.LevelSource {
	return func(name string, level int, dst []float64) error {
		mesh, k := h.Mesh.Refined(level), float64(slices.Index(strings.Fields("rho v1 v2 v3 B1 B2 B3 p"), name))
		var boxes []decomp.Block
		for _, granule := range h.Levels().Granules(level) {
			boxes = append(boxes, h.Refined.Box(granule, decomp.Granule))
		}
		if level == 0 {
			boxes = []decomp.Block{{Size: mesh.Cells}}
		}
		for _, box := range boxes {
			for cell := range box.Cells() {
				dst[0] = 0.3 + h.Time/10
				for axis, slope := range [3]float64{k + 1, 2, -k} {
					dst[0] += float64(mesh.Along(1)[axis]) * slope * mesh.Center(axis, cell[axis]) / 200
				}
				dst = dst[1:]
			}
		}
		return nil
	}
}

// TestReadersOnLevels has runs that start with no finer cells, and one with over 10,000 granules.
func TestReadersOnLevels(t *testing.T) {
	hot, upright := header(32, 24), header(24, 1, 16)
	upright.Mesh.Lower[1], upright.Mesh.Upper[1] = -0.5, 0.5 // yt finds no point on a periodic axis that lies far from 0
	hot.Gamma, hot.Law = 0, physics.TaubMathews
	headers := []snapshot.Header{
		header(40), hot, header(16, 24, 16), upright, header(640, 320),
		shaped(t, decomp.Cylindrical, []int{24, 1, 32}), shaped(t, decomp.Spherical, []int{32}), shaped(t, decomp.Spherical, []int{24, 32}),
		shaped(t, decomp.Cartesian, []int{32, 24}, 1), shaped(t, decomp.Spherical, []int{32}, 0), shaped(t, decomp.Spherical, []int{24, 32}, 0),
	}
	var runs []string
	for i, h := range headers {
		folder := snapshot.Folder{Dir: filepath.Join(t.TempDir(), "a <&> 'run' 100%")}
		check(t, os.Mkdir(folder.Dir, 0o777))
		frames := [][]int{nil, {9, 3}, {9, 20, 2}}
		if i == 4 {
			frames = [][]int{{3000, 7001}}
		}
		for index, counts := range frames {
			h.Time = float64(index) / 2
			frame := scattered(t, h, counts...)
			check(t, folder.WriteLevels(index, frame, snapshot.Contents{Float32: index == 1}, gentleSlopes(frame)))
		}
		runs = append(runs, folder.Dir)
	}
	for _, reader := range slices.DeleteFunc(readers(), func(name string) bool { return name == "XDMFReader" }) {
		t.Run(reader, func(t *testing.T) { runReader(t, "levels.py", reader, runs, len(runs)) })
	}
}
