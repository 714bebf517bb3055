package projection

import (
	"math"

	"rmhd/halo"
)

// The weights of the filter, by distance, and how far it reaches.
const (
	middle, near, far = 906.0 / 720, -104.0 / 720, 11.0 / 720
	reach             = 2
)

func filterGain(phase float64) float64 {
	return middle + 2*near*math.Cos(phase) + 2*far*math.Cos(2*phase)
}

// filter is the factor of J that takes cells to cells, for a tangential
// component. Unlike J it damps no wave, so it can be undone.
type filter struct {
	cells      int
	sides      [2]Side
	boundaries [2]halo.Boundary
	padded     []float64
	ghosts     [2 * reach][]tap
}

func newFilter(cells int, sides [2]Side) *filter {
	kinds := [...]halo.Boundary{Periodic: halo.Periodic, Wall: halo.Reflect, Equator: halo.Reflect, Open: halo.Outflow}
	f := &filter{cells: cells, sides: sides, boundaries: [2]halo.Boundary{kinds[sides[0]], kinds[sides[1]]}, padded: make([]float64, cells+2*reach)}
	for k, ghost := range f.ghostCells() {
		cell, sign := f.source(ghost)
		f.ghosts[k] = []tap{{cell, sign}}
	}
	return f
}

func (f *filter) ghostCells() [2 * reach]int { return [...]int{-2, -1, f.cells, f.cells + 1} }

// source returns the cell that index i shows, and with which sign.
func (f *filter) source(i int) (cell int, sign float64) {
	cell, mirrored := halo.Trace(f.boundaries, f.cells, i)
	if (mirrored[0] && f.sides[0] == Equator) != (mirrored[1] && f.sides[1] == Equator) {
		return cell, -1
	}
	return cell, 1
}

func (f *filter) apply(line []float64) {
	copy(f.padded[reach:], line[:f.cells])
	for k, ghost := range f.ghostCells() {
		f.padded[reach+ghost] = 0
		for _, t := range f.ghosts[k] {
			f.padded[reach+ghost] += t.weight * line[t.cell]
		}
	}
	for i := range f.cells {
		v := f.padded[i : i+2*reach+1]
		line[i] = middle*v[2] + (near*(v[1]+v[3]) + far*(v[0]+v[4]))
	}
}

// bandLU holds the factors of a band matrix: entry (i, j) is at [i][reach+j-i].
type bandLU [][2*reach + 1]float64

// factorise needs sides that are not periodic. The diagonal dominates, so there is no pivoting.
func (f *filter) factorise() bandLU {
	m := make(bandLU, f.cells)
	for i := range m {
		for k, weight := range [...]float64{far, near, middle, near, far} {
			j, sign := f.source(i + k - reach)
			m[i][reach+j-i] += sign * weight
		}
		for j := max(0, i-reach); j < i; j++ {
			m[i][reach+j-i] /= m[j][reach]
			for k := 1; k <= reach; k++ {
				m[i][reach+j-i+k] -= m[i][reach+j-i] * m[j][reach+k]
			}
		}
	}
	return m
}

func (m bandLU) solve(line []float64) {
	for i := range m {
		for j := max(0, i-reach); j < i; j++ {
			line[i] -= m[i][reach+j-i] * line[j]
		}
	}
	for i := len(m) - 1; i >= 0; i-- {
		for j := min(len(m)-1, i+reach); j > i; j-- {
			line[i] -= m[i][reach+j-i] * line[j]
		}
		line[i] /= m[i][reach]
	}
}
