package sides

import "math"

// reach is the depth of the ghost layers of a scheme that takes given edges and faces, and edgeReach that of its edges.
const reach, edgeReach = 5, 2

// line has a value for each layer of a column that the side's planes draw on, from the outermost on.
type line [reach + 3]float64

// extrapolate continues some value of a column's ghost cells, from the outermost on, over the first three cells of
// the mesh. It is of fifth order. If it is wary, it repeats the last unless they are smooth.
func extrapolate(ghosts [reach]float64, isWary bool) (values line) {
	copy(values[:], ghosts[:])
	d, variation := ghosts, 0.0 // d ends as the differences at the last ghost cell, the highest first
	for order := 1; order < reach; order++ {
		for i := range reach - order {
			if d[i] = d[i+1] - d[i]; order == 1 {
				variation += math.Abs(d[i])
			}
		}
	}
	const smooth = 0.1
	if isWary && math.Abs(d[0]) > smooth*variation {
		clear(d[:reach-1])
	}
	for layer := reach; layer < len(values); layer++ {
		for i := 1; i < reach; i++ {
			d[i] += d[i-1]
		}
		values[layer] = d[reach-1]
	}
	return values
}

// onPlane is I, to one of the planes -2 to 0. A constant stays as it is.
func (s *Sides) onPlane(values *line, plane int) float64 {
	six, sum := (*[6]float64)(values[plane+2:]), 0.0
	for k, weight := range &s.interpolation {
		sum += weight * (six[k] - six[2])
	}
	return six[2] + sum
}

// onSide takes some value of a column's ghost cells to the side.
func (s *Sides) onSide(ghosts [reach]float64) float64 {
	values := extrapolate(ghosts, true)
	return s.onPlane(&values, 0)
}
