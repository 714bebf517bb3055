package run

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rmhd/io/casefile"
	"rmhd/io/snapshot"
	"rmhd/io/view"
)

// frames counts the files that a view has been asked for so far; the last of them holds Step.
type frames struct {
	Count int `json:"count"`
	Step  int `json:"step"`
}

// views is what an attempt needs to write the case's views.
type views struct {
	// folders go by the views' names.
	folders map[string]*snapshot.Folder
	// field holds one field of the rank's block.
	field []float64
}

func (a *attempt) viewFolder(name string) *snapshot.Folder {
	return &snapshot.Folder{Dir: a.Dir, Comm: a.comm, Tuning: a.files.Tuning, Guard: a.files.Guard, View: name}
}

func windowOf(v casefile.View) view.Window { return view.Window{Box: v.Box, Coarsen: v.Coarsen} }

// viewFiles lists the files of all views that have been written to a folder.
func viewFiles(dir string) (files []string, err error) {
	names, err := snapshot.ListViews(dir)
	for _, name := range names {
		paths, listing := (&snapshot.Folder{Dir: dir, View: name}).List()
		files, err = append(files, paths...), errors.Join(err, listing)
	}
	return files, err
}

// refuseViewClashes guards the user's own files that are named as a view's would be. It is for rank 0.
func (a *attempt) refuseViewClashes() error {
	ours, err := snapshot.ListViews(a.Dir)
	if err != nil {
		return err
	}
	for _, v := range a.spec.Views {
		if slices.Contains(ours, v.Name) || a.record.Views[v.Name].Count > 0 {
			continue
		}
		if paths, err := a.viewFolder(v.Name).List(); err != nil {
			return err
		} else if len(paths) > 0 {
			return fmt.Errorf("views.%s would replace %s, which is not a file of that view: move it, or rename the view", v.Name, paths[0])
		}
	}
	return nil
}

// rewindViews drops the files that the record does not count, also of views that the
// case no longer has. On rank 0, skipped says why any of the others cannot be read.
func (a *attempt) rewindViews() (skipped []error, err error) {
	var found []string
	if err := a.onRoot(func() (err error) { found, err = snapshot.ListViews(a.Dir); return err }); err != nil {
		return nil, err
	}
	names := strings.Fields(string(a.comm.Broadcast(0, []byte(strings.Join(found, " ")))))
	for _, v := range a.spec.Views {
		names = append(names, v.Name)
	}
	slices.Sort(names)
	a.views.folders = map[string]*snapshot.Folder{}
	for _, name := range slices.Compact(names) {
		a.views.folders[name] = a.viewFolder(name)
		unreadable, err := a.views.folders[name].Rewind(a.record.Views[name].Count)
		if err != nil {
			return nil, err
		}
		skipped = append(skipped, unreadable...)
	}
	return skipped, nil
}

// writeScheduledViews writes the views that are due, and counts their files.
func (a *attempt) writeScheduledViews(isDue func(casefile.View) bool) error {
	for _, v := range a.spec.Views {
		if !isDue(v) {
			continue
		}
		if err := a.writeView(v); err != nil {
			return err
		}
		if a.record.Views == nil {
			a.record.Views = map[string]frames{}
		}
		a.record.Views[v.Name] = frames{Count: a.record.Views[v.Name].Count + 1, Step: a.state.Step}
	}
	return nil
}

// writeLastViews shows where a run has ended between two output times. As with
// snapshots, such files are not counted.
func (a *attempt) writeLastViews() error {
	for _, v := range a.spec.Views {
		if last, written := a.record.Views[v.Name]; written && last.Step == a.state.Step {
			continue
		}
		if err := a.writeView(v); err != nil {
			return err
		}
	}
	return nil
}

func (a *attempt) writeView(v casefile.View) error {
	began, window, block := time.Now(), windowOf(v), a.files.Block
	header := a.header()
	header.Mesh, header.Case = v.Mesh, a.spec.TOMLForAnyRanks()
	for axis, cells := range a.spec.Problem.Mesh.Cells {
		header.Periodic[axis] = header.Periodic[axis] && v.Box.Size[axis] == cells
	}
	if a.views.field == nil {
		a.views.field = make([]float64, block.CellCount())
	}
	folder, index := a.views.folders[v.Name], a.record.Views[v.Name].Count
	folder.Block = window.Share(block)
	err := folder.Write(index, header, snapshot.Contents{Fields: v.Fields, Float32: a.spec.Output.Float32}, func(name string, dst []float64) (err error) {
		if window.Touches(block) {
			err = a.solver.Field(name, a.views.field)
		}
		// Even after an error, for the neighbours wait.
		copy(dst, window.Reduce(a.comm, a.solver.Layout(), a.views.field))
		return err
	})
	if err == nil {
		a.spentOnIO(began)
		a.announce(filepath.Base(folder.Path(index)))
	}
	return err
}
