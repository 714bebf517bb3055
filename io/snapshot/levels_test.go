package snapshot_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/halo/mpi"
	"rmhd/internal/testing/mpitest"
	"rmhd/io/snapshot"
)

// refined returns a header with three levels, each on some of the bricks of the one below. The last has one granule.
func refined(t *testing.T, cells ...int) snapshot.Header {
	t.Helper()
	return scattered(t, header(cells...), 7, 9, 1)
}

// scattered refines some of the bricks of each level, whose numbers are given.
func scattered(t *testing.T, h snapshot.Header, counts ...int) snapshot.Header {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	var lists [][][3]int
	for level, count := range counts {
		held := slices.DeleteFunc(slices.Collect(decomp.Block{Size: h.Levels().Bricks(level)}.Cells()), func(brick [3]int) bool {
			return !h.Levels().Holds(level, brick)
		})
		random.Shuffle(len(held), func(i, j int) { held[i], held[j] = held[j], held[i] })
		lists = append(lists, held[:min(count, len(held)-1)])
		var err error
		h.Refined, err = decomp.NewLevels(h.Mesh, lists)
		check(t, err)
	}
	return h
}

// levelRamps gives the folder its rank's share of the levels, and returns the ramps there.
func levelRamps(folder *snapshot.Folder, h snapshot.Header, base snapshot.Source, rank, ranks int) snapshot.LevelSource {
	folder.Shares = h.Refined.Share(ranks)
	return func(name string, level int, dst []float64) error {
		if level == 0 {
			return base(name, dst)
		}
		first, count := folder.Shares.Granules(level, rank)
		for i, granule := range h.Refined.Granules(level)[first:][:count] {
			source := rampSource(h.Mesh.Refined(level), h.Refined.Box(granule, decomp.Granule))
			if err := source(name, dst[i*h.GranuleCells():][:h.GranuleCells()]); err != nil {
				return err
			}
		}
		return nil
	}
}

// writeRefinedRun writes a snapshot and a checkpoint, and restores that.
func writeRefinedRun(t *testing.T, comm halo.Comm, dir string, h snapshot.Header) *snapshot.Folder {
	t.Helper()
	folder, base := split(t, comm, dir, h.Mesh)
	source := levelRamps(folder, h, base, comm.Rank(), comm.Size())
	check(t, folder.WriteLevels(0, h, snapshot.Contents{Fields: []string{"rho", "p"}}, source))
	_, err := folder.WriteCheckpoint(checkpoint(h, 3), source)
	check(t, err)
	saved, err := folder.LatestCheckpoint()
	check(t, err)
	if !saved.Levels().Equal(h.Refined) {
		t.Fatal("the levels came back changed")
	}
	check(t, folder.Restore(saved, func(read snapshot.LevelSource) error {
		for level := 1; level <= h.Refined.Finest(); level++ {
			_, count := folder.Shares.Granules(level, comm.Rank())
			got, want := make([]float64, count*h.GranuleCells()), make([]float64, count*h.GranuleCells())
			check(t, read("E", level, got))
			if check(t, source("E", level, want)); !slices.Equal(got, want) {
				t.Errorf("level %d came back changed", level)
			}
		}
		return nil
	}))
	return folder
}

func refinedHeaders(t *testing.T) []snapshot.Header {
	return []snapshot.Header{refined(t, 40), refined(t, 32, 24), refined(t, 16, 24, 16), refined(t, 24, 1, 16)}
}

func TestLevelsAreReadByGranulesAndByBoxes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, h := range refinedHeaders(t) {
		path := writeRefinedRun(t, halo.Local(1)[0], t.TempDir(), h).Path(0)
		file := open(t, path)
		if !file.Levels().Equal(h.Refined) || !slices.Equal(file.Fields(), []string{"rho", "p"}) || !file.HasOnLevels("p") {
			t.Fatalf("%v cells: the file has other levels, or the fields %v", h.Mesh.Cells, file.Fields())
		}
		if size, bound := len(contents(t, path)), snapshot.Size(h, snapshot.Contents{Fields: file.Fields()}); int64(size) > bound {
			t.Errorf("the snapshot has %d bytes, above its bound of %d", size, bound)
		}
		got, want := make([]float64, h.GranuleCells()), make([]float64, h.GranuleCells())
		check(t, file.ReadGranules("p", 2, 1, 1, got))
		check(t, rampSource(h.Mesh.Refined(2), h.Refined.Box(h.Refined.Granules(2)[1], decomp.Granule))("p", want))
		if !slices.Equal(got, want) {
			t.Errorf("%v cells: a granule came back changed", h.Mesh.Cells)
		}
		wantError(t, file.ReadGranules("p", 3, 1, 1, got), "level 3 has 1 granules")
		wantError(t, file.ReadGranules("p", 4, 0, 1, got), "its finest level is 3")
		for try := range 24 {
			level := try % 3
			box := decomp.Block{Size: h.Mesh.Refined(level).Cells}
			for axis, cells := range box.Size {
				if try >= 3 {
					box.Start[axis] = random.IntN(cells)
					box.Size[axis] = 1 + random.IntN(cells-box.Start[axis])
				}
			}
			checkBox(t, file, level, box)
		}
	}
}

func checkBox(t *testing.T, file *snapshot.File, level int, box decomp.Block) {
	t.Helper()
	values, mesh := slices.Repeat([]float64{-1}, box.CellCount()), file.Mesh.Refined(level)
	check(t, file.ReadLevel("rho", level, box, values))
	for cell := range box.Cells() {
		want := -1.0
		if file.Levels().Holds(level, decomp.BrickOf(cell)) {
			want = ramp("rho", mesh, cell[0], cell[1], cell[2])
		}
		if values[0] != want {
			t.Fatalf("cell %v of level %d is %v, want %v", cell, level, values[0], want)
		}
		values = values[1:]
	}
}

func TestLevelsHaveTheSameBytesOnAnyRanks(t *testing.T) {
	headers, names := refinedHeaders(t), "abcd"
	forEachIOLayer(t, func(t *testing.T, env string) {
		dir := mpitest.OnRanks(t, 3, func(world *mpi.World, dir string) {
			for i, h := range headers {
				writeRefinedRun(t, world, filepath.Join(dir, names[i:i+1]), h)
			}
		}, env)
		for i := 0; dir != "" && i < len(headers); i++ {
			serial := writeRefinedRun(t, halo.Local(1)[0], t.TempDir(), headers[i]).Dir
			for _, file := range []string{"checkpoint_000000003.h5", "run.xdmf", "snap_00000.h5"} {
				if !bytes.Equal(contents(t, serial, file), contents(t, dir, names[i:i+1], file)) {
					t.Errorf("%s of %v cells differs between 1 and 3 ranks", file, headers[i].Mesh.Cells)
				}
			}
		}
	})
}

func TestDamageToALevelIsFound(t *testing.T) {
	h := header(32, 24)
	var err error
	h.Refined, err = decomp.NewLevels(h.Mesh, [][][3]int{{{3, 2, 0}}})
	check(t, err)
	folder := writeRefinedRun(t, halo.Local(1)[0], t.TempDir(), h)
	path := filepath.Join(folder.Dir, "checkpoint_000000003.h5")
	good := contents(t, path)
	// The granule's index is the only 3 that a 2 and a 0 follow.
	index := bytes.LastIndex(good, slices.Concat([]byte{3, 7: 0}, []byte{2, 15: 0}))
	for want, offset := range map[string]int{
		"/levels/1/E does not match its checksum": offsetOf(good, ramp("E", h.Mesh.Refined(1), 50, 40, 0)),
		"header does not match its checksum":      index,
	} {
		data := slices.Clone(good)
		data[offset] ^= 1
		check(t, os.WriteFile(path, data, 0o666))
		_, err := folder.LatestCheckpoint()
		wantError(t, err, want)
	}
}

func TestLevelsKeepTheirNames(t *testing.T) {
	h := refined(t, 40)
	folder, base := alone(t, h.Mesh)
	source := levelRamps(folder, h, base, 0, 1)
	wantError(t, folder.WriteLevels(0, h, snapshot.Contents{Fields: []string{"granules"}}, source), `cannot be named "granules"`)
	wantError(t, folder.Write(0, h, snapshot.Contents{}, base), "needs a source of its levels")
	check(t, folder.WriteLevels(0, h, snapshot.Contents{Float32: true}, source))
	got, want := make([]float64, decomp.Granule), make([]float64, decomp.Granule)
	check(t, open(t, folder.Path(0)).ReadGranules("B2", 3, 0, 1, got))
	check(t, source("B2", 3, want))
	if got[5] != float64(float32(want[5])) || math.Abs(got[5]) < 1 {
		t.Errorf("in single precision %v came back as %v", want[5], got[5])
	}
}
