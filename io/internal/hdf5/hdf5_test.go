package hdf5

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"

	"rmhd/halo"
	"rmhd/halo/mpi"
	"rmhd/internal/testing/mpitest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The dataset has 2^32 elements and 32 GiB, of which only the far corner is written.
func TestOffsetsPast32Bits(t *testing.T) {
	const side = 1 << 16
	mpitest.OnRanks(t, 2, func(world *mpi.World, dir string) {
		path := filepath.Join(dir, "sparse.h5")
		file, err := Create(world, path, Settings{}, 0)
		check(t, err)
		mine := Box{Start: []int{side - 2, side - 2 + world.Rank()}, Count: []int{2, 1}}
		values := []float64{float64(1 + world.Rank()), float64(3 + world.Rank())}
		Write(file, "a", []int{side, side}, mine, values)
		check(t, file.Close())

		file, err = OpenShared(world, path, Settings{})
		check(t, err)
		got := make([]float64, 2)
		check(t, Read(file, "a", mine, got))
		if check(t, file.Close()); !slices.Equal(got, values) {
			t.Errorf("read %v together, want %v", got, values)
		}

		file, err = Open(path)
		check(t, err)
		corner := make([]float64, 4)
		check(t, Read(file, "a", Box{Start: []int{side - 2, side - 2}, Count: []int{2, 2}}, corner))
		check(t, file.Close())
		info, err := os.Stat(path)
		if check(t, err); !slices.Equal(corner, []float64{1, 2, 3, 4}) || info.Size() < 8*side*side {
			t.Errorf("read %v alone, from %d bytes", corner, info.Size())
		}
	})
}

func countFrom(first, n int) []int64 {
	values := make([]int64, n)
	for i := range values {
		values[i] = int64(first + i)
	}
	return values
}

// Pieces of 5 elements stand in for those of 1 GiB. The ranks need different numbers of them.
func TestTransfersInPieces(t *testing.T) {
	mpitest.OnRanks(t, 2, func(world *mpi.World, dir string) {
		path := filepath.Join(dir, "pieces.h5")
		file, err := Create(world, path, Settings{}, 0)
		check(t, err)
		file.pieceBytes = 40
		mine := Box{Start: []int{world.Rank(), 0, 0}, Count: []int{1 + 2*world.Rank(), 3, 7}}
		Write(file, "a", []int{4, 3, 7}, mine, countFrom(21*world.Rank(), mine.length()))
		check(t, file.Close())

		file, err = Open(path)
		check(t, err)
		all, strided := make([]int64, 84), make([]int64, 8)
		check(t, Read(file, "a", Whole(4, 3, 7), all))
		file.pieceBytes = 8
		check(t, Read(file, "a", Box{[]int{1, 0, 1}, []int{2, 2, 2}, []int{2, 2, 5}}, strided))
		check(t, file.Close())
		if !slices.Equal(all, countFrom(0, 84)) || !slices.Equal(strided, []int64{22, 27, 36, 41, 64, 69, 78, 83}) {
			t.Errorf("read %v and %v", all, strided)
		}
	})
}

func TestReadersIgnoreLocksAndShareTheLibrary(t *testing.T) {
	path := filepath.Join(t.TempDir(), "locked.h5")
	file, err := Create(halo.Local(1)[0], path, Settings{}, 1<<20)
	check(t, err)
	WriteWhole(file, "a", []int{100}, countFrom(0, 100)...)
	check(t, file.Close())
	holder, err := os.Open(path)
	check(t, err)
	check(t, syscall.Flock(int(holder.Fd()), syscall.LOCK_EX))
	if info, err := holder.Stat(); err != nil || info.Size() > 8192 {
		t.Errorf("the reserved space was not given back: %v", err)
	}

	file, err = Open(path)
	check(t, err)
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			got := make([]int64, 100)
			for range 400 {
				if err := Read(file, "a", Whole(100), got); err != nil || !slices.Equal(got, countFrom(0, 100)) {
					t.Errorf("read %v: %v", got, err)
				}
				if err := Read(file, "b", Whole(100), got); err == nil || err.Error() != "dataset b: HDF5: object 'b' doesn't exist" {
					t.Errorf("an absent dataset gave: %v", err)
				}
			}
		})
	}
	readers.Wait()
	check(t, file.Close())
	check(t, holder.Close())
}
