package snapshot_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/snapshot"
	"rmhd/solver"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func header(cells ...int) snapshot.Header {
	mesh, err := decomp.NewMesh(cells, []float64{-1, 2, 0.5}[:len(cells)], []float64{3, 3, 2}[:len(cells)])
	if err != nil {
		panic(err)
	}
	return snapshot.Header{Mesh: mesh, Periodic: [3]bool{true}, Time: 0.1, Step: 7, Gamma: 4.0 / 3, Case: "# <&> \"é\"\n"}
}

// ramp differs along each axis and between names.
func ramp(name string, mesh decomp.Mesh, i, j, k int) float64 {
	return 1000*float64(name[len(name)-1]) + mesh.Center(0, i) + 10*mesh.Center(1, j) + 100*mesh.Center(2, k)
}

func rampSource(mesh decomp.Mesh, block decomp.Block) snapshot.Source {
	return func(name string, dst []float64) error {
		for n := range dst {
			i, j, k := n%block.Size[0], n/block.Size[0]%block.Size[1], n/block.Size[0]/block.Size[1]
			dst[n] = ramp(name, mesh, block.Start[0]+i, block.Start[1]+j, block.Start[2]+k)
		}
		return nil
	}
}

// split returns this rank's folder and ramps.
func split(t *testing.T, comm halo.Comm, dir string, mesh decomp.Mesh) (*snapshot.Folder, snapshot.Source) {
	t.Helper()
	check(t, os.MkdirAll(dir, 0o777))
	layout, err := decomp.Split(mesh, comm.Size(), 1, [3]int{})
	check(t, err)
	block := layout.Block(comm.Rank())
	return &snapshot.Folder{Dir: dir, Comm: comm, Block: block}, rampSource(mesh, block)
}

func onBase(read snapshot.LevelSource) snapshot.Source {
	return func(name string, dst []float64) error { return read(name, 0, dst) }
}

func alone(t *testing.T, mesh decomp.Mesh) (*snapshot.Folder, snapshot.Source) {
	return &snapshot.Folder{Dir: t.TempDir()}, rampSource(mesh, decomp.Block{Size: mesh.Cells})
}

func checkpoint(h snapshot.Header, step int) snapshot.Checkpoint {
	h.Step = step
	progress := solver.Progress{Step: step, Time: h.Time, Dt: math.Pi * 1e-300, TotalLimited: 1<<53 + 1}
	return snapshot.Checkpoint{Header: h, Progress: progress, Arrays: []string{"D", "E"}, Run: []byte(`{"next":3}`)}
}

func writeCheckpoint(t *testing.T, folder *snapshot.Folder, c snapshot.Checkpoint, source snapshot.Source) string {
	t.Helper()
	path, err := folder.WriteCheckpoint(c, source.AsLevels())
	check(t, err)
	return path
}

// restoreRamps restores the newest good checkpoint, and compares it with the source.
func restoreRamps(t *testing.T, folder *snapshot.Folder, source snapshot.Source) *snapshot.Saved {
	t.Helper()
	saved, err := folder.LatestCheckpoint()
	check(t, err)
	length := folder.Block.CellCount()
	if length == 0 {
		length = saved.Mesh.CellCount()
	}
	got, want := make([]float64, length), make([]float64, length)
	check(t, folder.Restore(saved, func(read snapshot.LevelSource) error {
		for _, name := range saved.Arrays {
			check(t, read(name, 0, got))
			check(t, source(name, want))
			if !slices.Equal(got, want) {
				t.Errorf("%s came back changed", name)
			}
		}
		return nil
	}))
	return saved
}

func open(t *testing.T, path string) *snapshot.File {
	t.Helper()
	file, err := snapshot.Open(path)
	check(t, err)
	t.Cleanup(func() { check(t, file.Close()) })
	return file
}

func contents(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return data
}

func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	var got []string
	for _, e := range entries {
		got = append(got, e.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}
