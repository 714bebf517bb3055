package snapshot

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/internal/hdf5"
)

// ErrNoCheckpoint says that a folder holds no checkpoint, good or bad.
var ErrNoCheckpoint = errors.New("there is no checkpoint")

// damaged is appended to the name of a checkpoint that a restart passed over.
const damaged = ".damaged"

// Saved is a checkpoint on the disk that has passed all its checks.
type Saved struct {
	Checkpoint
	Path string
	// Skipped says what is wrong with each newer checkpoint.
	Skipped []error

	checksums    [][]int64
	skippedPaths []string
}

// LatestCheckpoint finds the newest checkpoint that is whole and unaltered, on
// any number of ranks. It changes nothing in the folder, and does not use its
// Block. The error is ErrNoCheckpoint only if there is none at all.
func (f *Folder) LatestCheckpoint() (*Saved, error) {
	paths, err := shared(f.comm(), func() ([]string, error) { return ListCheckpoints(f.Dir) })
	if err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, ErrNoCheckpoint
	}
	var skipped []error
	for i, path := range slices.Backward(paths) {
		saved, err := f.verify(path)
		if err == nil {
			saved.Skipped, saved.skippedPaths = skipped, paths[i+1:]
			return saved, nil
		}
		skipped = append(skipped, fmt.Errorf("%s cannot be used: %w", filepath.Base(path), err))
	}
	return nil, fmt.Errorf("no checkpoint in %s is good:\n%w", f.Dir, errors.Join(skipped...))
}

// Restore calls restore with a collective source of the checkpoint's arrays, for the Block
// and Shares that the folder has when each is read. If that succeeds, the skipped checkpoints get the
// suffix ".damaged", so that they never count among the two that are kept.
func (f *Folder) Restore(saved *Saved, restore func(LevelSource) error) error {
	mine := func(level int) share { return f.share(saved.Header, level) }
	if err := f.readArrays(saved, mine, restore); err != nil {
		return fmt.Errorf("cannot restart from %s: %w", saved.Path, err)
	}
	return hdf5.OnRoot(f.comm(), func() (err error) {
		for _, path := range saved.skippedPaths {
			err = errors.Join(err, os.Rename(path, path+damaged))
		}
		return err
	})
}

// verify reads a whole checkpoint. Rank 0 first walks its structure alone,
// because an error inside a collective read of metadata can leave ranks waiting.
func (f *Folder) verify(path string) (*Saved, error) {
	m, err := shared(f.comm(), func() (manifest, error) { return readManifest(path) })
	if err != nil {
		return nil, err
	}
	saved := &Saved{Checkpoint: Checkpoint{Header: m.Header, Arrays: m.Arrays, Run: m.Run}, Path: path, checksums: m.Checksums}
	if saved.Progress, err = parseProgress(m.Progress); err != nil {
		return nil, err
	}
	if p := &saved.Progress; m.Version < 3 {
		p.CellUpdates = p.Stages * m.Mesh.CellCount()
	}
	if len(m.Granules) > 0 {
		if saved.Refined, err = decomp.NewLevels(m.Mesh, m.Granules); err != nil {
			return nil, err
		}
	}
	mine := func(level int) share { return saved.evenShare(level, f.comm()) }
	return saved, f.readArrays(saved, mine, func(read LevelSource) error {
		for level := range m.Checksums {
			for _, name := range m.Arrays {
				if err := read(name, level, f.scratch(mine(level).block.CellCount())); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// slabOf shares any mesh among any ranks, some of which may get no cells. It
// cuts the slowest axis that is long enough, or else the longest.
func slabOf(mesh decomp.Mesh, comm halo.Comm) decomp.Block {
	axis := 2
	for mesh.Cells[axis] < min(comm.Size(), slices.Max(mesh.Cells[:])) {
		axis--
	}
	layout := decomp.Layout{Mesh: mesh, Ranks: [3]int{1, 1, 1}}
	layout.Ranks[axis] = comm.Size()
	return layout.Block(comm.Rank())
}

func (f *Folder) readArrays(saved *Saved, mine func(level int) share, use func(LevelSource) error) error {
	file, err := hdf5.OpenShared(f.comm(), saved.Path, hdf5.Settings(f.Tuning))
	if err != nil {
		return err
	}
	file.Fail(use(func(name string, level int, dst []float64) error {
		i := slices.Index(saved.Arrays, name)
		if name = levelDataset(name, level); i < 0 || level < 0 || level >= len(saved.checksums) {
			return fmt.Errorf("it holds no array %s", name)
		}
		if err := hdf5.Read(file, name, mine(level).box, dst); err != nil {
			return err
		}
		if checksum(f.comm(), mine(level), dst) != saved.checksums[level][i] {
			return fmt.Errorf("the array %s does not match its checksum", name)
		}
		return nil
	}))
	return file.Close()
}

// manifest is all of a checkpoint but its arrays.
type manifest struct {
	Header
	Version       int
	Arrays        []string
	Progress, Run []byte
	// Checksums has those of the arrays on each level.
	Checksums [][]int64
	// Granules stands in for the Header's levels, which cannot be sent to other ranks.
	Granules [][][3]int
}

func readManifest(path string) (m manifest, err error) {
	file, err := hdf5.Open(path)
	if err != nil {
		return m, err
	}
	file.Fail(m.read(file))
	m.Granules, m.Refined = granuleLists(m.Levels()), nil
	return m, file.Close()
}

func (m *manifest) read(file *hdf5.File) (err error) {
	if m.Header, m.Version, m.Arrays, err = readHeader(file); err != nil {
		return err
	}
	var caseText []byte
	m.Checksums = make([][]int64, m.Levels().Finest()+1)
	for level := range m.Checksums {
		m.Checksums[level] = make([]int64, len(m.Arrays))
		err = cmp.Or(err, hdf5.Numbers(file, levelGroup(level), "checksums", m.Checksums[level]))
	}
	digest, missing := file.Text("/", "digest")
	err = cmp.Or(missing, err,
		readBytes(file, "case", &caseText), readBytes(file, progressDataset, &m.Progress), readBytes(file, "run", &m.Run))
	if err != nil {
		return err
	}
	if m.Case = string(caseText); m.digest() != digest {
		return errors.New("its header does not match its checksum")
	}
	for level := range m.Checksums {
		for _, name := range m.Arrays {
			name = levelDataset(name, level)
			if d, err := file.Describe(name); err != nil || d.ElementBytes != 8 || !slices.Equal(d.Shape, m.levelShape(level)) {
				return cmp.Or(err, fmt.Errorf("the array %s has the wrong shape or type", name))
			}
		}
	}
	return nil
}

func readBytes(file *hdf5.File, name string, dst *[]byte) error {
	const longest = 1 << 30
	d, err := file.Describe(name)
	if err != nil || len(d.Shape) != 1 || d.Shape[0] < 0 || d.Shape[0] > longest {
		return cmp.Or(err, fmt.Errorf("%s is not a text", name))
	}
	*dst = make([]byte, d.Shape[0])
	return hdf5.Read(file, name, hdf5.Whole(d.Shape...), *dst)
}

// shared computes a value on rank 0 and returns it on all.
func shared[T any](comm halo.Comm, compute func() (T, error)) (value T, err error) {
	var encoded bytes.Buffer
	err = hdf5.OnRoot(comm, func() error {
		computed, err := compute()
		if err != nil {
			return err
		}
		return gob.NewEncoder(&encoded).Encode(computed)
	})
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(comm.Broadcast(0, encoded.Bytes()))).Decode(&value)
	}
	return value, err
}
