package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

func atMost(what string, value, limit float64) row {
	return row{what: what, ours: fmt.Sprintf("%.3e", value), required: fmt.Sprintf("at most %.3g", limit), pass: value <= limit}
}

func percentAtMost(what string, share, percent float64) row {
	return row{what: what, ours: fmt.Sprintf("%.3g%%", 100*share), required: fmt.Sprintf("at most %g%%", percent), pass: 100*share <= percent}
}

// spread is the largest value less the least. Like the other measures, it is NaN if any value is.
func spread(values []float64) float64 { return slices.Max(values) - slices.Min(values) }

// departure is the largest relative difference from a level.
func departure(values []float64, level float64) float64 {
	return max(slices.Max(values)/level-1, 1-slices.Min(values)/level)
}

// relativeDistance is Σ|difference| / Σ|reference|.
func relativeDistance(values, reference []float64) float64 {
	return floats.Distance(values, reference, 1) / floats.Norm(reference, 1)
}

func transposed(values []float64, width int) []float64 {
	result, height := make([]float64, len(values)), len(values)/width
	for i, v := range values {
		result[i%width*height+i/width] = v
	}
	return result
}

// speckle is the share of the cells of a square mesh at which a positive field goes
// up, down and up again, or the reverse, by over 10% each time along x or y.
func speckle(values []float64, width int) float64 {
	const step = 0.1
	logs, count := mapped(values, math.Log), 0.0
	if floats.HasNaN(logs) {
		return math.NaN()
	}
	for line := range slices.Chunk(append(transposed(logs, width), logs...), width) {
		for i := range width - 3 {
			a, b, c := line[i+1]-line[i], line[i+1]-line[i+2], line[i+3]-line[i+2]
			if min(a, b, c) > step || max(a, b, c) < -step {
				count++
			}
		}
	}
	return count / float64(len(values))
}

// partMeans averages a 2D field over parts × parts equal blocks, by their index along x and y.
func partMeans(values []float64, cells [3]int, parts int) map[[2]int]float64 {
	width, height := cells[0]/parts, cells[1]/parts
	means := map[[2]int]float64{}
	for i, v := range values {
		means[[2]int{i % cells[0] / width, i / cells[0] / height}] += v / float64(width*height)
	}
	return means
}
