package diff

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/analysis/reader"
)

// layer is the part of the domain that is compared on one mesh.
type layer struct {
	mesh  decomp.Mesh
	boxes []decomp.Block
	// pair has each snapshot on its coarsest mesh that is as fine as that.
	pair [2]*reader.Snapshot
}

// asFineAs returns the snapshot on its coarsest level with no fewer cells than a mesh, or else on its finest.
func asFineAs(s *reader.Snapshot, mesh decomp.Mesh) (flat *reader.Snapshot, isEnough bool) {
	suffices := func(s *reader.Snapshot) bool {
		return s.Mesh.Cells[0] >= mesh.Cells[0] && s.Mesh.Cells[1] >= mesh.Cells[1] && s.Mesh.Cells[2] >= mesh.Cells[2]
	}
	if !s.IsRefined() {
		return s, suffices(s)
	}
	for level := 0; ; level++ {
		if flat = s.AtLevel(level); suffices(flat) || level == s.Mesh.Level {
			return flat, suffices(flat)
		}
	}
}

// layers give each place to the finest mesh that both snapshots resolve there. The first is the base.
func layers(a, b *reader.Snapshot) ([]layer, error) {
	baseA, _ := asFineAs(a, decomp.Mesh{})
	baseB, _ := asFineAs(b, decomp.Mesh{})
	mesh, err := commonMesh(baseA, baseB)
	if err != nil {
		return nil, err
	}
	if a.IsRefined() && b.IsRefined() && !a.Levels().Equal(b.Levels()) {
		a.Warn(fmt.Sprintf("%s and %s have different levels: each place is compared on the coarser mesh", a.Path, b.Path))
	}
	lead, other := a, b
	if !a.IsRefined() || baseA.Mesh.Cells != mesh.Cells {
		lead, other = b, a
	}
	if !lead.IsRefined() || lead.Levels().Mesh.Cells != mesh.Cells {
		return []layer{{mesh, []decomp.Block{{Size: mesh.Cells}}, [2]*reader.Snapshot{baseA, baseB}}}, nil
	}
	levels, err := resolvedBy(other, lead.Levels())
	if err != nil {
		return nil, err
	}
	list := make([]layer, levels.Finest()+1)
	for level := range list {
		l := &list[level]
		l.mesh = levels.Mesh.Refined(level)
		l.pair[0], _ = asFineAs(a, l.mesh)
		l.pair[1], _ = asFineAs(b, l.mesh)
	}
	for _, piece := range reader.Uncovered(levels, reader.Slice{Mesh: levels.Mesh, Box: decomp.Block{Size: mesh.Cells}}) {
		list[piece.Mesh.Level].boxes = append(list[piece.Mesh.Level].boxes, piece.Box)
	}
	return list, nil
}

// resolvedBy keeps those granules in which a snapshot has cells that are as fine.
func resolvedBy(s *reader.Snapshot, levels *decomp.Levels) (kept *decomp.Levels, err error) {
	var lists [][][3]int
	kept = &decomp.Levels{Mesh: levels.Mesh}
	for level := 1; level <= levels.Finest() && err == nil; level++ {
		mesh := levels.Mesh.Refined(level)
		flat, isEnough := asFineAs(s, mesh)
		if !isEnough {
			break
		}
		lists = append(lists, slices.DeleteFunc(slices.Clone(levels.Granules(level)), func(granule [3]int) bool {
			box := levels.Box(granule, decomp.Granule)
			for axis, start := range box.Start {
				ratio := float64(flat.Mesh.Cells[axis]) / float64(mesh.Cells[axis])
				box.Start[axis] = int(ratio * float64(start))
				box.Size[axis] = min(int(math.Ceil(ratio*float64(start+box.Size[axis]))), flat.Mesh.Cells[axis]) - box.Start[axis]
			}
			return !kept.Holds(level-1, granule) || s.IsRefined() && !reader.HoldsAll(s.Levels(), flat.Mesh.Level, box)
		}))
		kept, err = decomp.NewLevels(levels.Mesh, lists)
	}
	return kept, err
}
