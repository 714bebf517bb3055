package snapshot

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"rmhd/io/internal/hdf5"
	"rmhd/solver"
)

// Checkpoint is all that a restart needs, besides the values of the arrays.
type Checkpoint struct {
	// The Header's Time and Step are taken from Progress.
	Header
	Progress solver.Progress
	// Arrays names the arrays of the state.
	Arrays []string
	// Run is the caller's own record, which is stored as it is.
	Run []byte
}

// WriteCheckpoint stores a checkpoint, reads it back, and only then gives it
// its name and removes all others but the one before. It returns its path.
func (f *Folder) WriteCheckpoint(c Checkpoint, source LevelSource) (string, error) {
	c.Time, c.Step = c.Progress.Time, c.Progress.Step
	if err := c.validate(c.Arrays); err != nil {
		return "", err
	}
	path := filepath.Join(f.Dir, checkpoints().name(c.Step))
	coordinates := 0
	if isStretched(c.Mesh) {
		coordinates = coordinateBytes(c.Mesh)
	}
	room := f.room(c.Header, len(c.Arrays), 8, len(c.Case)+len(c.Run)+coordinates)
	err := f.create(path, room, func(file *hdf5.File) { f.writeCheckpoint(file, c, source) }, func(*hdf5.File) error {
		_, err := f.verify(path + unfinished)
		return err
	})
	if err != nil {
		return "", err
	}
	return path, hdf5.OnRoot(f.comm(), func() error { return f.prune(c.Step) })
}

func (f *Folder) writeCheckpoint(file *hdf5.File, c Checkpoint, source LevelSource) {
	m := manifest{Header: c.Header, Version: newestFormat, Arrays: c.Arrays, Progress: formatProgress(c.Progress), Run: c.Run}
	m.write(file, m.Arrays)
	if isStretched(m.Mesh) {
		f.writeCoordinates(file, m.Mesh)
	}
	// Long texts are datasets: HDF5 does not checksum a long attribute, and can
	// crash on a damaged one.
	hdf5.WriteWhole(file, "case", []int{len(m.Case)}, []byte(m.Case)...)
	hdf5.WriteWhole(file, progressDataset, []int{len(m.Progress)}, m.Progress...)
	hdf5.WriteWhole(file, "run", []int{len(m.Run)}, m.Run...)
	m.Checksums = make([][]int64, m.Levels().Finest()+1)
	for level := range m.Checksums {
		for _, name := range m.Arrays {
			f.writeField(file, m.Header, name, level, false, func(name string, level int, dst []float64) error {
				err := source(name, level, dst)
				m.Checksums[level] = append(m.Checksums[level], checksum(f.comm(), f.share(m.Header, level), dst))
				return err
			})
		}
		hdf5.SetNumbers(file, levelGroup(level), "checksums", m.Checksums[level]...)
	}
	file.SetText("/", "digest", m.digest())
}

// prune removes the checkpoints that are older than the one before the step.
func (f *Folder) prune(step int) error {
	steps, err := checkpoints().numbers(f.Dir, "")
	for _, old := range steps[:max(slices.Index(steps, step)-1, 0)] {
		err = errors.Join(err, os.Remove(filepath.Join(f.Dir, checkpoints().name(old))))
	}
	return err
}
