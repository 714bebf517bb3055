package casefile

import (
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
)

// theta is the axis that has the poles.
const theta = 1

// polarRow is a term's operator along θ for one cell: the smoothing if the term gives
// the component θ of B, and otherwise the derivative.
type polarRow struct {
	weights polarWeights
	area    float64 // kept, for it is dear to work out near a pole
}

// polarReach is that of a stencil, and of the sharpening of its farthest cell.
const polarReach = 8

// polarWeights are those of the cells around one, in rising order of θ.
type polarWeights [2*polarReach + 1]float64

// polarRows returns those that a pole changes, for a term of component i of the potential.
func (c *curlTerm) polarRows(i int) map[int]*polarRow {
	if g := c.metric.Mesh.Geometry; g != decomp.Spherical || i != g.Azimuth() {
		return nil
	}
	rows := map[int]*polarRow{}
	for cell := range c.metric.Mesh.Cells[theta] {
		stencil, isChanged := c.stencil(cell)
		row := polarRow{}
		// A cell and its mirror image are added first, here and in weigh, so that both hemispheres round alike.
		for by := range len(stencil)/2 + 1 {
			var parts [2]polarWeights
			for side, from := range slices.Compact([]int{-by, by}) {
				weight := stencil[len(stencil)/2+from]
				if weight == 0 {
					continue
				}
				sharpening := c.metric.Sharpening(theta, cell+from)
				for _, tap := range sharpening {
					parts[side][polarReach+tap.Cell-cell] += float64(weight * tap.Weight)
				}
				isChanged = isChanged || len(sharpening) > 1
			}
			for k := range row.weights {
				row.weights[k] += parts[0][k] + parts[1][k]
			}
		}
		if isChanged {
			row.area = c.metric.CurlArea(theta, cell, c.component)
			rows[cell] = &row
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

// area returns an axis's factor of the area by which the term is divided.
func (c *curlTerm) area(axis, cell int) float64 {
	if row, ok := c.polar[cell]; ok && axis == theta {
		return row.area
	}
	return c.metric.CurlArea(axis, cell, c.component)
}

// weigh sums the values that lie some steps along θ from a site.
func (r *polarRow) weigh(at func(by int) float64) float64 {
	term := func(by int) float64 {
		if weight := r.weights[polarReach+by]; weight != 0 {
			return float64(weight * at(by))
		}
		return 0
	}
	sum := term(0)
	for by := 1; by <= polarReach; by++ {
		sum += term(-by) + term(by)
	}
	return sum
}
