package seed

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/halo"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
)

// slack is the part of a cell by which bounds may differ and still be the same.
// It allows for coordinates that were stored as float32.
const slack = 0.01

// guessSlack takes its place where a plain file's bounds are guessed from uneven centres.
const guessSlack = 0.25

// tap says between which two of the file's cells a centre lies.
type tap struct {
	low, high int
	weight    float64 // of high
	// oddShare is 1, but falls to 0 between the file's last centre and an axis of symmetry.
	oddShare float64
	// overhang is how many cells the centre lies past low, if that is the file's last. high is then the one before.
	overhang float64
}

// overlay lays the mesh over the file along one axis.
type overlay struct {
	axis         int
	mesh, source decomp.Mesh
	// sameSpan is set if both cover one interval, and wraps if that is periodic.
	sameSpan, wraps bool
	// located is set if the file has coordinates, and uneven if they or the mesh's are stretched.
	located, uneven bool
	// The centres of the mesh's cells lie in the file from first up to, but without, past.
	first, past int
}

// pairing names a level of the mesh, and one of the file that it reads.
type pairing struct{ mesh, file int }

func newOverlay(file *snapshot.File, c *casefile.Case, levels pairing, axis int) (overlay, error) {
	p := c.Problem
	mesh, source, name := p.Mesh.Refined(levels.mesh), file.Mesh.Refined(levels.file), place.Coordinate(p.Mesh.Geometry, axis)
	o := overlay{axis: axis, mesh: mesh, source: source, sameSpan: true, located: file.Located[axis], past: mesh.Cells[axis]}
	if !source.Active(axis) {
		return o, nil
	}
	margin := slack
	if file.Plain && source.Stretch[axis].IsSet() {
		margin = guessSlack
	}
	if o.located {
		o.uneven = mesh.Stretch[axis].IsSet() || source.Stretch[axis].IsSet()
		o.sameSpan = o.sharesEnd(0, margin) && o.sharesEnd(1, margin)
	} else if !mesh.Active(axis) || isTransposed(source.Cells, p.Mesh.Cells) {
		return o, fmt.Errorf("its arrays have %v cells along x, y and z, and the mesh has %v: "+
			"x is the last index, as in (nz, ny, nx); if that is so, add the cell centres as /%s", source.Cells, p.Mesh.Cells, name)
	}
	o.wraps = o.sameSpan && p.Boundaries[axis][0] == halo.Periodic
	if o.located {
		o.first, o.past = o.cover(margin)
	}
	switch {
	case o.first >= o.past:
		return o, errors.New(o.spans() + ", and has no cell there")
	case o.isPartial() && len(c.Seed.NoFormula) > 0:
		return o, fmt.Errorf("%s: for the rest, give %s a formula in the case file's [initial]", o.spans(), strings.Join(c.Seed.NoFormula, " and "))
	}
	return o, nil
}

func (o overlay) isPartial() bool { return o.past-o.first < o.mesh.Cells[o.axis] }

func (o overlay) spans() string {
	return fmt.Sprintf("it covers %s from %g to %g, but the mesh runs from %g to %g", place.Coordinate(o.mesh.Geometry, o.axis),
		o.source.Lower[o.axis], o.source.Upper[o.axis], o.mesh.Lower[o.axis], o.mesh.Upper[o.axis])
}

// end returns where a mesh ends on a side, and the width of its last cell there.
func (o overlay) end(mesh decomp.Mesh, side int) (at, width float64) {
	last := side * (mesh.Cells[o.axis] - 1)
	return mesh.Face(o.axis, last+side), mesh.Face(o.axis, last+1) - mesh.Face(o.axis, last)
}

// sharesEnd reports whether the file ends where the mesh does, to within a part of a cell.
func (o overlay) sharesEnd(side int, margin float64) bool {
	ours, width := o.end(o.mesh, side)
	theirs, theirWidth := o.end(o.source, side)
	if margin == slack {
		theirWidth = min(width, theirWidth)
	}
	return math.Abs(ours-theirs) < margin*theirWidth
}

// cover finds the cells of the mesh whose centres lie in the file, to within a part of its cells.
func (o overlay) cover(margin float64) (first, past int) {
	lower, firstWidth := o.end(o.source, 0)
	upper, lastWidth := o.end(o.source, 1)
	cells := o.mesh.Cells[o.axis]
	return sort.Search(cells, func(i int) bool { return o.mesh.Center(o.axis, i) >= lower-margin*firstWidth }),
		sort.Search(cells, func(i int) bool { return o.mesh.Center(o.axis, i) > upper+margin*lastWidth })
}

// isTransposed spots the common slip of writing arrays as (nx, ny, nz).
func isTransposed(source, mesh [3]int) bool {
	reversed := mesh
	if mesh[2] > 1 {
		slices.Reverse(reversed[:])
	} else {
		slices.Reverse(reversed[:2])
	}
	return source != mesh && source == reversed
}

// position returns where the centre of cell i lies, as an index into the file.
func (o overlay) position(i int) float64 {
	if o.sameSpan && !o.uneven {
		cells := o.mesh.Cells[o.axis]
		return (float64(2*i+1)*float64(o.source.Cells[o.axis]) - float64(cells)) / float64(2*cells)
	}
	position := (o.mesh.Center(o.axis, i)-o.source.Lower[o.axis])/o.source.Spacing(o.axis) - 0.5
	if o.uneven {
		position = o.search(o.mesh.Center(o.axis, i))
	}
	if nearest := math.Round(position); math.Abs(position-nearest) < 1e-9 {
		return nearest
	}
	return position
}

// search returns a coordinate as an index into the file, linear between its centres.
func (o overlay) search(x float64) float64 {
	cells, period := o.source.Cells[o.axis], o.mesh.Upper[o.axis]-o.mesh.Lower[o.axis]
	centre := func(i int) float64 {
		switch {
		case o.wraps && i < 0:
			return o.source.Center(o.axis, cells-1) - period
		case o.wraps && i == cells:
			return o.source.Center(o.axis, 0) + period
		}
		return o.source.Center(o.axis, i)
	}
	above := sort.Search(cells, func(i int) bool { return centre(i) > x })
	return float64(above-1) + (x-centre(above-1))/(centre(above)-centre(above-1))
}

func (o overlay) tap(i int) tap {
	cells, position := o.source.Cells[o.axis], o.position(i)
	share := o.oddShare(i, position)
	if within := min(max(position, 0), float64(cells-1)); !o.wraps && within != position {
		last, side := int(within), min(int(within), 1)
		if cells == 1 || o.mesh.OnAxis(o.axis, side) {
			return tap{low: last, high: last, oddShare: share}
		}
		return tap{low: last, high: last + 1 - 2*side, oddShare: share, overhang: min(math.Abs(position-within), 1)}
	}
	low, high := math.Floor(position), math.Ceil(position)
	return tap{low: (int(low) + cells) % cells, high: int(high) % cells, weight: position - low, oddShare: share}
}

func (o overlay) oddShare(i int, position float64) float64 {
	last := o.source.Cells[o.axis] - 1
	for side, isPast := range [2]bool{position < 0, position > float64(last)} {
		reachesEnd := [2]bool{o.first == 0, o.past == o.mesh.Cells[o.axis]}[side]
		if !isPast || !reachesEnd || last == 0 || !o.mesh.OnAxis(o.axis, side) {
			continue
		}
		if !o.located {
			return 1 - 2*math.Abs(position-float64(side*last))
		}
		at, _ := o.end(o.mesh, side)
		return (o.mesh.Center(o.axis, i) - at) / (o.source.Center(o.axis, side*last) - at)
	}
	return 1
}
