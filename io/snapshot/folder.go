package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"unicode"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/internal/hdf5"
	"rmhd/solver/fields"
)

// Tuning suits files to a parallel file system. It changes no value in them.
type Tuning struct {
	// Alignment places arrays of at least this many bytes at its multiples; set
	// it to the stripe size. Zero means none.
	Alignment int64
	// Hints go to MPI-IO, as "striping_factor" and "striping_unit" for Lustre.
	Hints map[string]string
}

// Validate reports why the tuning cannot be used, or nil.
func (t Tuning) Validate() error { return hdf5.Settings(t).Validate() }

// Source fills dst with this rank's block of the named array, x fastest.
type Source func(name string, dst []float64) error

// Folder is the existing folder of one run. Every rank has its own Folder and
// makes every call, and an error is the same on all of them.
type Folder struct {
	Dir string
	// Comm is a whole MPI job, or a single rank; nil means a single rank.
	Comm halo.Comm
	// Block is this rank's cells; the zero Block means the whole mesh, and any
	// other without cells that this rank has no share.
	Block decomp.Block
	// Shares say which granules each rank holds of the levels that are written or restored; nil deals them out evenly.
	Shares *decomp.Shares
	Tuning Tuning
	// Guard, if set, is asked on rank 0 before a file is begun and before it gets
	// its name. An error from it means that the folder must be left as it is.
	Guard func() error
	// View, if set, makes Write, Rewind and Clear work on the files VIEW_00000.h5, …
	// and VIEW.xdmf, in place of the snapshots and run.xdmf.
	View string

	buffer []float64
	index  index
}

func (f *Folder) comm() halo.Comm {
	if f.Comm == nil {
		f.Comm = halo.Local(1)[0]
	}
	return f.Comm
}

func (f *Folder) block(mesh decomp.Mesh) decomp.Block {
	return cmp.Or(f.Block, decomp.Block{Size: mesh.Cells})
}

func (f *Folder) scratch(length int) []float64 {
	if cap(f.buffer) < length {
		f.buffer = make([]float64, length)
	}
	return f.buffer[:length]
}

// unfinished is appended to the name of a file until it is complete.
const unfinished = ".tmp"

// create writes a file under a temporary name, and renames it once it is on the
// disk and has passed the check.
func (f *Folder) create(path string, bytes int64, write func(*hdf5.File), check func(written *hdf5.File) error) error {
	if err := f.guard(); err != nil {
		return err
	}
	file, err := hdf5.Create(f.comm(), path+unfinished, hdf5.Settings(f.Tuning), bytes)
	if err == nil {
		write(file)
		err = file.Close()
	}
	if err == nil {
		if err = check(file); err != nil {
			err = fmt.Errorf("it does not read back as it was written: %w", err)
		}
	}
	if err := f.guard(); err != nil {
		return err
	}
	return hdf5.OnRoot(f.comm(), func() error { return publish(path, err) })
}

func (f *Folder) guard() error {
	return hdf5.OnRoot(f.comm(), func() error {
		if f.Guard == nil {
			return nil
		}
		return f.Guard()
	})
}

// publish gives a temporary file its name, or removes it if its writing failed.
func publish(path string, failure error) error {
	if failure == nil {
		failure = os.Rename(path+unfinished, path)
	}
	if failure == nil {
		failure = syncFolder(filepath.Dir(path))
	}
	if failure == nil {
		return nil
	}
	if err := os.Remove(path + unfinished); !errors.Is(err, fs.ErrNotExist) {
		failure = errors.Join(failure, err)
	}
	return fmt.Errorf("cannot write %s: %w", path, failure)
}

func syncFolder(dir string) error {
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	// Some network file systems cannot flush a folder, and need not.
	if err = folder.Sync(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil
	}
	return errors.Join(err, folder.Close())
}

// room bounds the size of a file that has some fields and extra bytes of other data.
func (f *Folder) room(h Header, fields, cellBytes, extra int) int64 {
	const structureBytes, fieldStructureBytes, otherArrays, indexBytes = 16 << 10, 2 << 10, 7, 3 * 8
	arrays, granules := fields, 0
	for _, list := range granuleLists(h.Levels()) {
		arrays, granules = arrays+fields+1, granules+len(list)
	}
	cells := h.Mesh.CellCount() + granules*h.GranuleCells()
	bytes := int64(structureBytes + extra + fields*cells*cellBytes + arrays*fieldStructureBytes + granules*indexBytes)
	if bytes >= f.Tuning.Alignment {
		bytes += int64(arrays+otherArrays) * f.Tuning.Alignment
	}
	return bytes
}

// checkNames refuses names that could not be told apart in a file.
func checkNames(names []string) error {
	if len(names) == 0 {
		return errors.New("there are no fields to write")
	}
	for i, name := range names {
		if name == "" || strings.ContainsAny(name, "/:\x00") || strings.ContainsFunc(name, unicode.IsSpace) || slices.Contains(names[:i], name) {
			return fmt.Errorf("the field name %q is empty, repeated, or holds a space, slash or colon", name)
		}
		if slices.Contains(fields.Structural(), name) {
			return fmt.Errorf("a field cannot be named %q: files use that name for something else", name)
		}
	}
	return nil
}

// family is a series of numbered files.
type family struct {
	prefix string
	digits int
}

func snapshots() family   { return family{"snap_", 5} }
func checkpoints() family { return family{"checkpoint_", 9} }

func (k family) name(number int) string { return fmt.Sprintf("%s%0*d.h5", k.prefix, k.digits, number) }

// numbers lists, in rising order, the family's files whose names end in the extra suffix.
func (k family) numbers(dir, suffix string) ([]int, error) {
	entries, err := os.ReadDir(dir)
	var numbers []int
	for _, e := range entries {
		n, malformed := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(e.Name(), k.prefix), ".h5"+suffix))
		if malformed == nil && n >= 0 && e.Name() == k.name(n)+suffix {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return numbers, err
}

func (k family) paths(dir string) ([]string, error) {
	numbers, err := k.numbers(dir, "")
	var paths []string
	for _, n := range numbers {
		paths = append(paths, filepath.Join(dir, k.name(n)))
	}
	return paths, err
}

// remove deletes the family's files with the extra suffix, from a number on.
func (k family) remove(dir, suffix string, from int) error {
	numbers, err := k.numbers(dir, suffix)
	for _, n := range numbers {
		if n >= from {
			err = errors.Join(err, os.Remove(filepath.Join(dir, k.name(n)+suffix)))
		}
	}
	return err
}

// Name returns the file name of a snapshot, as in "snap_00012.h5".
func Name(index int) string { return snapshots().name(index) }

// List returns the paths of the snapshots in a folder, oldest first.
func List(dir string) ([]string, error) { return snapshots().paths(dir) }

// ListCheckpoints returns the paths of the checkpoints in a folder, good or
// bad, oldest first.
func ListCheckpoints(dir string) ([]string, error) { return checkpoints().paths(dir) }

// Rewind prepares the folder for a run that goes on with the snapshot of the
// given index. It removes that one, later ones and unfinished files, and
// rebuilds run.xdmf from the rest. On rank 0, skipped says why any of those
// could not be listed.
func (f *Folder) Rewind(next int) (skipped []error, err error) {
	err = hdf5.OnRoot(f.comm(), func() error {
		err := errors.Join(f.family().remove(f.Dir, boxesSuffix, next), f.family().remove(f.Dir, "", next),
			f.family().remove(f.Dir, unfinished, 0), f.family().remove(f.Dir, boxesSuffix+unfinished, 0),
			checkpoints().remove(f.Dir, unfinished, 0))
		kept, listing := f.family().numbers(f.Dir, "")
		f.index = index{}
		for _, number := range kept {
			if e, err := f.readEntry(number); err != nil {
				skipped = append(skipped, err)
			} else {
				f.index.entries = append(f.index.entries, e)
			}
		}
		return cmp.Or(err, listing, f.writeIndex())
	})
	return skipped, err
}

// Clear removes all checkpoints and snapshots, and run.xdmf; or, for a view, its files.
func (f *Folder) Clear() error {
	err := hdf5.OnRoot(f.comm(), func() error {
		if f.View != "" {
			return nil
		}
		return errors.Join(checkpoints().remove(f.Dir, "", 0), checkpoints().remove(f.Dir, damaged, 0), f.removeLoader())
	})
	if err == nil {
		_, err = f.Rewind(0)
	}
	return err
}
