// Package analysis turns the files of a run into derived fields, slices, tables,
// differences and figures. It reads a band of cells at a time, so that its memory
// does not grow with the mesh.
package analysis

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

// Warn receives remarks about a result that is still worth having.
type Warn func(message string)

// Moment selects one of a run's snapshots. Its zero value selects the last.
type Moment struct {
	// Index is the number in the file's name; -1 is the last, -2 the one before.
	Index *int
	// Time selects the nearest snapshot.
	Time *float64
	// Series names one of the run's views, whose files then stand for its snapshots.
	Series string
}

// isChosen reports whether the moment is other than the default.
func (m Moment) isChosen() bool { return m.Index != nil || m.Time != nil }

// source is a run's folder, or a single snapshot.
type source struct {
	path     string
	isFolder bool
	series   string // the view whose files are listed, if any
	files    []string
	times    []float64 // of the files, once they are needed
}

func newSource(path, series string) (*source, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file or folder", path)
	} else if err != nil {
		return nil, err
	}
	s := &source{path: path, isFolder: info.IsDir(), series: series, files: []string{path}}
	switch {
	case series != "" && !s.isFolder:
		return nil, fmt.Errorf("%s is one file: --series chooses among the views in a run's folder", path)
	case series != "":
		s.files, err = listSeries(path, series)
	case s.isFolder:
		s.files, err = snapshot.List(path)
	}
	return s, err
}

func (s *source) folder() string {
	if s.isFolder {
		return s.path
	}
	return filepath.Dir(s.path)
}

// pick returns the path of the snapshot at the moment.
func (s *source) pick(m Moment, warn Warn) (string, error) {
	switch {
	case len(s.files) == 0:
		return "", fmt.Errorf("%s holds no snapshots: name the folder of a run, or one of its snap_*.h5 files%s", s.path, seriesAdvice(s.path))
	case m.Index != nil && m.Time != nil:
		return "", errors.New("choose a snapshot by --index or by --time, not both")
	case !s.isFolder && m.isChosen():
		return "", fmt.Errorf("%s is one snapshot: --index and --time choose among those of a folder", s.path)
	case m.Time != nil:
		return s.nearest(*m.Time, warn)
	case m.Index == nil:
		return s.files[len(s.files)-1], nil
	case *m.Index < 0 && *m.Index >= -len(s.files):
		return s.files[len(s.files)+*m.Index], nil
	}
	if at := slices.IndexFunc(s.files, func(file string) bool { return filepath.Base(file) == s.fileName(*m.Index) }); at >= 0 {
		return s.files[at], nil
	}
	return "", fmt.Errorf("%s has no snapshot %d: it holds %d, from %s to %s",
		s.path, *m.Index, len(s.files), filepath.Base(s.files[0]), filepath.Base(s.files[len(s.files)-1]))
}

func (s *source) readTimes() error {
	for _, path := range s.files[len(s.times):] {
		file, err := snapshot.Open(path)
		if err != nil {
			return err
		}
		s.times = append(s.times, file.Time)
		if err := file.Close(); err != nil {
			return err
		}
	}
	return nil
}

func (s *source) nearest(time float64, warn Warn) (string, error) {
	if math.IsNaN(time) || math.IsInf(time, 0) {
		return "", fmt.Errorf("--time %g: it must be a finite number", time)
	}
	if err := s.readTimes(); err != nil {
		return "", err
	}
	best := 0
	for i, t := range s.times {
		if math.Abs(t-time) <= math.Abs(s.times[best]-time) {
			best = i
		}
	}
	if !nearlyEqual(s.times[best], time, 1e-6) {
		warn(fmt.Sprintf("%s has no snapshot at t = %g; the nearest is at t = %g", s.path, time, s.times[best]))
	}
	return s.files[best], nil
}

func nearlyEqual(a, b, relative float64) bool {
	return math.Abs(a-b) <= relative*max(math.Abs(a), math.Abs(b))
}

// Snapshot is an open snapshot, with the fields that follow from the stored ones.
type Snapshot struct {
	*snapshot.File
	// Mesh is the file's, doubled in each of the folds.
	Mesh  decomp.Mesh
	folds []fold
	Path  string
	warn  Warn
}

func newSnapshot(file *snapshot.File, path string, warn Warn) *Snapshot {
	return &Snapshot{File: file, Mesh: file.Mesh, Path: path, warn: warn}
}

// Open opens a snapshot, or that of a run's folder at the moment.
func Open(path string, m Moment, warn Warn) (*Snapshot, error) {
	s, err := newSource(path, m.Series)
	if err != nil {
		return nil, err
	}
	if path, err = s.pick(m, warn); err != nil {
		return nil, err
	}
	return openFile(path, warn)
}

func openFile(path string, warn Warn) (*Snapshot, error) {
	file, err := snapshot.Open(path)
	if err != nil {
		return nil, err
	}
	return newSnapshot(file, path, warn), nil
}

// runCase returns the case that the snapshot came from.
func (s *Snapshot) runCase() (*casefile.Case, error) {
	if strings.TrimSpace(s.Case) == "" {
		return nil, fmt.Errorf("%s does not say which case it came from", s.Path)
	}
	return casefile.Parse([]byte(s.Case), s.Path, nil)
}

// runMesh is the mesh of the run, of which a snapshot may hold a slice or a
// coarse copy. Without a case to tell, it is the snapshot's own.
func (s *Snapshot) runMesh() decomp.Mesh {
	if run, err := s.runCase(); err == nil {
		return run.Problem.Mesh
	}
	return s.File.Mesh
}
