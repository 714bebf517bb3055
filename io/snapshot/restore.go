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

	checksums    []int64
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

// Restore calls restore with a collective Source of the checkpoint's arrays,
// for the folder's Block. If that succeeds, the skipped checkpoints get the
// suffix ".damaged", so that they never count among the two that are kept.
func (f *Folder) Restore(saved *Saved, restore func(Source) error) error {
	if err := f.readArrays(saved, f.block(saved.Mesh), restore); err != nil {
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
	slab := slabOf(m.Mesh, f.comm())
	return saved, f.readArrays(saved, slab, func(read Source) error {
		for _, name := range m.Arrays {
			if err := read(name, f.scratch(slab.CellCount())); err != nil {
				return err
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

func (f *Folder) readArrays(saved *Saved, block decomp.Block, use func(Source) error) error {
	file, err := hdf5.OpenShared(f.comm(), saved.Path, hdf5.Settings(f.Tuning))
	if err != nil {
		return err
	}
	file.Fail(use(func(name string, dst []float64) error {
		i := slices.Index(saved.Arrays, name)
		if i < 0 {
			return fmt.Errorf("it holds no array %s", name)
		}
		if err := hdf5.Read(file, name, boxOf(block), dst); err != nil {
			return err
		}
		if checksum(f.comm(), saved.Mesh, block, dst) != saved.checksums[i] {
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
	Checksums     []int64
	Progress, Run []byte
}

func readManifest(path string) (m manifest, err error) {
	file, err := hdf5.Open(path)
	if err != nil {
		return m, err
	}
	file.Fail(m.read(file))
	return m, file.Close()
}

func (m *manifest) read(file *hdf5.File) (err error) {
	if m.Header, m.Version, m.Arrays, err = readHeader(file); err != nil {
		return err
	}
	var caseText []byte
	m.Checksums = make([]int64, len(m.Arrays))
	digest, missing := file.Text("/", "digest")
	err = cmp.Or(missing, hdf5.Numbers(file, "/", "checksums", m.Checksums),
		readBytes(file, "case", &caseText), readBytes(file, progressDataset, &m.Progress), readBytes(file, "run", &m.Run))
	if err != nil {
		return err
	}
	if m.Case = string(caseText); m.digest() != digest {
		return errors.New("its header does not match its checksum")
	}
	for _, name := range m.Arrays {
		if d, err := file.Describe(name); err != nil || d.ElementBytes != 8 || !slices.Equal(d.Shape, slowestFirst(m.Mesh.Cells)) {
			return cmp.Or(err, fmt.Errorf("the array %s has the wrong shape or type", name))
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
