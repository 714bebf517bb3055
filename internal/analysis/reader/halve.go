package reader

import (
	"math"
	"slices"

	"rmhd/decomp"
)

// halvingPoints gives order 5, that of the scheme.
const halvingPoints = 5

// halving gives the value in one half of a cell, from a stencil in which the cell has the place own.
type halving func(stencil *[halvingPoints]float64, own int, weights []float64) float64

// halvingRule returns the one that suits a stored field.
func halvingRule(name string) halving {
	above := func(floor float64) halving {
		return func(stencil *[halvingPoints]float64, own int, weights []float64) float64 {
			return max(limitedHalf(stencil, own, weights), (stencil[own]+floor)/2)
		}
	}
	switch name {
	case "rho", "p", "pmag":
		return above(0)
	case "lorentz":
		return above(1)
	case "divb", "entropy_production", "limited": // they tell what the scheme did in that very cell
		return func(stencil *[halvingPoints]float64, own int, _ []float64) float64 { return stencil[own] }
	}
	return limitedHalf
}

// limitedHalf interpolates, but moves by at most half the lesser step to a neighbour, so that a jump does not ring.
// Half the least curvature is added to that bound, so that a smooth extremum keeps its order.
func limitedHalf(stencil *[halvingPoints]float64, own int, weights []float64) float64 {
	var change, towards float64
	for k, weight := range weights {
		change, towards = change+weight*(stencil[k]-stencil[own]), towards+weight*float64(k-own)
	}
	bend := func(k int) float64 { return stencil[k-1] - 2*stencil[k] + stencil[k+1] }
	middle, room := min(max(own, 1), halvingPoints-2), math.Abs(minmod(bend(1), minmod(bend(2), bend(3))))/2
	step := 2 * towards * minmod(stencil[middle]-stencil[middle-1], stencil[middle+1]-stencil[middle])
	if change = min(max(change, min(step, 0)-room), max(step, 0)+room); math.IsNaN(change) {
		return stencil[own]
	}
	return stencil[own] + change
}

func minmod(a, b float64) float64 { return max(min(a, b), min(max(a, b), 0)) }

// halved turns the values of a box of the snapshot's cells into those of a box of the next level, one axis after another.
func (s *Snapshot) halved(values []float64, from, to decomp.Block, rule halving) []float64 {
	var weights [2 * halvingPoints][]float64
	for half := range weights {
		weights[half] = lagrangeWeights([]float64{0, 1, 2, 3, 4}, float64(half)/2-0.25)
	}
	for axis := 2; axis >= 0; axis-- {
		if !s.Mesh.Active(axis) {
			continue
		}
		next := from
		next.Start[axis], next.Size[axis] = to.Start[axis], to.Size[axis]
		stride := [3]int{1, from.Size[0], from.Size[0] * from.Size[1]}[axis]
		result := make([]float64, 0, next.CellCount())
		var stencil [halvingPoints]float64
		for line := range slices.Chunk(values, stride*from.Size[axis]) {
			for i := to.Start[axis]; i < to.Start[axis]+to.Size[axis]; i++ {
				first, _ := s.around(axis, i/2, halvingPoints)
				for at := range stride {
					for k := range stencil {
						stencil[k] = line[(first-from.Start[axis]+k)*stride+at]
					}
					result = append(result, rule(&stencil, i/2-first, weights[i-2*first]))
				}
			}
		}
		values, from = result, next
	}
	return values
}
