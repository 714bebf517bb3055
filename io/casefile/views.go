package casefile

import (
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/view"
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

// readSlice takes the cuts of rmhd plot --slice, whose positions may here use the params.
func (r *resolver) readSlice(key string) decomp.Block {
	var cuts []string
	var written []any
	for _, entry := range r.bareList(key) {
		cut := strings.Join(strings.Fields(asText(entry)), " ")
		cuts, written = append(cuts, cut), append(written, cut)
	}
	// The resolver keeps its first fault, so one in a formula comes before any that follows from it.
	box, err := place.Cut(r.Problem.Mesh, cuts, func(text string) (float64, error) { return r.evaluate(key, text), nil })
	if r.check(key, err); r.err == nil && r.has(key) {
		r.doc.Set(key, written)
	}
	return box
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
