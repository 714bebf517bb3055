package snapshot_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"rmhd/io/snapshot"
)

// fill gives every number in a value another multiple of odd, or another large integer.
func fill(value reflect.Value, odd float64, serial int) {
	switch {
	case value.CanFloat():
		value.SetFloat(odd * float64(1+serial))
	case value.CanInt():
		value.SetInt(1<<53 + int64(serial))
	default:
		for i := range value.Len() {
			fill(value.Index(i), odd, 2*serial+3*i)
		}
	}
}

func TestCheckpointKeepsEveryFieldOfProgress(t *testing.T) {
	h := header(9, 5)
	folder, source := alone(t, h.Mesh)
	for _, odd := range []float64{math.Nextafter(0.1, 1), math.Copysign(0, -1), 5e-324, math.Inf(1), math.NaN()} {
		want := checkpoint(h, 0)
		for field, value := range reflect.ValueOf(&want.Progress).Elem().Fields() {
			fill(value, odd, 100*field.Index[0])
		}
		writeCheckpoint(t, folder, want, source)
		if got := restoreRamps(t, folder, source).Progress; fmt.Sprintf("%x", got) != fmt.Sprintf("%x", want.Progress) {
			t.Errorf("got %+v, want %+v", got, want.Progress)
		}
	}
}

func TestRestartFallsBackAndKeepsTwoGoodCheckpoints(t *testing.T) {
	h := header(9, 5)
	folder, source := alone(t, h.Mesh)
	if _, err := folder.LatestCheckpoint(); !errors.Is(err, snapshot.ErrNoCheckpoint) {
		t.Errorf("in an empty folder: %v", err)
	}
	var newest string
	for _, step := range []int{5, 10, 20} {
		newest = writeCheckpoint(t, folder, checkpoint(h, step), source)
	}
	wantFiles(t, folder.Dir, "checkpoint_000000010.h5", "checkpoint_000000020.h5")

	check(t, os.Truncate(newest, 0))
	saved := restoreRamps(t, folder, source)
	if !reflect.DeepEqual(saved.Checkpoint, checkpoint(h, 10)) || len(saved.Skipped) != 1 {
		t.Errorf("restored %+v", saved)
	}
	newest = writeCheckpoint(t, folder, checkpoint(h, 30), source)
	wantFiles(t, folder.Dir, "checkpoint_000000010.h5", "checkpoint_000000020.h5.damaged", "checkpoint_000000030.h5")

	check(t, errors.Join(os.Truncate(newest, 999), os.Truncate(saved.Path, 99)))
	_, err := folder.LatestCheckpoint()
	if wantError(t, err, filepath.Base(saved.Path)); errors.Is(err, snapshot.ErrNoCheckpoint) {
		t.Error("bad checkpoints count as none")
	}
	wantFiles(t, folder.Dir, "checkpoint_000000010.h5", "checkpoint_000000020.h5.damaged", "checkpoint_000000030.h5")
}

// A change is either found, or lies in padding and alters nothing.
func TestNoAlteredByteGetsThrough(t *testing.T) {
	h := header(4, 3)
	folder, source := alone(t, h.Mesh)
	want := checkpoint(h, 1)
	path := writeCheckpoint(t, folder, want, source)
	data := contents(t, path)
	found := 0
	for at := 0; at < len(data); at += 7 {
		data[at] ^= 1 << (at % 8)
		check(t, os.WriteFile(path, data, 0o666))
		data[at] ^= 1 << (at % 8)
		if _, err := folder.LatestCheckpoint(); err != nil {
			found++
		} else if got := restoreRamps(t, folder, source).Checkpoint; !reflect.DeepEqual(got, want) {
			t.Fatalf("a change to byte %d got through: %+v", at, got)
		}
	}
	if found == 0 {
		t.Error("no change was found")
	}
}

func TestSwappedCellsAreFound(t *testing.T) {
	h := header(4, 3)
	folder, source := alone(t, h.Mesh)
	path := writeCheckpoint(t, folder, checkpoint(h, 1), source)
	data := contents(t, path)
	cells := data[offsetOf(data, ramp("E", h.Mesh, 0, 0, 0)):]
	*(*[8]byte)(cells), *(*[8]byte)(cells[8:]) = [8]byte(cells[8:]), [8]byte(cells)
	check(t, os.WriteFile(path, data, 0o666))
	_, err := folder.LatestCheckpoint()
	wantError(t, err, "E does not match its checksum")
}
