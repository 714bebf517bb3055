package snapshot_test

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/io/internal/hdf5"
	"rmhd/io/snapshot"
)

func TestSnapshotReadsBack(t *testing.T) {
	for _, h := range []snapshot.Header{header(9), header(9, 5), header(9, 5, 4), header(1, 5)} {
		h.Case = strings.Repeat(h.Case, 20000) // past the 64 KiB of a plain attribute
		folder, source := alone(t, h.Mesh)
		check(t, folder.Write(0, h, snapshot.Contents{}, source))
		check(t, folder.Write(1, h, snapshot.Contents{Fields: []string{"p", "divb"}, Float32: true}, source))
		wantFiles(t, folder.Dir, snapshot.LoaderName, "run.xdmf", "snap_00000.h5", "snap_00001.h5")

		double, single := open(t, filepath.Join(folder.Dir, "snap_00000.h5")), open(t, filepath.Join(folder.Dir, "snap_00001.h5"))
		if double.Header != h || double.Plain || strings.Join(double.Fields(), " ") != "rho v1 v2 v3 B1 B2 B3 p" || single.Has("rho") {
			t.Errorf("mesh %v came back as %v with %v", h.Mesh, double.Mesh, double.Fields())
		}
		want := make([]float64, h.Mesh.CellCount())
		check(t, source("p", want))
		exact, err := double.ReadAll("p")
		check(t, err)
		rounded, err := single.ReadAll("p")
		check(t, err)
		for i := range want {
			if exact[i] != want[i] || rounded[i] != float64(float32(want[i])) {
				t.Fatalf("cell %d is %v and %v, want %v", i, exact[i], rounded[i], want[i])
			}
		}
	}
}

func TestReadRegion(t *testing.T) {
	h := header(9, 5, 4)
	folder, source := alone(t, h.Mesh)
	check(t, folder.Write(0, h, snapshot.Contents{}, source))
	file := open(t, filepath.Join(folder.Dir, snapshot.Name(0)))
	region := snapshot.Region{Start: [3]int{2, 1, 3}, Count: [3]int{3, 2, 1}, Stride: [3]int{3, 0, 0}}
	got := make([]float64, region.CellCount())
	check(t, file.Read("v2", region, got))
	for n, v := range got {
		if want := ramp("v2", h.Mesh, 2+3*(n%3), 1+n/3, 3); v != want {
			t.Errorf("value %d is %v, want %v", n, v, want)
		}
	}
	wantError(t, file.Read("v2", region, got[1:]), "5 values for a box of 6")
	wantError(t, file.Read("x", region, got), "it holds rho, v1")
	region.Start[0]++
	wantError(t, file.Read("v2", region, got), "leaves the mesh")
}

func TestOpenNamesTheCause(t *testing.T) {
	h := header(9, 5)
	folder, source := alone(t, h.Mesh)
	check(t, folder.Write(0, h, snapshot.Contents{}, source))
	whole := filepath.Join(folder.Dir, snapshot.Name(0))
	check(t, os.Truncate(whole, 3000))
	for path, cause := range map[string]string{
		whole: "truncated", whole + "x": "no such file", folder.Dir: "not a regular file",
		filepath.Join(folder.Dir, "run.xdmf"):                "not an HDF5 file",
		writeCheckpoint(t, folder, checkpoint(h, 1), source): "it is a checkpoint",
	} {
		_, err := snapshot.Open(path)
		wantError(t, err, cause)
	}
}

func TestPlainFile(t *testing.T) {
	write := func(centres ...float64) string {
		path := filepath.Join(t.TempDir(), "mine.h5")
		file, err := hdf5.Create(halo.Local(1)[0], path, hdf5.Settings{}, 0)
		check(t, err)
		hdf5.WriteWhole[int64](file, "rho", []int{2, 3}, 1, 2, 3, 4, 5, 6)
		hdf5.WriteWhole[float32](file, "p", []int{3, 2}, 1, 2, 3, 4, 5, 6)
		hdf5.WriteWhole(file, "x", []int{len(centres)}, centres...)
		file.CreateGroup("notes")
		check(t, file.Close())
		return path
	}
	file := open(t, write(1, 3, 5))
	rho, err := file.ReadAll("rho")
	check(t, err)
	if m := file.Mesh; !file.Plain || file.Located != [3]bool{true} || m.Cells != [3]int{3, 2, 1} || m.Lower[0] != 0 || m.Upper[0] != 6 ||
		!slices.Equal(rho, []float64{1, 2, 3, 4, 5, 6}) || !slices.Equal(file.Fields(), []string{"p", "rho"}) {
		t.Errorf("read %v of %v on %+v", rho, file.Fields(), m)
	}
	_, err = file.ReadAll("p")
	wantError(t, err, "p has the shape [3 2]")
	_, err = snapshot.Open(write(1, 6, 5))
	wantError(t, err, "x[2] = 5 does not")
	_, err = snapshot.Open(write(1, 2))
	wantError(t, err, "3 cells along x")
}

func TestRewindRebuildsTheIndex(t *testing.T) {
	h := header(9, 5)
	folder, source := alone(t, h.Mesh)
	var indexes [][]byte
	write := func(index int) {
		h.Time = float64(index) / 3
		check(t, folder.Write(index, h, snapshot.Contents{Fields: []string{"rho", `a<&>"b`}, Float32: index == 1}, source))
		indexes = append(indexes, contents(t, folder.Dir, "run.xdmf"))
	}
	for index := range 4 {
		write(index)
	}
	for _, name := range []string{"snap_00004.h5.tmp", "checkpoint_000000004.h5.tmp", "snap_00003_mine.h5"} {
		check(t, os.WriteFile(filepath.Join(folder.Dir, name), nil, 0o666))
	}
	folder = &snapshot.Folder{Dir: folder.Dir}
	_, err := folder.Rewind(2)
	check(t, err)
	wantFiles(t, folder.Dir, snapshot.LoaderName, "run.xdmf", "snap_00000.h5", "snap_00001.h5", "snap_00003_mine.h5")
	rebuilt := contents(t, folder.Dir, "run.xdmf")
	if write(2); !bytes.Equal(rebuilt, indexes[1]) || !bytes.Equal(indexes[4], indexes[2]) {
		t.Errorf("the index differs from an unbroken run's:\n%s", indexes[4])
	}
	var parsed struct {
		Attributes []struct {
			Name string `xml:",attr"`
		} `xml:"Domain>Grid>Grid>Attribute"`
	}
	if check(t, xml.Unmarshal(rebuilt, &parsed)); len(parsed.Attributes) != 4 || parsed.Attributes[1].Name != `a<&>"b` {
		t.Errorf("the index names %v", parsed.Attributes)
	}

	check(t, os.Truncate(filepath.Join(folder.Dir, "snap_00000.h5"), 10))
	if skipped, err := folder.Rewind(3); err != nil || len(skipped) != 1 {
		t.Errorf("with a damaged snapshot: %v, %v", skipped, err)
	}
	writeCheckpoint(t, folder, checkpoint(h, 1), source)
	check(t, folder.Clear())
	wantFiles(t, folder.Dir, "snap_00003_mine.h5")
}

func TestFailedWriteLeavesNothing(t *testing.T) {
	h := header(9, 5)
	folder, source := alone(t, h.Mesh)
	wantError(t, folder.Write(0, h, snapshot.Contents{}, func(string, []float64) error { return errors.New("no data") }), "no data")
	wantError(t, folder.Write(0, h, snapshot.Contents{Fields: []string{"p", "p"}}, source), "repeated")
	wantError(t, folder.Write(0, h, snapshot.Contents{Fields: []string{"x"}}, source), "something else")
	folder.Tuning.Hints = map[string]string{"striping_factor": ""}
	wantError(t, folder.Write(0, h, snapshot.Contents{}, source), "striping_factor")
	wantFiles(t, folder.Dir)
	folder.Dir += "/absent"
	wantError(t, folder.Write(0, h, snapshot.Contents{}, source), "no such file or directory")
}

func TestAlignment(t *testing.T) {
	h := header(40, 30)
	folder, source := alone(t, h.Mesh)
	folder.Tuning.Alignment = 8192
	check(t, folder.Write(0, h, snapshot.Contents{}, source))
	data := contents(t, folder.Dir, snapshot.Name(0))
	for _, name := range []string{"rho", "p"} {
		if at := offsetOf(data, ramp(name, h.Mesh, 0, 0, 0)); at%8192 != 0 {
			t.Errorf("%s starts at byte %d", name, at)
		}
	}
}

func offsetOf(data []byte, value float64) int {
	return bytes.Index(data, binary.NativeEndian.AppendUint64(nil, math.Float64bits(value)))
}
