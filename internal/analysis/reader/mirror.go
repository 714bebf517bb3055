package reader

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/internal/text/spelling"
	"rmhd/solver/fields"
)

// Mirrors says in which symmetries a run is completed.
type Mirrors struct{ Axis, equators, walls bool }

// ParseMirrors reads the value of --mirror.
func ParseMirrors(word string) (Mirrors, error) {
	choice, known := spelling.Match(word, []string{"all", "axis", "equator", "none"})
	if !known && word != "" {
		return Mirrors{}, fmt.Errorf("--mirror=%s: choose from all, axis, equator, none", word)
	}
	all := choice == "all"
	return Mirrors{Axis: all || choice == "axis", equators: all || choice == "equator", walls: all}, nil
}

// fold is a side of the file's mesh that the flow is symmetric in.
type fold struct {
	axis, side int
	kind       halo.Boundary
}

// Unfold doubles the snapshot in its planes of symmetry, at most one for each axis.
// Whatever is computed from it afterwards has the right signs in the new half.
func (s *Snapshot) Unfold(m Mirrors) error {
	if s.Case == "" || !m.equators {
		return nil
	}
	run, err := s.RunCase()
	if err != nil {
		return err
	}
	for axis, kinds := range run.Problem.Boundaries {
		for side, kind := range kinds {
			plane := end(run.Problem.Mesh, axis, side)
			// A wall elsewhere, or one with a nozzle, is more likely a real one.
			isWall := m.walls && kind == halo.Reflect && run.Problem.Inlets[axis][side].State == nil &&
				(plane == 0 || s.Mesh.Geometry == decomp.Spherical)
			reaches := s.Mesh.Active(axis) && math.Abs(end(s.Mesh, axis, side)-plane) <= place.CellSlack*s.Mesh.Spacing(axis)
			if (kind == halo.Equator || isWall) && reaches && isPlane(s.Mesh.Geometry, axis, plane) {
				if s.Mesh, err = doubled(s.Mesh, axis, side); err != nil {
					return err
				}
				if s.Refined, err = doubledLevels(s.Refined, axis, side); err != nil {
					return err
				}
				s.folds = append(s.folds, fold{axis, side, kind})
				break
			}
		}
	}
	return nil
}

// IsUnfolded reports whether Unfold has added a mirror image.
func (s *Snapshot) IsUnfolded() bool { return len(s.folds) > 0 }

func end(mesh decomp.Mesh, axis, side int) float64 {
	return [2]float64{mesh.Lower[axis], mesh.Upper[axis]}[side]
}

// isPlane reports whether the surface on which a coordinate has that value is flat.
func isPlane(g decomp.Geometry, axis int, coordinate float64) bool {
	if g == decomp.Spherical {
		return axis == 1 && NearlyEqual(coordinate, math.Pi/2, 1e-3)
	}
	return g == decomp.Cartesian || axis == 2
}

// doubled joins a mesh and its image in a side.
func doubled(mesh decomp.Mesh, axis, side int) (decomp.Mesh, error) {
	plane, list := end(mesh, axis, side), points(mesh, axis, 0, mesh.Cells[axis])
	for _, x := range list {
		list = append(list, 2*plane-x)
	}
	slices.Sort(list)
	list = slices.Compact(list)
	if last := len(list) - 1; mesh.Geometry == decomp.Spherical { // its right angle may be rounded
		list[0], list[last] = max(list[0], 0), min(list[last], math.Pi)
	}
	mesh.Cells[axis], mesh.Lower[axis], mesh.Upper[axis] = 2*mesh.Cells[axis], list[0], list[len(list)-1]
	if mesh.Stretch[axis].IsSet() {
		return mesh.WithPoints(axis, list)
	}
	return mesh, nil
}

// doubledLevels joins the granules of each level and their images.
func doubledLevels(levels *decomp.Levels, axis, side int) (*decomp.Levels, error) {
	mesh, err := doubled(levels.Mesh, axis, side)
	if err != nil {
		return nil, err
	}
	lists := make([][][3]int, levels.Finest())
	for below := range lists {
		count := levels.Bricks(below)[axis]
		for _, granule := range levels.Granules(below + 1) {
			granule[axis] += (1 - side) * count
			lists[below] = append(lists[below], granule, decomp.Moved(granule, axis, 2*(count-granule[axis])-1))
		}
	}
	return decomp.NewLevels(mesh, lists)
}

// folded returns the snapshot as its file has it.
func (s *Snapshot) folded() *Snapshot { return newSnapshot(s.file, s.Path, s.Warn) }

// unfolded extends a field that a file can hold from the file's mesh to the snapshot's.
func (s *Snapshot) unfolded(name string, read Values) Values {
	for _, f := range s.folds {
		read = read.reflected(f, s.Mesh.Cells[f.axis]/2, f.flips(name, s.Mesh.Geometry))
	}
	return read
}

// flips reports whether a field changes sign in the fold.
func (f fold) flips(name string, g decomp.Geometry) bool {
	if name == "divb" {
		return !f.flips(Components("B")[f.axis], g)
	}
	at := slices.Index(primitiveNames(), name)
	if at < 0 {
		return false
	}
	field, stored := fields.With(fields.Primitive)[at], fields.With(fields.Stored)
	return slices.ContainsFunc(fields.Odd(f.kind, g, f.axis), func(i int) bool {
		return stored[i].Parity == field.Parity && stored[i].Axis == field.Axis
	})
}

// reflected reads a line of so many cells and its image, as one of twice as many.
func (read Values) reflected(f fold, cells int, flips bool) Values {
	sides := [2]halo.Boundary{f.kind, f.kind}
	shown := func(i int) (source int, isImage bool) {
		source, mirrored := halo.Trace(sides, cells, i-(1-f.side)*cells)
		return source, mirrored[f.side]
	}
	return func(box decomp.Block, dst []float64) error {
		first, last := cells, 0
		for i := range box.Size[f.axis] {
			source, _ := shown(box.Start[f.axis] + i)
			first, last = min(first, source), max(last, source)
		}
		held := box
		held.Start[f.axis], held.Size[f.axis] = first, last-first+1
		values, err := read.All(held)
		if err != nil {
			return err
		}
		for offset, cell := range Cells(box) {
			var isImage bool
			cell[f.axis], isImage = shown(cell[f.axis])
			if dst[offset] = values[offsetIn(held, cell)]; isImage && flips {
				dst[offset] = -dst[offset]
			}
		}
		return nil
	}
}
