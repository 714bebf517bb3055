package ct5flux

import "rmhd/decomp/metric"

// PolarAcross is CurvedAcross along θ, for a row whose operators a pole has changed.
//
//kernel:rows
func PolarAcross(o metric.Operators, cells [len(Line{})]*Partial, result *Partial) {
	var e, b [3]Line
	var flux Line
	for i, cell := range cells {
		for k := range 3 {
			e[k][i], b[k][i] = cell.E[k], cell.B[k]
		}
		flux[i] = cell.Flux[1]
	}
	p := Partial{Field: cells[Reach].Field}
	p.E[2], p.B[1] = e[2].weigh(o.Smooth, 0), b[1].weigh(o.AdjointSmooth, 0)
	p.E[1], p.B[2] = o.Volume*p.E[1], o.Volume*p.B[2]
	// Taken from the middle cell, the slope of a constant is zero without rounding.
	p.CurlE[0], p.CurlE[2] = e[2].weigh(o.Slope, 0), -e[0].weigh(o.AdjointSlope, e[0][Reach])
	p.CurlB[0], p.CurlB[2] = b[2].weigh(o.Slope, 0), -b[0].weigh(o.AdjointSlope, b[0][Reach])
	p.DivE = flux.weigh(o.Slope, 0)
	storePartial(2, 1, p, result)
	result.Flux[0] = p.Flux[0]
}

// weigh sums the points, less a base, with the given weights.
func (a Line) weigh(weights metric.Stencil, base float64) float64 {
	sum := weights[Reach] * (a[Reach] - base)
	for r := 1; r <= Reach; r++ {
		sum += float64(weights[Reach+r]*(a[Reach+r]-base)) + float64(weights[Reach-r]*(a[Reach-r]-base))
	}
	return sum
}
