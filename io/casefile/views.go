package casefile

import (
	"slices"
	"strings"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/text/spelling"
	"rmhd/io/casefile/internal/document"
	"rmhd/io/view"
	"rmhd/solver"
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
	// Levels is the finest level that it can show. Where the Box has one cell, Layer is the cell of that level.
	Levels int
	Layer  [3]int
}

// NextStop returns the first time after t at which a snapshot or a view is written.
func (c *Case) NextStop(t float64) float64 {
	next := c.NextOutput(t)
	for _, v := range c.Views {
		if candidate := c.nextFrame(v, t); candidate < justBefore(next) {
			next = candidate
		}
	}
	return next
}

// IsDue reports whether the view is written at NextStop(t).
func (c *Case) IsDue(v View, t float64) bool {
	return c.NextStop(t) >= justBefore(c.nextFrame(v, t))
}

func (c *Case) nextFrame(v View, t float64) float64 {
	if v.Every == 0 {
		return c.NextOutput(t)
	}
	return (&Case{End: c.End, Output: Output{Every: v.Every}}).NextOutput(t)
}

func readViews(f *formulas, p solver.Problem, output Output, end float64) (views []View) {
	const mostViews = 100
	names := f.typed.ViewNames()
	if len(names) > mostViews {
		f.fail(document.Views+"."+names[mostViews], "there are %d views: the limit is %d", len(names), mostViews)
		return nil
	}
	for i, name := range names {
		table := document.Views + "." + name
		f.check(table, view.CheckName(name))
		if other, clash := spelling.Match(name, names[:i]); clash {
			f.fail(table, "there is a view %s too, and some file systems cannot tell the two names apart", other)
		}
		if f.err == nil {
			views = append(views, readView(f, p, name, output.Fields, end))
		}
	}
	return views
}

func readView(f *formulas, p solver.Problem, name string, fields []string, end float64) View {
	table := document.Views + "." + name
	v := View{Name: name, Every: f.positive(table + ".every"), Fields: readFields(f.reader, table+".fields", p.FieldNames(), fields)}
	checkEvery(f, table+".every", "files", Output{Every: v.Every}, p.StartTime, end)
	v.Box = readSlice(f, p.Mesh, table+".slice")
	v.Coarsen = readCoarsen(f, p.Mesh, table+".coarsen", v.Box)
	if v.Coarsen == [3]int{1, 1, 1} && p.Refine.Levels > 0 && f.err == nil {
		// A range that holds the centre of a cell may hold none of the finest. Then any layer of that cell will do.
		finest, _ := cut(f, p.Mesh.Refined(p.Refine.Levels), table+".slice")
		v.addLevels(finest, p.Refine.Levels)
	}
	if v.Box.Size == v.Coarsen {
		f.fail(table, "it leaves a single cell: a view needs at least 2, and [history] records single numbers")
	}
	if f.err == nil {
		var err error
		v.Mesh, err = view.Window{Box: v.Box, Coarsen: v.Coarsen}.Mesh(p.Mesh)
		f.check(table, err)
	}
	return v
}

// addLevels takes the same cuts of the finest mesh. A range grows to whole bricks, for only those can have finer levels.
func (v *View) addLevels(finest decomp.Block, levels int) {
	v.Levels = levels
	for axis, size := range v.Box.Size {
		start := v.Box.Start[axis]
		if size == 1 {
			v.Layer[axis] = min(max(finest.Start[axis]+finest.Size[axis]/2, start<<levels), (start+1)<<levels-1)
			continue
		}
		v.Box.Start[axis] = start / decomp.Brick * decomp.Brick
		v.Box.Size[axis] = decomp.CeilDiv(start+size, decomp.Brick)*decomp.Brick - v.Box.Start[axis]
	}
}

// readSlice takes the cuts of rmhd plot --slice, whose positions may here use the params.
func readSlice(f *formulas, mesh decomp.Mesh, key string) decomp.Block {
	box, err := cut(f, mesh, key)
	f.check(key, err)
	return box
}

func cut(f *formulas, mesh decomp.Mesh, key string) (decomp.Block, error) {
	var cuts []string
	for _, entry := range f.bareList(key) {
		cuts = append(cuts, strings.Join(strings.Fields(document.Text(entry)), " "))
	}
	// The reader keeps its first fault, so one in a formula comes before any that follows from it.
	box, err := place.Cut(mesh, cuts, func(text string) (float64, error) { return f.evaluate(key, text), nil })
	f.noteList(key, anyList(cuts))
	return box, err
}

// readCoarsen leaves alone the directions in which the box has one cell.
func readCoarsen(f *formulas, mesh decomp.Mesh, key string, box decomp.Block) [3]int {
	factors := [3]int{1, 1, 1}
	given := f.counts(key, 1)
	if len(given) == 1 {
		given = slices.Repeat(given, 3)
	}
	if len(given) > 3 || len(given) == 2 && mesh.Active(2) {
		f.fail(key, "it takes one number, or one for each direction as mesh.cells does")
		return factors
	}
	for axis, factor := range given {
		if cells := box.Size[axis]; cells > 1 && cells%factor == 0 {
			factors[axis] = factor
		} else if cells > 1 {
			f.fail(key, "%d does not divide the view's %d cells along %s: the nearest that does is %d",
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
