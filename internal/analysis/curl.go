package analysis

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
)

// derivativePoints gives order 4. More would ring further from a shock or a thin sheet.
const derivativePoints = 5

// curlQuantities returns the size and the components of the curl of v or B.
func curlQuantities(name, vector string) []quantity {
	curl := "∇×" + vector
	list := []quantity{{name: name, label: "|" + curl + "|", vanishes: true, needs: components(vector), vector: vector, curl: []int{0, 1, 2}}}
	for axis, subscript := range []string{"₁", "₂", "₃"} {
		list = append(list, quantity{
			name: components(name)[axis], label: "(" + curl + ")" + subscript, signed: true, vanishes: true,
			needs: slices.Delete(components(vector), axis, axis+1), vector: vector, curl: []int{axis},
		})
	}
	return list
}

func (s *Snapshot) curl(q quantity) (reader, error) {
	var terms []reader // two for each component
	for _, i := range q.curl {
		j, k := (i+1)%3, (i+2)%3
		for _, pair := range [][2]int{{j, k}, {k, j}} {
			axis := pair[0]
			if !s.Mesh.Active(axis) && s.runMesh().Active(axis) {
				return nil, fmt.Errorf("computing %s needs derivatives along %s, and %s is a slice with one cell there", q.name, decomp.AxisName(axis), s.Path)
			}
			terms = append(terms, s.derivative(s.stored(components(q.vector)[pair[1]]), axis))
		}
	}
	return func(box decomp.Block, dst []float64) error {
		d, err := readEach(terms, box)
		if err != nil {
			return err
		}
		for i := range dst {
			if dst[i] = d[0][i] - d[1][i]; len(q.curl) > 1 {
				dst[i] = math.Hypot(dst[i], math.Hypot(d[2][i]-d[3][i], d[4][i]-d[5][i]))
			}
		}
		return nil
	}, nil
}

// derivative takes central differences, which lean inwards at a side that is not periodic.
func (s *Snapshot) derivative(read reader, axis int) reader {
	cells, points := s.Mesh.Cells[axis], derivativePoints
	periodic := s.Periodic[axis] && s.Mesh.Active(axis)
	if !periodic {
		points = min(points, cells)
	}
	weights := make([][]float64, points)
	for at := range weights {
		weights[at] = derivativeWeights(points, at, s.Mesh.Spacing(axis))
	}
	return read.wrappedAlong(axis, cells).filtered(axis, func(cell int) (int, []float64) {
		first := cell - points/2
		if !periodic {
			first = min(max(first, 0), cells-points)
		}
		return first, weights[cell-first]
	}, weighDifferences)
}

// derivativeWeights give the slope, at one of some evenly spaced points, of the polynomial through them all.
func derivativeWeights(points, at int, spacing float64) []float64 {
	weights := make([]float64, points)
	for i := range weights {
		if i == at {
			continue
		}
		weights[i] = 1 / (float64(i-at) * spacing)
		for j := range points {
			if j != i && j != at {
				weights[i] *= float64(at-j) / float64(i-j)
			}
		}
		weights[at] -= weights[i]
	}
	return weights
}
