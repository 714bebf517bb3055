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
		isEquator := !slices.Contains(c.ghosts.Odd[axis][side], fieldOf(axis))
		for place := outside.Start[axis]; place < outside.Start[axis]+outside.Size[axis]; place++ {
			var room [4]tap
			from := append(room[:0], tap{mirror - 2*place, 1})
			switch {
			case c.set.Open[axis][side]:
				from = continued(room[:0], last-place, isNormal)
			case isEquator && !isNormal:
				from[0].weight = -1
			case isNormal && !isEquator: // a flux that was given through a wall stays
				from = append(room[:0], tap{mirror - 2*place, -1}, tap{last - place, 2})
			}
			w.fillLayer(w.field(j), axis, place, from)
		}
	}
}

// tap is the weight of a value that lies some steps away.
type tap struct {
	steps  int
	weight float64
}

// continued returns Lagrange's weights for a line whose end lies some steps away. The normal
// field takes a cubic. The tangential one is a difference of the same potential, and so takes a parabola.
func continued(taps []tap, toEnd int, isNormal bool) []tap {
	points, distance := 3, max(toEnd, -toEnd)
	if isNormal {
		points++
	}
	for k := range points {
		above, below := 1, 1
		for other := range points {
			if other != k {
				above, below = above*(distance+other), below*(other-k)
			}
		}
		taps = append(taps, tap{toEnd + k*toEnd/distance, float64(above / below)})
	}
	return taps
}

// fillLayer gives the places at one index along an axis a sum of others on their line.
func (w *window) fillLayer(values []float64, axis, place int, from []tap) {
	step, count := w.step(axis), w.CellCount()
	for first := (place - w.Start[axis]) * step; first < count; first += step * w.Size[axis] {
		for i := first; i < first+step; i++ {
			sum := 0.0
			for _, t := range from {
				sum += float64(t.weight * values[i+t.steps*step])
			}
			values[i] = sum
		}
	}
}
