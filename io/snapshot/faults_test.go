package snapshot_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"rmhd/halo"
	"rmhd/halo/mpi"
	"rmhd/internal/testing/mpitest"
	"rmhd/io/snapshot"
)

func TestRanksNeedNoLocksAndRewriteNothing(t *testing.T) {
	faults := mpitest.Faults(t, mpitest.NoLocks, mpitest.NoRewrites)
	forEachIOLayer(t, func(t *testing.T, env string) {
		mpitest.OnRanks(t, 4, func(world *mpi.World, dir string) {
			for _, h := range []snapshot.Header{header(101), header(61, 47), header(13, 11, 7)} {
				writeRun(t, world, dir, h, snapshot.Tuning{})
			}
		}, append(faults, env)...)
	})
}

// On a cluster ompio has several ranks write, each with gaps that belong to the others.
func TestSeveralWritersOfOmpioRewriteNothing(t *testing.T) {
	faults := mpitest.Faults(t, mpitest.NoLocks, mpitest.NoRewrites)
	for _, writers := range []string{"OMPI_MCA_io_ompio_num_aggregators=4", "OMPI_MCA_fcoll=individual"} {
		t.Run(writers, func(t *testing.T) {
			mpitest.OnRanks(t, 4, func(world *mpi.World, dir string) {
				writeRun(t, world, dir, header(61, 47), snapshot.Tuning{})
			}, append(faults, "OMPI_MCA_io=ompio", writers)...)
		})
	}
}

// Each write of each rank is lost in turn, though it reports success.
func TestNoWrongSnapshotGetsItsName(t *testing.T) {
	faults := mpitest.Faults(t, mpitest.LostWrite)
	forEachIOLayer(t, func(t *testing.T, env string) {
		mpitest.OnRanks(t, 2, func(world *mpi.World, dir string) {
			refused := loseEachWrite(t, world, 0, dir) + loseEachWrite(t, world, 1, dir)
			if world.Rank() == 0 {
				refused = min(refused, loseEachWrite(t, halo.Local(1)[0], 0, t.TempDir()))
			}
			if refused < 5 {
				t.Errorf("only %d losses were noticed", refused)
			}
		}, append(faults, env)...)
	})
}

// loseEachWrite returns how many of the losses made the snapshot fail. The others must do no harm.
func loseEachWrite(t *testing.T, comm halo.Comm, loser int, dir string) (refused int) {
	h := header(12, 10)
	folder, source := split(t, comm, dir, h.Mesh)
	write := func(index int) error {
		return folder.Write(index, h, snapshot.Contents{Fields: []string{"rho"}}, source)
	}
	check(t, write(0))
	countdown, path := filepath.Join(t.TempDir(), "countdown"), filepath.Join(dir, snapshot.Name(1))
	t.Setenv(mpitest.CountdownVariable, countdown)
	for nth, lost := 1, true; lost; nth++ {
		if comm.Rank() == loser {
			check(t, os.WriteFile(countdown, make([]byte, nth), 0o666))
		}
		err := write(1)
		left, _ := os.ReadFile(countdown) // Only the loser has the file.
		check(t, os.RemoveAll(countdown))
		lost = len(comm.Broadcast(loser, left)) == 0
		switch {
		case err != nil:
			refused++
			wantError(t, err, "cannot write "+path)
			if comm.Rank() == 0 {
				wantFiles(t, dir, snapshot.LoaderName, "run.xdmf", snapshot.Name(0))
			}
		case comm.Rank() == 0:
			if !bytes.Equal(contents(t, path), contents(t, dir, snapshot.Name(0))) {
				t.Errorf("write %d of rank %d was lost, and the wrong snapshot got its name", nth, loser)
			}
			check(t, os.Remove(path))
		}
	}
	return refused
}

// limitFiles makes the kernel refuse this process's writes past a length, and returns the old limit.
func limitFiles(t *testing.T, bytes uint64) (old uint64) {
	var limit syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: bytes, Max: limit.Max}))
	return limit.Cur
}

// From the first field on, one rank's writes are refused. In 1D each rank writes its own cells.
func TestWritesRefusedOnOneRankFailAll(t *testing.T) {
	if !hasROMIO() {
		t.Skip("ompio stalls instead: see TestAStalledWriteEndsTheJob")
	}
	mpitest.OnRanks(t, 3, func(world *mpi.World, dir string) {
		h := header(101)
		folder, source := split(t, world, dir, h.Mesh)
		usual := limitFiles(t, 1<<30)
		for victim := range world.Size() {
			wantError(t, folder.Write(0, h, snapshot.Contents{}, refusedOn(t, world.Rank() == victim, source)), "file too large")
			limitFiles(t, usual)
		}
		wantFiles(t, dir)
	}, "OMPI_MCA_io=^ompio")
}

// refusedOn makes the victim's writes fail once the source is asked for a field.
func refusedOn(t *testing.T, victim bool, source snapshot.Source) snapshot.Source {
	return func(name string, dst []float64) error {
		if victim {
			limitFiles(t, 1)
		}
		return source(name, dst)
	}
}

// With a small buffer a collective write takes many rounds, as a large mesh does
// with the usual one. The ranks are copies of this test.
func TestAStalledWriteEndsTheJob(t *testing.T) {
	const folderVariable = "RMHD_TEST_STALL"
	if dir := os.Getenv(folderVariable); dir != "" {
		world, err := mpi.Init()
		check(t, err)
		h := header(200, 10)
		folder, source := split(t, world, dir, h.Mesh)
		folder.Tuning.Hints = map[string]string{"cb_buffer_size": "1024"}
		t.Fatal(folder.Write(0, h, snapshot.Contents{}, refusedOn(t, world.Rank() == 0, source)))
	}
	pattern := "-test.run=^" + t.Name() + "$"
	forEachIOLayer(t, func(t *testing.T, env string) {
		t.Parallel()
		dir := t.TempDir()
		output, err := mpitest.Command(t, 2, "env", env, folderVariable+"="+dir, os.Args[0], pattern).CombinedOutput()
		if named, _ := snapshot.List(dir); err == nil || !bytes.Contains(output, []byte("cannot write")) || len(named) > 0 {
			t.Errorf("%v, leaving %v:\n%s", err, named, output)
		}
	})
}

func TestAGuardKeepsAFileFromItsName(t *testing.T) {
	h := header(9, 5)
	folder, source := alone(t, h.Mesh)
	var verdict error
	folder.Guard = func() error { return verdict }
	wantError(t, folder.Write(0, h, snapshot.Contents{}, func(name string, dst []float64) error {
		verdict = errors.New("taken over")
		return source(name, dst)
	}), "taken over")
	_, err := folder.WriteCheckpoint(checkpoint(h, 1), source.AsLevels())
	wantError(t, err, "taken over")
	// By now the unfinished file may be the successor's.
	wantFiles(t, folder.Dir, "snap_00000.h5.tmp")
}

// h5py wrote the file: rho = 1 on 64 cells with compression="lzf", and p = 2 with "gzip".
func TestAMissingFilterIsNamed(t *testing.T) {
	file := open(t, "testdata/compressed.h5")
	_, err := file.ReadAll("rho")
	wantError(t, err, "rho: it is compressed with the filter lzf")
	if p, err := file.ReadAll("p"); err != nil || p[63] != 2 {
		t.Errorf("gzip gave %v, %v", p, err)
	}
}
