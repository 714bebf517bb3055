// Package reader opens the snapshots of a run, and gives their fields: those that are stored, those that
// follow from them, and formulas. It alone knows how the values lie in a file. They are read a band of cells
// at a time, so that memory does not grow with the mesh.
package reader

import (
	"fmt"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/platform/progress"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

// Warn receives remarks about a result that is still worth having.
type Warn func(message string)

// Snapshot is an open snapshot, with the fields that follow from the stored ones.
type Snapshot struct {
	// Header is the file's, but its Mesh is that of one level, and is doubled in each of the folds.
	// Its levels are doubled too. The Mesh is the finest level's, until ChooseLevel takes another.
	snapshot.Header
	// Plain and Located are as in snapshot.File.
	Plain   bool
	Located [3]bool
	Path    string
	Warn    Warn
	// Progress, which may be nil, follows the work on it.
	Progress progress.Meter

	file  *snapshot.File
	folds []fold
	// depth counts the finer levels that the run allows.
	depth int
	// isFlat says that all data are taken on the Mesh, and none on the levels that hold them.
	isFlat     bool
	lastFilled *filling
}

func newSnapshot(file *snapshot.File, path string, warn Warn) *Snapshot {
	s := &Snapshot{Header: file.Header, Plain: file.Plain, Located: file.Located, Path: path, Warn: warn, file: file}
	s.Refined, s.lastFilled = file.Levels(), new(filling)
	s.Mesh, s.depth = s.Mesh.Refined(s.Refined.Finest()), max(s.Refined.Finest(), allowedLevels(file))
	s.isFlat = s.depth == 0
	return s
}

// Open opens a snapshot, or that of a run's folder at the moment.
func Open(path string, m Moment, warn Warn) (*Snapshot, error) {
	s, err := NewSource(path, m.Series)
	if err != nil {
		return nil, err
	}
	if path, err = s.Pick(m, warn); err != nil {
		return nil, err
	}
	return OpenFile(path, warn)
}

// OpenFile opens one snapshot.
func OpenFile(path string, warn Warn) (*Snapshot, error) {
	file, err := snapshot.Open(path)
	if err != nil {
		return nil, err
	}
	return newSnapshot(file, path, warn), nil
}

// Close closes the file.
func (s *Snapshot) Close() error { return s.file.Close() }

// Stored lists the fields that the file holds.
func (s *Snapshot) Stored() []string { return s.file.Fields() }

// Has reports whether the file holds a field.
func (s *Snapshot) Has(name string) bool { return s.file.Has(name) }

func (s *Snapshot) stored(name string) Values { return s.unfolded(name, s.onLevel(name, s.Mesh.Level)) }

// RunCase returns the case that the snapshot came from.
func (s *Snapshot) RunCase() (*casefile.Case, error) {
	if strings.TrimSpace(s.Case) == "" {
		return nil, fmt.Errorf("%s does not say which case it came from", s.Path)
	}
	return casefile.Parse([]byte(s.Case), s.Path, nil)
}

// RunMesh is the mesh of the run, of which a snapshot may hold a slice or a
// coarse copy. Without a case to tell, it is the snapshot's own.
func (s *Snapshot) RunMesh() decomp.Mesh {
	if run, err := s.RunCase(); err == nil {
		return run.Problem.Mesh
	}
	return s.file.Mesh
}
