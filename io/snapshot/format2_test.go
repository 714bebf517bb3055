package snapshot_test

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"rmhd/decomp"
	"rmhd/io/internal/hdf5"
	"rmhd/io/snapshot"
	"rmhd/physics"
)

// shaped returns a header in a geometry, with some axes stretched.
func shaped(t *testing.T, geometry decomp.Geometry, cells []int, stretched ...int) snapshot.Header {
	t.Helper()
	h := header(cells...)
	h.Periodic = [3]bool{}
	var err error
	if geometry != decomp.Cartesian {
		h.Mesh.Lower[0], h.Mesh.Lower[1], h.Mesh.Upper[1] = 0.5, 0, 2
		h.Mesh, err = h.Mesh.WithGeometry(geometry)
		check(t, err)
	}
	for _, axis := range stretched {
		h.Mesh, err = h.Mesh.Stretched(axis, math.Exp)
		check(t, err)
	}
	return h
}

func versionOf(t *testing.T, path string) int64 {
	t.Helper()
	file, err := hdf5.Open(path)
	check(t, err)
	var version [1]int64
	check(t, hdf5.Numbers(file, "/", "format_version", version[:]))
	check(t, file.Close())
	return version[0]
}

// Every version must open these files, so they are never made again. They came from
//
//	rmhd run pulsar-wind 'mesh.cells=[16,6]' 'mesh.upper=[2,pi/2]' physics.eos=taub-mathews physics.gamma=auto \
//		'source.heating=-0.1*p' time.max_steps=3
func TestFormat2StillOpens(t *testing.T) {
	folder := &snapshot.Folder{Dir: t.TempDir()}
	check(t, os.CopyFS(folder.Dir, os.DirFS("testdata/format2")))
	saved, err := folder.LatestCheckpoint()
	check(t, err)
	file, p := open(t, "testdata/format2/snap_00001.h5"), saved.Progress
	if saved.Header != file.Header || file.Law != physics.TaubMathews || file.Mesh.Geometry != decomp.Spherical || !file.Has("wind") ||
		!(math.Abs(file.Mesh.Face(0, 8)-math.Sqrt(0.25*2)) < 1e-15) || p.TracerRange[0] != [2]float64{0, 1} || !(p.SourceEnergy < 0) {
		t.Fatalf("the checkpoint says %+v, and the snapshot %+v", saved.Checkpoint, file.Header)
	}
	requireDissipation(t, p)
	restartsAsShown(t, folder, saved, file)
}

func TestAMovedCentreIsFound(t *testing.T) {
	h := shaped(t, decomp.Cartesian, []int{6, 5}, 0)
	folder, source := alone(t, h.Mesh)
	path := writeCheckpoint(t, folder, checkpoint(h, 1), source)
	data := contents(t, path)
	data[offsetOf(data, h.Mesh.Center(0, 2))+3] ^= 1
	check(t, os.WriteFile(path, data, 0o666))
	_, err := folder.LatestCheckpoint()
	wantError(t, err, "header does not match its checksum")
}

func TestEveryKindOfFileIsWrittenInTheNewestFormat(t *testing.T) {
	hot := header(6, 5)
	hot.Law, hot.Gamma = physics.TaubMathews, 0
	for name, c := range map[string]struct {
		header snapshot.Header
		array  string
		added  float64
	}{
		"plain":        {header(6, 5), "B1", 0},
		"added energy": {header(6, 5), "B1", 1e-9},
		"tracer":       {header(6, 5), "jet", 0},
		"gas":          {hot, "B1", 0},
		"stretched":    {shaped(t, decomp.Cartesian, []int{6, 5, 7}, 0, 2), "B1", 0},
		"cylindrical":  {shaped(t, decomp.Cylindrical, []int{6, 1, 7}), "B1", 0},
		"spherical":    {shaped(t, decomp.Spherical, []int{6, 5}, 0, 1), "B1", 0},
	} {
		folder, source := alone(t, c.header.Mesh)
		check(t, folder.Write(0, c.header, snapshot.Contents{Fields: []string{c.array}}, source))
		path := filepath.Join(folder.Dir, snapshot.Name(0))
		if got := open(t, path).Header; got != c.header || versionOf(t, path) != 3 {
			t.Errorf("%s: the snapshot has format %d, and says %+v", name, versionOf(t, path), got)
		}
		if size, bound := len(contents(t, path)), snapshot.Size(c.header, snapshot.Contents{Fields: []string{c.array}}); int64(size) > bound {
			t.Errorf("%s: the snapshot has %d bytes, above its bound of %d", name, size, bound)
		}
		want := checkpoint(c.header, 3)
		want.Arrays, want.Progress.EnergyAdded, want.Progress.EntropyProduced = []string{c.array}, c.added, 0.5
		path = writeCheckpoint(t, folder, want, source)
		if got := restoreRamps(t, folder, source).Checkpoint; !reflect.DeepEqual(got, want) || versionOf(t, path) != 3 {
			t.Errorf("%s: the checkpoint has format %d, and says %+v", name, versionOf(t, path), got)
		}
	}
}
