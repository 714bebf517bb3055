package casefile

import (
	"slices"
	"sort"
	"strings"

	"rmhd/decomp"
	"rmhd/internal/place"
	"rmhd/internal/spelling"
	"rmhd/internal/view"
	"rmhd/io/casefile/internal/document"
)

// View is a series of extra, small snapshots.
type View struct {
	Name string
	// Every is the time between its files; 0 means that they go with the snapshots.
	Every  float64
	Fields []string
	// Box is the cells that it shows, and Coarsen how many of them along each axis make one of its Mesh.
	Box     decomp.Block
	Coarsen [3]int
	Mesh    decomp.Mesh
}

// NextStop returns the first time after t at which a snapshot or a view is written.
func (c *Case) NextStop(t float64) float64 {
	next := c.NextOutput(t)
	for _, v := range c.Views {
		if candidate := c.nextFrame(v, t); candidate < next*(1-sameTime) {
			next = candidate
		}
	}
	return next
}

// IsDue reports whether the view is written at NextStop(t).
func (c *Case) IsDue(v View, t float64) bool {
	return c.NextStop(t) >= c.nextFrame(v, t)*(1-sameTime)
}

func (c *Case) nextFrame(v View, t float64) float64 {
	if v.Every == 0 {
		return c.NextOutput(t)
	}
	return (&Case{End: c.End, Output: Output{Every: v.Every}}).NextOutput(t)
}

func (r *resolver) readViews() {
	names := r.doc.ViewNames()
	for i, name := range names {
		table := document.Views + "." + name
		r.check(table, view.CheckName(name))
		if other, clash := spelling.Match(name, names[:i]); clash {
			r.fail(table, "there is a view %s too, and some file systems cannot tell the two names apart", other)
		}
		if r.err == nil {
			r.Views = append(r.Views, r.readView(name, table))
		}
	}
}

func (r *resolver) readView(name, table string) View {
	v := View{Name: name, Every: r.positive(table + ".every"), Fields: r.fieldList(table+".fields", r.Problem.FieldNames(), r.Output.Fields)}
	if v.Every > 0 && r.End/v.Every > maxOutputs {
		r.fail(table+".every", "that is %.3g files up to time.end: the limit is %g", r.End/v.Every, maxOutputs)
	}
	v.Box = r.readSlice(table + ".slice")
	v.Coarsen = r.readCoarsen(table+".coarsen", v.Box)
	if v.Box.Size == v.Coarsen {
		r.fail(table, "it leaves a single cell: a view needs at least 2, and [history] records single numbers")
	}
	if r.err == nil {
		var err error
		v.Mesh, err = view.Window{Box: v.Box, Coarsen: v.Coarsen}.Mesh(r.Problem.Mesh)
		r.check(table, err)
	}
	return v
}

// readSlice takes the cuts of rmhd plot --slice: "z=0.5", "z" for the middle, or "x=0:1".
func (r *resolver) readSlice(key string) decomp.Block {
	mesh := r.Problem.Mesh
	box := decomp.Block{Size: mesh.Cells}
	var seen [3]bool
	var written []any
	for _, entry := range r.bareList(key) {
		name, at, placed := strings.Cut(asText(entry), "=")
		axis := place.Axis(mesh.Geometry, strings.TrimSpace(name))
		if axis < 0 {
			r.fail(key, `write an axis and a position or a range, as in "%s=0.5" or "%[1]s=0:1"; the axes are %[1]s, %s and %s`,
				place.Coordinate(mesh.Geometry, 0), place.Coordinate(mesh.Geometry, 1), place.Coordinate(mesh.Geometry, 2))
			return box
		}
		low, high, isRange := strings.Cut(at, ":")
		switch {
		case seen[axis]:
			r.fail(key, "%s is cut twice", place.Coordinate(mesh.Geometry, axis))
		case !placed:
			box.Start[axis], box.Size[axis] = mesh.Cells[axis]/2, 1
		case isRange:
			box.Start[axis], box.Size[axis] = r.cellsBetween(key, axis, low, high)
		default:
			box.Start[axis], box.Size[axis] = r.cellAt(key, axis, at), 1
		}
		seen[axis], written = true, append(written, strings.Join(strings.Fields(asText(entry)), " "))
	}
	if r.err == nil && r.has(key) {
		r.doc.Set(key, written)
	}
	return box
}

// cellSlack is the part of a cell that keeps rounding from deciding on which side of a face or centre a position lies.
const cellSlack = 1e-7

func slackAt(mesh decomp.Mesh, axis, i int) float64 {
	return cellSlack * (mesh.Face(axis, i+1) - mesh.Face(axis, i))
}

// cellAt returns the cell that holds a position; on a face, the one above.
func (r *resolver) cellAt(key string, axis int, text string) int {
	mesh, at := r.Problem.Mesh, r.evaluate(key, text)
	cells := mesh.Cells[axis]
	if at < mesh.Lower[axis]-slackAt(mesh, axis, 0) || at > mesh.Upper[axis]+slackAt(mesh, axis, cells-1) {
		r.fail(key, "%g is outside the mesh, %s", at, place.Extent(mesh, axis))
	}
	return sort.Search(cells-1, func(i int) bool { return at < mesh.Face(axis, i+1)-slackAt(mesh, axis, i) })
}

// cellsBetween returns the cells whose centres lie in a range. Either end may be left out.
func (r *resolver) cellsBetween(key string, axis int, low, high string) (start, count int) {
	mesh := r.Problem.Mesh
	firstPast := func(text string, side float64, byDefault int) int {
		if strings.TrimSpace(text) == "" {
			return byDefault
		}
		at := r.evaluate(key, text)
		return sort.Search(mesh.Cells[axis], func(i int) bool { return mesh.Center(axis, i) > at+side*slackAt(mesh, axis, i) })
	}
	start, end := firstPast(low, -1, 0), firstPast(high, 1, mesh.Cells[axis])
	if start >= end {
		r.fail(key, "%s:%s holds no cell centre of the mesh, %s", low, high, place.Extent(mesh, axis))
	}
	return start, max(end-start, 1)
}

// readCoarsen leaves alone the directions in which the box has one cell.
func (r *resolver) readCoarsen(key string, box decomp.Block) [3]int {
	factors, mesh := [3]int{1, 1, 1}, r.Problem.Mesh
	given := r.counts(key, 1)
	if len(given) == 1 {
		given = slices.Repeat(given, 3)
	}
	if len(given) > 3 || len(given) == 2 && mesh.Active(2) {
		r.fail(key, "it takes one number, or one for each direction as mesh.cells does")
		return factors
	}
	for axis, factor := range given {
		if cells := box.Size[axis]; cells > 1 && cells%factor == 0 {
			factors[axis] = factor
		} else if cells > 1 {
			r.fail(key, "%d does not divide the view's %d cells along %s: the nearest that does is %d",
				factor, cells, place.Coordinate(mesh.Geometry, axis), nearestDivisor(cells, factor))
		}
	}
	return factors
}

// nearestDivisor takes the smaller of two that are as near.
func nearestDivisor(n, near int) int {
	best := 1
	for small := 1; small*small <= n; small++ {
		for _, d := range [2]int{small, n / small} {
			if gap, least := max(d-near, near-d), max(best-near, near-best); n%small == 0 && (gap < least || gap == least && d < best) {
				best = d
			}
		}
	}
	return best
}
