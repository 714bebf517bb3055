package reader

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

// LevelName is the field that gives the finest level at each cell.
const LevelName = "level"

// WithLevel adds that field to some names, unless they have it.
func WithLevel(names []string) []string {
	if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), LevelName) }) {
		return names
	}
	return append(slices.Clip(names), LevelName)
}

// allowedLevels returns the levels of a file's run, which may have had none in use at that time.
func allowedLevels(file *snapshot.File) int {
	if !strings.Contains(file.Case, "[refine]") { // parsing would slow the films of other runs
		return 0
	}
	run, err := casefile.Parse([]byte(file.Case), "", nil)
	if err != nil {
		return 0 // the file's own levels count all the same
	}
	if i := slices.IndexFunc(run.Views, func(v casefile.View) bool { return v.Name == file.View }); i >= 0 {
		return run.Views[i].Levels
	}
	return run.Problem.Refine.Levels
}

// IsRefined reports whether the snapshot is taken level by level: it is of a refined run, and no level was chosen.
// Its fields can be read on its Mesh, the finest level's, but that may be vast. See Uncovered and OnLevels.
func (s *Snapshot) IsRefined() bool { return !s.isFlat }

// IsOneLevel reports whether it is one level's mesh of a refined run.
func (s *Snapshot) IsOneLevel() bool { return s.isFlat && s.depth > 0 }

// isBaseAlone reports whether the Mesh is the only one that the run had at that time.
func (s *Snapshot) isBaseAlone() bool { return s.Refined.Finest() == 0 && s.Mesh.Level == 0 }

// AtLevel returns the snapshot on the uniform mesh of a level. Where the file has only coarser cells, they are interpolated.
// It shares the open file.
func (s *Snapshot) AtLevel(level int) *Snapshot {
	flat := *s
	flat.Mesh, flat.isFlat = s.Refined.Mesh.Refined(level), true
	return &flat
}

// ChooseLevel puts the snapshots of refined runs on the uniform mesh of a level, unless that is nil. Others keep their own mesh.
func ChooseLevel(level *int, snapshots ...*Snapshot) error {
	if level == nil {
		return nil
	}
	deepest := slices.MaxFunc(snapshots, func(a, b *Snapshot) int { return a.depth - b.depth })
	switch {
	case deepest.depth == 0 && *level != 0:
		return fmt.Errorf("--level %d: %s is not refined, so its only level is 0", *level, deepest.Path)
	case *level < 0 || *level > deepest.depth:
		return fmt.Errorf("--level %d: the levels of %s are 0 to %d", *level, deepest.Path, deepest.depth)
	}
	for _, s := range snapshots {
		if s.IsRefined() {
			*s = *s.AtLevel(*level)
		}
	}
	return nil
}

// OnLevels returns a field's values on the mesh of each level, by the level of a Slice's Mesh.
func (s *Snapshot) OnLevels(f Field) ([]Values, error) {
	each := make([]Values, s.Mesh.Level+1)
	each[s.Mesh.Level] = f.Read
	for level := 0; level < s.Mesh.Level && s.IsRefined(); level++ {
		coarser, err := s.AtLevel(level).Field(f.Name)
		if err != nil {
			return nil, err
		}
		each[level] = coarser.Read
	}
	return each, nil
}

// Uncovered cuts a slice into boxes of the cells that lie under no finer ones, each on its level's mesh.
// Those of a line come in their order, and others level by level. The outer cells may reach beyond the slice.
func (s *Snapshot) Uncovered(v Slice) []Slice {
	if !s.IsRefined() {
		return []Slice{v}
	}
	return Uncovered(s.Refined, v)
}

// Uncovered does the same for any levels.
func Uncovered(levels *decomp.Levels, v Slice) (pieces []Slice) {
	if levels.Finest() == 0 {
		return []Slice{v}
	}
	for level := range levels.Finest() + 1 {
		within := v.On(levels.Mesh.Refined(level))
		var boxes []decomp.Block
		for _, held := range Held(levels, within) {
			for brick := range held.InBricks().Cells() {
				if !levels.Covers(level, brick) {
					boxes = append(boxes, held.Overlap(levels.Box(brick, decomp.Brick)))
				}
			}
		}
		for _, box := range decomp.Merge(boxes, decomp.Unbounded()) {
			pieces = append(pieces, Slice{within.Mesh, box})
		}
	}
	if axes := v.Axes(); len(axes) == 1 {
		start := func(p Slice) int { return p.Box.Start[axes[0]] << (levels.Finest() - p.Mesh.Level) }
		slices.SortFunc(pieces, func(a, b Slice) int { return start(a) - start(b) })
	}
	return pieces
}

// Held lists the cells of a slice that its Mesh's level holds, granule by granule.
func Held(levels *decomp.Levels, v Slice) (boxes []decomp.Block) {
	if v.Mesh.Level == 0 {
		return []decomp.Block{v.Box}
	}
	for _, granule := range levels.Granules(v.Mesh.Level) {
		if box := v.Box.Overlap(levels.Box(granule, decomp.Granule)); box.CellCount() > 0 {
			boxes = append(boxes, box)
		}
	}
	return boxes
}

// HoldsAll reports whether a level has every cell of a box.
func HoldsAll(levels *decomp.Levels, level int, box decomp.Block) bool {
	if level == 0 {
		return true
	}
	for brick := range box.InBricks().Cells() {
		if !levels.Holds(level, brick) {
			return false
		}
	}
	return true
}

// Select returns the uncovered cells that the cuts of --slice leave. On each level, a range keeps the cells whose centres lie in it.
func (s *Snapshot) Select(cuts []string) ([]Slice, error) {
	v, err := NewSlice(s.Mesh, cuts)
	if err != nil {
		return nil, err
	}
	var kept []Slice
	for _, piece := range s.Uncovered(v) {
		own, err := NewSlice(piece.Mesh, cuts)
		if errors.Is(err, place.ErrNoCentre) {
			continue
		} else if err != nil {
			return nil, err
		}
		for axis, size := range v.Box.Size {
			if size == 1 { // the finest level has decided on which side of a face a position lies
				own.Box.Start[axis], own.Box.Size[axis] = piece.Box.Start[axis], 1
			}
		}
		if piece.Box = piece.Box.Overlap(own.Box); piece.Box.CellCount() > 0 {
			kept = append(kept, piece)
		}
	}
	if len(kept) == 0 {
		return nil, fmt.Errorf("--slice %s: %w", strings.Join(cuts, ","), place.ErrNoCentre)
	}
	return kept, nil
}

// finestLevels gives the finest level that the file has at the centre of each cell.
func (s *Snapshot) finestLevels(box decomp.Block, dst []float64) error {
	for offset, cell := range Cells(box) {
		level := 0
		for ; level < s.Refined.Finest(); level++ {
			var brick [3]int
			for axis, i := range cell {
				if s.Mesh.Active(axis) {
					brick[axis] = (2*i + 1) << level >> (s.Mesh.Level + 1) / decomp.Brick
				}
			}
			if !s.Refined.Covers(level, brick) {
				break
			}
		}
		dst[offset] = float64(level)
	}
	return nil
}
