// Package converge runs a case on several meshes, and measures how its errors fall.
package converge

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/run"
	"rmhd/internal/run/folder"
	"rmhd/io/casefile"
	"rmhd/io/summary"
)

// Study is a request for the errors of a case.
type Study struct {
	// Options are those of each run. Their Dir, if set, keeps a folder for each; otherwise the runs are removed.
	run.Options
	// Cells counts those along x of each run.
	Cells []int
	// Fields are by default the stored ones that have an error.
	Fields []string
}

// trial is one run of a study.
type trial struct {
	*casefile.Case
	overrides []string
	dir       string
}

func (t trial) cells() int { return t.Problem.Mesh.Cells[0] }

// plan parses every run's case, so that none is refused after others have taken their time.
func (s Study) plan() (trials []trial, err error) {
	text, err := casefile.Read(s.Source)
	if err != nil {
		return nil, err
	}
	given, err := casefile.Parse(text, s.Source, s.Overrides)
	if err != nil {
		return nil, err
	}
	var resolved struct{ Mesh struct{ Cells []any } }
	if _, err := toml.Decode(given.TOML(), &resolved); err != nil {
		return nil, err
	}
	for _, count := range slices.Compact(slices.Sorted(slices.Values(s.Cells))) {
		cells, err := scaled(given.Problem.Mesh, count)
		if err != nil {
			return nil, fmt.Errorf("--cells %d: %w", count, err)
		}
		t := trial{overrides: slices.Concat(s.Overrides, []string{
			"mesh.cells=[" + strings.Join(cells[:len(resolved.Mesh.Cells)], ",") + "]", "output.snapshots=true", "output.precision=float64",
		})}
		if t.Case, err = casefile.Parse(text, s.Source, t.overrides); err != nil {
			return nil, fmt.Errorf("--cells %d: %w", count, err)
		}
		if dir := filepath.Join(s.Dir, cells[0]); s.Dir != "" && folder.HoldsCase(dir) {
			return nil, fmt.Errorf("%s already holds a run: remove it, or choose another --keep", dir)
		}
		trials = append(trials, t)
	}
	if len(trials) < 2 {
		return nil, errors.New("an order takes two meshes or more, as in --cells 32,64,128")
	}
	return trials, nil
}

// scaled returns the cells along each axis of a mesh that has so many along x.
func scaled(mesh decomp.Mesh, count int) (cells [3]string, err error) {
	const most = 1 << 31
	if !mesh.Active(0) {
		return cells, errors.New("it counts the cells along x, and the case's mesh has one")
	}
	if count < 2 || count > most {
		return cells, fmt.Errorf("it must be from 2 to %d", most)
	}
	for axis, n := range mesh.Cells {
		if cells[axis] = "1"; !mesh.Active(axis) {
			continue
		}
		if n*count%mesh.Cells[0] != 0 || n*count < 2*mesh.Cells[0] {
			return cells, fmt.Errorf("the case has %d cells along x and %d along %s, and that ratio would give %.6g: "+
				"it must be whole, and 2 or more", mesh.Cells[0], n, decomp.AxisName(axis), float64(n*count)/float64(mesh.Cells[0]))
		}
		cells[axis] = strconv.Itoa(n * count / mesh.Cells[0])
	}
	return cells, nil
}

// Run carries out the study. It is collective, and only rank 0 gets the result.
func (s Study) Run(comm halo.Comm) (result Result, err error) {
	onRoot := func(work func() error) (err error) {
		if comm.Rank() == 0 {
			err = work()
		}
		return halo.Agree(comm, err)
	}
	trials, err := s.plan()
	if err := halo.Agree(comm, err); err != nil {
		return result, exit.BadInput(err)
	}
	var m *meter
	isKept := s.Dir != ""
	err = onRoot(func() (err error) {
		parent := os.TempDir()
		if comm.Size() > 1 { // the ranks may be on several nodes
			parent = "."
		}
		if m, err = newMeter(trials, s.Fields, s.warn); err == nil && !isKept {
			s.Dir, err = os.MkdirTemp(parent, "rmhd-converge-")
		}
		return err
	})
	if err != nil {
		return result, exit.BadInput(err)
	}
	if !isKept {
		defer func() { err = errors.Join(err, onRoot(func() error { return os.RemoveAll(s.Dir) })) }()
	}
	s.Dir = string(comm.Broadcast(0, []byte(s.Dir)))
	for i := range trials {
		t, o := &trials[i], s.Options
		t.dir = filepath.Join(s.Dir, strconv.Itoa(t.cells()))
		o.Dir, o.Overrides = t.dir, t.overrides
		if err := run.Run(comm, o); err != nil && !isKept {
			return result, fmt.Errorf("on %d cells: %w\nthe runs have been removed; --keep DIR would keep them", t.cells(), err)
		} else if err != nil {
			return result, fmt.Errorf("on %d cells: %w", t.cells(), err)
		}
		err := onRoot(func() (err error) {
			if i == 0 { // a fault in the fields should not wait for the finest run
				_, err = m.errorsOf(*t, *t)
			}
			return cmp.Or(t.checkEnd(), err)
		})
		if err != nil {
			return result, exit.BadInput(err)
		}
	}
	err = onRoot(func() (err error) {
		result, err = m.measure(trials)
		return err
	})
	return result, exit.BadInput(err)
}

func (s Study) warn(message string) { fmt.Fprintln(s.Stderr, "rmhd: warning:", message) }

func (t trial) checkEnd() error {
	outcome, err := summary.Read(t.dir)
	if err == nil && outcome.Time < t.End {
		return fmt.Errorf("the run on %d cells ended at t = %g by %s, but all must reach time.end", t.cells(), outcome.Time, outcome.Reason)
	}
	return err
}
