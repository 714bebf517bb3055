package snapshot_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/halo/mpi"
	"rmhd/internal/testing/effort"
	"rmhd/internal/testing/mpitest"
	"rmhd/io/snapshot"
)

func openMPI() bool { return strings.Contains(mpi.Version(), "Open MPI") }

// hasROMIO is false from Open MPI 6 on, which has only ompio.
func hasROMIO() bool { return !regexp.MustCompile(`Open MPI v([6-9]|\d\d)`).MatchString(mpi.Version()) }

// forEachIOLayer runs a test with each I/O layer that the MPI has.
func forEachIOLayer(t *testing.T, test func(t *testing.T, env string)) {
	var layers []string
	if openMPI() {
		layers = append(layers, "ompio")
	}
	if hasROMIO() {
		layers = append(layers, "^ompio")
	}
	for _, layer := range layers {
		t.Run(strings.Replace(layer, "^ompio", "romio", 1), func(t *testing.T) { test(t, "OMPI_MCA_io="+layer) })
	}
}

func writeRun(t *testing.T, comm halo.Comm, dir string, h snapshot.Header, tuning snapshot.Tuning) {
	folder, source := split(t, comm, dir, h.Mesh)
	folder.Tuning = tuning
	check(t, folder.Write(0, h, snapshot.Contents{Fields: []string{"rho", "p"}, Float32: tuning.Alignment > 0}, source))
	writeCheckpoint(t, folder, checkpoint(h, 3), source)
	restoreRamps(t, folder, source)
}

// compareWithOneRank writes runs on many ranks and on one, and wants the same bytes.
func compareWithOneRank(t *testing.T, ranks int, tuning snapshot.Tuning, headers ...snapshot.Header) {
	// ROMIO would take the colon for the end of a prefix, and Open MPI overflows on the length.
	name := func(i int) string { return fmt.Sprint(i, strings.Repeat(" 12:30 <&> 'a'", 15*(i%2))) }
	forEachIOLayer(t, func(t *testing.T, env string) {
		dir := mpitest.OnRanks(t, ranks, func(world *mpi.World, dir string) {
			for i, h := range headers {
				writeRun(t, world, filepath.Join(dir, name(i)), h, tuning)
			}
		}, env)
		if dir == "" {
			return
		}
		for i, h := range headers {
			serial, files := t.TempDir(), []string{"checkpoint_000000003.h5", snapshot.LoaderName, "run.xdmf", "snap_00000.h5"}
			writeRun(t, halo.Local(1)[0], serial, h, tuning)
			wantFiles(t, filepath.Join(dir, name(i)), files...)
			for _, file := range files {
				if !bytes.Equal(contents(t, serial, file), contents(t, dir, name(i), file)) {
					t.Errorf("%s of %v cells differs between 1 and %d ranks", file, h.Mesh.Cells, ranks)
				}
			}
		}
	})
}

func TestThirtyOneRanks(t *testing.T) {
	effort.Long(t)
	if !openMPI() {
		t.Skip("this guards against faults of Open MPI; MPICH spins, and takes minutes on few processors")
	}
	compareWithOneRank(t, 31, snapshot.Tuning{}, header(211, 97))
}

func TestBlocksInEachDimensionWithTuning(t *testing.T) {
	tuning := snapshot.Tuning{Alignment: 4096, Hints: map[string]string{"striping_factor": "2", "cb_buffer_size": "65536"}}
	long := header(61, 47)
	long.Case = strings.Repeat(long.Case, 5000)
	compareWithOneRank(t, 4, tuning, header(101), long, header(13, 11, 7), header(3, 3, 2))
}

func TestFailuresReachAllRanks(t *testing.T) {
	forEachIOLayer(t, func(t *testing.T, env string) {
		mpitest.OnRanks(t, 3, func(world *mpi.World, dir string) {
			h := header(61, 47)
			folder, source := split(t, world, dir, h.Mesh)
			checkLongCase(t, folder, source)
			writeCheckpoint(t, folder, checkpoint(h, 1), source)

			_, err := folder.WriteCheckpoint(checkpoint(h, 2), func(name string, _ int, dst []float64) error {
				if world.Rank() == 2 && name == "E" {
					return errors.New("rank 2 has no data")
				}
				return source(name, dst)
			})
			wantError(t, err, "rank 2 has no data")
			checkFullDisk(t, folder, source)
			checkDamageIsPassedOver(t, world, folder, source)
		}, env)
	})
}

// checkLongCase writes a case that is too long for the header of a group.
func checkLongCase(t *testing.T, folder *snapshot.Folder, source snapshot.Source) {
	h := header(61, 47)
	h.Case = strings.Repeat(h.Case, 100000)
	check(t, folder.Write(0, h, snapshot.Contents{}, source))
	if open(t, filepath.Join(folder.Dir, snapshot.Name(0))).Header != h {
		t.Error("the header came back changed")
	}
	check(t, halo.Agree(folder.Comm, nil))
	check(t, folder.Clear())
}

// checkFullDisk limits the size of files, before a write or in the middle of it.
func checkFullDisk(t *testing.T, folder *snapshot.Folder, source snapshot.Source) {
	usual := limitFiles(t, 1<<30)
	c := checkpoint(header(61, 47), 2)
	for _, bytes := range []uint64{0, 30000} {
		limitFiles(t, bytes)
		_, err := folder.WriteCheckpoint(c, source.AsLevels())
		limitFiles(t, usual)
		wantError(t, err, "file too large")
	}
	_, err := folder.WriteCheckpoint(c, func(name string, _ int, dst []float64) error {
		limitFiles(t, 30000)
		return source(name, dst)
	})
	limitFiles(t, usual)
	wantError(t, err, "cannot write")
	// Another rank could see the next file that rank 0 begins.
	if folder.Comm.Rank() == 0 {
		wantFiles(t, folder.Dir, "checkpoint_000000001.h5")
	}
}

func checkDamageIsPassedOver(t *testing.T, world *mpi.World, folder *snapshot.Folder, source snapshot.Source) {
	h := header(61, 47)
	for _, damage := range []func([]byte) []byte{
		func(data []byte) []byte { return data[:len(data)-1] },
		func(data []byte) []byte { data[100]++; return data },
		func(data []byte) []byte { data[offsetOf(data, ramp("E", h.Mesh, 60, 46, 0))]++; return data },
	} {
		path := writeCheckpoint(t, folder, checkpoint(h, 2), source)
		if world.Rank() == 0 {
			check(t, os.WriteFile(path, damage(contents(t, path)), 0o666))
		}
		if saved := restoreRamps(t, folder, source); !reflect.DeepEqual(saved.Checkpoint, checkpoint(h, 1)) || len(saved.Skipped) != 1 {
			t.Errorf("restored %+v", saved)
		}
	}
	wantFiles(t, folder.Dir, "checkpoint_000000001.h5", "checkpoint_000000002.h5.damaged")
}
