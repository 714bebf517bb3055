package reader

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"rmhd/io/snapshot"
)

// Moment selects one of a run's snapshots. Its zero value selects the last.
type Moment struct {
	// Index is the number in the file's name; -1 is the last, -2 the one before.
	Index *int
	// Time selects the nearest snapshot.
	Time *float64
	// Series names one of the run's views, whose files then stand for its snapshots.
	Series string
	// Level is for ChooseLevel.
	Level *int
}

// IsChosen reports whether the moment is other than the default.
func (m Moment) IsChosen() bool { return m.Index != nil || m.Time != nil }

// Source is a run's folder, or a single snapshot.
type Source struct {
	Path     string
	IsFolder bool
	Files    []string
	Times    []float64 // of the files, once ReadTimes has run
	series   string    // the view whose files are listed, if any
}

// NewSource lists the snapshots at a path, or the files of the view that series names.
func NewSource(path, series string) (*Source, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file or folder", path)
	} else if err != nil {
		return nil, err
	}
	s := &Source{Path: path, IsFolder: info.IsDir(), series: series, Files: []string{path}}
	switch {
	case series != "" && !s.IsFolder:
		return nil, fmt.Errorf("%s is one file: --series chooses among the views in a run's folder", path)
	case series != "":
		s.Files, err = listSeries(path, series)
	case s.IsFolder:
		s.Files, err = snapshot.List(path)
	}
	return s, err
}

// Folder returns the folder that holds the files.
func (s *Source) Folder() string {
	if s.IsFolder {
		return s.Path
	}
	return filepath.Dir(s.Path)
}

// Pick returns the path of the snapshot at the moment.
func (s *Source) Pick(m Moment, warn Warn) (string, error) {
	switch {
	case len(s.Files) == 0:
		return "", fmt.Errorf("%s holds no snapshots: name the folder of a run, or one of its snap_*.h5 files%s", s.Path, seriesAdvice(s.Path))
	case m.Index != nil && m.Time != nil:
		return "", errors.New("choose a snapshot by --index or by --time, not both")
	case !s.IsFolder && m.IsChosen():
		return "", fmt.Errorf("%s is one snapshot: --index and --time choose among those of a folder", s.Path)
	case m.Time != nil:
		return s.Nearest(*m.Time, warn)
	case m.Index == nil:
		return s.Files[len(s.Files)-1], nil
	case *m.Index < 0 && *m.Index >= -len(s.Files):
		return s.Files[len(s.Files)+*m.Index], nil
	}
	if at := slices.IndexFunc(s.Files, func(file string) bool { return filepath.Base(file) == s.fileName(*m.Index) }); at >= 0 {
		return s.Files[at], nil
	}
	return "", fmt.Errorf("%s has no snapshot %d: it holds %d, from %s to %s",
		s.Path, *m.Index, len(s.Files), filepath.Base(s.Files[0]), filepath.Base(s.Files[len(s.Files)-1]))
}

// ReadTimes fills Times.
func (s *Source) ReadTimes() error {
	for _, path := range s.Files[len(s.Times):] {
		file, err := snapshot.Open(path)
		if err != nil {
			return err
		}
		s.Times = append(s.Times, file.Time)
		if err := file.Close(); err != nil {
			return err
		}
	}
	return nil
}

// Nearest returns the path of the snapshot that is nearest to a time.
func (s *Source) Nearest(time float64, warn Warn) (string, error) {
	if math.IsNaN(time) || math.IsInf(time, 0) {
		return "", fmt.Errorf("--time %g: it must be a finite number", time)
	}
	if err := s.ReadTimes(); err != nil {
		return "", err
	}
	best := 0
	for i, t := range s.Times {
		if math.Abs(t-time) <= math.Abs(s.Times[best]-time) {
			best = i
		}
	}
	if !NearlyEqual(s.Times[best], time, 1e-6) {
		warn(fmt.Sprintf("%s has no snapshot at t = %g; the nearest is at t = %g", s.Path, time, s.Times[best]))
	}
	return s.Files[best], nil
}
