package snapshot_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/io/internal/hdf5"
	"rmhd/io/seed"
	"rmhd/io/snapshot"
	"rmhd/solver"
)

// Every version must open these files, so they are never made again. They came from
//
//	mpirun -n 2 rmhd run orszag-tang 'mesh.cells=[12,8]' time.max_steps=3
func TestFormat1StillOpens(t *testing.T) {
	folder := &snapshot.Folder{Dir: t.TempDir()}
	check(t, os.CopyFS(folder.Dir, os.DirFS("testdata/format1")))
	saved, err := folder.LatestCheckpoint()
	check(t, err)
	file := open(t, "testdata/format1/snap_00001.h5")
	if saved.Header != file.Header || file.Step != 3 || saved.Progress.Stages != 15 || file.Gamma != 4.0/3 || len(file.Fields()) != 8 {
		t.Fatalf("the checkpoint says %+v, and the snapshot %+v", saved.Checkpoint, file.Header)
	}
	requireDissipation(t, saved.Progress)
	restartsAsShown(t, folder, saved, file)
}

// requireDissipation takes the progress of a file that has the dissipation only under the name of the production.
func requireDissipation(t *testing.T, p solver.Progress) {
	t.Helper()
	if !(p.EntropyProduced > 0) || p.EntropyDissipated != p.EntropyProduced {
		t.Errorf("%g is produced, and %g dissipated", p.EntropyProduced, p.EntropyDissipated)
	}
}

// restartsAsShown restores a checkpoint, compares it with the snapshot of the same step,
// and takes a step. Written again, in the newest format, the checkpoint must say the same.
func restartsAsShown(t *testing.T, folder *snapshot.Folder, saved *snapshot.Saved, file *snapshot.File) {
	t.Helper()
	c, err := casefile.Parse([]byte(saved.Case), "the checkpoint's case", nil)
	check(t, err)
	s, err := solver.New(seed.Resumed(c), solver.Options{Threads: 1})
	check(t, err)
	defer s.Close()
	check(t, folder.Restore(saved, func(read snapshot.LevelSource) error { return s.Restore(saved.Progress, onBase(read)) }))
	restored := make([]float64, file.Mesh.CellCount())
	for _, name := range file.Fields() {
		stored, err := file.ReadAll(name)
		check(t, err)
		check(t, s.Field(name, restored))
		for i, want := range stored {
			if !(math.Abs(restored[i]-want) <= 1e-12*(1+math.Abs(want))) {
				t.Fatalf("%s[%d] is %v after a restart, and %v in the snapshot", name, i, restored[i], want)
			}
		}
	}
	again := &snapshot.Folder{Dir: t.TempDir()}
	check(t, folder.Restore(saved, func(read snapshot.LevelSource) error {
		path := writeCheckpoint(t, again, saved.Checkpoint, onBase(read))
		rewritten, err := again.LatestCheckpoint()
		check(t, err)
		arrays := len(saved.Arrays)
		if versionOf(t, path) != 3 || !reflect.DeepEqual(rewritten.Checkpoint, saved.Checkpoint) ||
			!slices.Equal(checksumsOf(t, path, arrays), checksumsOf(t, saved.Path, arrays)) {
			t.Errorf("the checkpoint is now written otherwise, in format %d: %+v", versionOf(t, path), rewritten.Checkpoint)
		}
		return nil
	}))
	check(t, s.Step(math.Inf(1)))
}

func checksumsOf(t *testing.T, path string, arrays int) []int64 {
	t.Helper()
	file, err := hdf5.Open(path)
	check(t, err)
	checksums := make([]int64, arrays)
	check(t, errors.Join(hdf5.Numbers(file, "/", "checksums", checksums), file.Close()))
	return checksums
}

func TestNewerFormatIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "future.h5")
	file, err := hdf5.Create(halo.Local(1)[0], path, hdf5.Settings{}, 0)
	check(t, err)
	file.SetText("/", "software", "rmhd")
	hdf5.SetNumber[int64](file, "/", "format_version", 99)
	check(t, file.Close())
	_, err = snapshot.Open(path)
	wantError(t, err, "format version 99")
}
