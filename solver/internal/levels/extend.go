package levels

import (
	"slices"
)

// extend continues the faces of a window past the sides of a level's mesh, with no new divergence.
func (c *Coupling) extend(w *window, level int) {
	for _, axis := range c.staggered {
		for j := range c.staggered {
			c.extendAlong(w, level, j, axis)
		}
	}
}

// extendAlong does so for one component and axis. The plans cross a period and the centre of a sphere themselves.
func (c *Coupling) extendAlong(w *window, level, j, axis int) {
	for side := 0; side < 2 && c.periods[axis] == 0; side++ {
		plane, isNormal, outside := side*c.Mesh.Cells[axis]<<level, c.staggered[j] == axis, w.Block
		mirror := 2*plane - 1
		if isNormal {
			mirror++
		}
		last := plane
		if outside.Size[axis] = plane - w.Start[axis]; side == 1 {
			last = mirror - plane
			outside.Start[axis], outside.Size[axis] = last+1, w.Start[axis]+w.Size[axis]-last-1
		}
		if outside.Size[axis] <= 0 || c.ghosts.Centre && axis == 0 && side == 0 {
			continue
		}
		values, step := w.field(j), w.step(axis)
		isEquator := !slices.Contains(c.ghosts.Odd[axis][side], fieldOf(axis))
		for place := range outside.Cells() {
			i := w.index(place)
			switch end, image := i+(last-place[axis])*step, i+(mirror-2*place[axis])*step; {
			case c.set.Open[axis][side]:
				values[i] = continued(values, end, (1-2*side)*step, max(last-place[axis], place[axis]-last), isNormal)
			case isEquator == isNormal:
				values[i] = values[image]
			case isEquator:
				values[i] = -values[image]
			default: // a flux that was given through a wall stays
				values[i] = 2*values[end] - values[image]
			}
		}
	}
}

// continued extrapolates from the end of a line, by Newton's formula. The normal
// field takes a cubic. The tangential one is a difference of the same potential, and so takes a parabola.
func continued(values []float64, end, inwards, distance int, isNormal bool) float64 {
	var differences [4]float64
	terms := differences[:3]
	if isNormal {
		terms = differences[:]
	}
	for k := range terms {
		terms[k] = values[end+k*inwards]
	}
	sum, weight := 0.0, 1
	for order := range terms {
		sum, weight = sum+float64(float64(weight)*terms[0]), weight*(distance+order)/(order+1)
		for k := range len(terms) - order - 1 {
			terms[k] -= terms[k+1]
		}
	}
	return sum
}
