package run

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"rmhd/io/casefile"
	"rmhd/io/snapshot"
	"rmhd/io/view"
	"rmhd/solver"
)

// views are the series of small files that a case asks for besides its snapshots.
type views struct {
	ranks ranks
	spec  *casefile.Case
	// snapshots is the folder whose settings the views share.
	snapshots *snapshot.Folder
	// folders and written go by the views' names.
	folders map[string]*snapshot.Folder
	written map[string]frames
	// field holds one field of the rank's share of a level.
	field []float64
}

func newViews(r ranks, spec *casefile.Case, snapshots *snapshot.Folder, written map[string]frames) views {
	vs := views{ranks: r, spec: spec, snapshots: snapshots, folders: map[string]*snapshot.Folder{}, written: map[string]frames{}}
	maps.Copy(vs.written, written)
	return vs
}

func (vs *views) folder(name string) *snapshot.Folder {
	if s := vs.snapshots; vs.folders[name] == nil {
		vs.folders[name] = &snapshot.Folder{Dir: s.Dir, Comm: s.Comm, Tuning: s.Tuning, Guard: s.Guard, View: name}
	}
	return vs.folders[name]
}

// refuseClashes guards the user's own files that are named as a view's would be. It is for rank 0.
func (vs *views) refuseClashes() error {
	ours, err := snapshot.ListViews(vs.snapshots.Dir)
	if err != nil {
		return err
	}
	for _, v := range vs.spec.Views {
		if slices.Contains(ours, v.Name) || vs.written[v.Name].Count > 0 {
			continue
		}
		if paths, err := vs.folder(v.Name).List(); err != nil {
			return err
		} else if len(paths) > 0 {
			return fmt.Errorf("views.%s would replace %s, which is not a file of that view: move it, or rename the view", v.Name, paths[0])
		}
	}
	return nil
}

// rewind drops the files that are not counted, also of views that the case no
// longer has. On rank 0, skipped says why any of the others cannot be read.
func (vs *views) rewind() (skipped []error, err error) {
	found, err := vs.ranks.fromRoot(func() (string, error) {
		names, err := snapshot.ListViews(vs.snapshots.Dir)
		return strings.Join(names, " "), err
	})
	if err != nil {
		return nil, err
	}
	names := strings.Fields(found)
	for _, v := range vs.spec.Views {
		names = append(names, v.Name)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		unreadable, err := vs.folder(name).Rewind(vs.written[name].Count)
		if err != nil {
			return nil, err
		}
		skipped = append(skipped, unreadable...)
	}
	return skipped, nil
}

// write stores a view's next file, given the header of the whole mesh, and returns its path.
func (vs *views) write(v casefile.View, header snapshot.Header, s *solver.Solver) (string, error) {
	window, block := view.Window{Box: v.Box, Coarsen: v.Coarsen}, vs.snapshots.Block
	for axis, cells := range header.Mesh.Cells {
		header.Periodic[axis] = header.Periodic[axis] && v.Box.Size[axis] == cells
	}
	header.Mesh, header.Refined = v.Mesh, nil
	folder, index := vs.folder(v.Name), vs.written[v.Name].Count
	folder.Block = window.Share(block)
	var finer *view.Levels
	if v.Levels > 0 {
		var err error
		if finer, err = window.Levels(v.Mesh, s.Levels(), s.Shares(), v.Layer, v.Levels); err != nil {
			return "", err
		}
		header.Refined, folder.Shares = finer.Levels, finer.Shares
	}
	contents := snapshot.Contents{Fields: v.Fields, Float32: vs.spec.Output.Float32}
	// Even after an error the values are handed on, for the other ranks wait.
	return folder.Path(index), folder.WriteLevels(index, header, contents, func(name string, level int, dst []float64) (err error) {
		cells := block.CellCount()
		if level > 0 {
			cells = finer.SourceCells(level, vs.ranks.Rank())
		}
		vs.field = slices.Grow(vs.field[:0], cells)[:cells]
		if window.Touches(block) || s.Shares() != nil { // the fields of a refined mesh take all ranks
			err = s.LevelField(name, level, vs.field)
		}
		if level > 0 {
			finer.Cut(vs.ranks.Comm, level, vs.field, dst)
		} else {
			copy(dst, window.Reduce(vs.ranks.Comm, s.Layout(), vs.field))
		}
		return err
	})
}
