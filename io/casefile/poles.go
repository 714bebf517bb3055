package casefile

import (
	"cmp"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/solver"
)

// theta is the axis that has the poles.
const theta = 1

// polarRow is a term's operator along θ for one cell: the smoothing if the term gives
// the component θ of B, and otherwise the derivative.
type polarRow struct {
	taps []metric.Tap
	area float64 // kept, for it is dear to work out near a pole
}

// polarRows returns those that a pole changes, for a term of component i of the potential.
func (c *curlTerm) polarRows(i int) map[int]polarRow {
	if g := c.metric.Mesh.Geometry; g != decomp.Spherical || i != g.Azimuth() {
		return nil
	}
	rows := map[int]polarRow{}
	for cell := range c.metric.Mesh.Cells[theta] {
		stencil, isChanged := c.stencil(cell)
		var taps []metric.Tap
		for k, weight := range stencil {
			from := cell + k - len(stencil)/2
			if weight == 0 {
				continue
			}
			sharpening := c.metric.Sharpening(theta, from)
			for _, tap := range sharpening {
				taps = append(taps, metric.Tap{Cell: tap.Cell, Weight: float64(weight * tap.Weight)})
			}
			isChanged = isChanged || len(sharpening) > 1
		}
		if isChanged {
			rows[cell] = polarRow{merged(taps), c.metric.CurlArea(theta, cell, c.component)}
		}
	}
	return rows
}

// stencil returns the scheme's own weights for a cell in θ.
func (c *curlTerm) stencil(cell int) (s metric.Stencil, isPolar bool) {
	const middle = len(s) / 2
	switch operators := c.metric.Polar(theta, cell).Operators; {
	case operators != nil && c.component == theta:
		return operators.Smooth, true
	case operators != nil:
		return operators.Slope, true
	case c.component == theta:
		for r, weight := range c.potential.smoothing {
			s[middle-r], s[middle+r] = weight, weight
		}
	default:
		for r, weight := range c.potential.weights {
			s[middle-1-r], s[middle+1+r] = -weight, weight
		}
	}
	return s, false
}

// merged leaves one tap for each cell.
func merged(taps []metric.Tap) (sums []metric.Tap) {
	slices.SortStableFunc(taps, func(a, b metric.Tap) int { return cmp.Compare(a.Cell, b.Cell) })
	for _, tap := range taps {
		if last := len(sums) - 1; last >= 0 && sums[last].Cell == tap.Cell {
			sums[last].Weight += tap.Weight
		} else {
			sums = append(sums, tap)
		}
	}
	return sums
}

// area returns an axis's factor of the area by which the term is divided.
func (c *curlTerm) area(axis, cell int) float64 {
	if row, ok := c.polar[cell]; ok && axis == theta {
		return row.area
	}
	return c.metric.CurlArea(axis, cell, c.component)
}

// weigh sums the values that lie some steps along θ from a site.
func (r polarRow) weigh(site solver.Site, at func(by int) float64) (sum float64) {
	for _, tap := range r.taps {
		sum += float64(tap.Weight * at(tap.Cell-site.Cell[theta]))
	}
	return sum
}
