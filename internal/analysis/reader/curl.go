package reader

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/decomp/place"
)

// derivativePoints gives order 4. More would ring further from a shock or a thin sheet.
const derivativePoints = 5

// curlQuantities returns the size and the components of the curl of v or B.
func (s *Snapshot) curlQuantities(name, vector string) []quantity {
	curl := "∇×" + vector
	list := []quantity{{Name: name, Label: "|" + curl + "|", Vanishes: true, needs: Components(vector), vector: vector, curl: []int{0, 1, 2}}}
	for axis, label := range s.componentLabels("(" + curl + ")") {
		list = append(list, quantity{
			Name: Components(name)[axis], Label: label, Signed: true, Vanishes: true,
			needs: slices.Delete(Components(vector), axis, axis+1), vector: vector, curl: []int{axis},
		})
	}
	return list
}

func (s *Snapshot) curl(q quantity) (Values, error) {
	var terms []Values // two for each component
	for _, i := range q.curl {
		j, k := (i+1)%3, (i+2)%3
		for _, pair := range [][2]int{{j, k}, {k, j}} {
			axis := pair[0]
			if !s.Mesh.Active(axis) && s.RunMesh().Active(axis) {
				return nil, fmt.Errorf("computing %s needs derivatives along %s, and %s is a slice with one cell there",
					q.Name, place.Coordinate(s.Mesh.Geometry, axis), s.Path)
			}
			terms = append(terms, s.curlTerm(s.stored(Components(q.vector)[pair[1]]), axis, pair[1]))
		}
	}
	return func(box decomp.Block, dst []float64) error {
		d, err := ReadEach(terms, box)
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

// curlTerm returns ∂(h A)/(h ∂l), for the component A of a vector, its scale factor h, and the length l along an axis.
func (s *Snapshot) curlTerm(read Values, axis, component int) Values {
	slope := s.derivative(read, axis)
	bend := slices.Index(new(metric.Bends())[:], [2]int{component, axis})
	if s.Mesh.Geometry == decomp.Cartesian || bend < 0 && axis != 1 {
		return slope
	}
	return func(box decomp.Block, dst []float64) error {
		c, err := ReadEach([]Values{slope, read}, box)
		if err != nil {
			return err
		}
		var bends [2][]float64 // their factors along the first two axes; the third has none
		for along, m := 0, (metric.Metric{Mesh: s.Mesh}); along < len(bends); along++ {
			bends[along] = make([]float64, box.Size[along])
			for i := 0; i < len(bends[along]) && bend >= 0; i++ {
				bends[along][i] = m.Cell(along, box.Start[along]+i).Bend[bend]
			}
		}
		for i, cell := range Cells(box) {
			if dst[i] = c[0][i]; axis == 1 { // an angle
				dst[i] /= s.Mesh.Center(0, cell[0])
			}
			dst[i] += bends[0][cell[0]-box.Start[0]] * bends[1][cell[1]-box.Start[1]] * c[1][i]
		}
		return nil
	}
}

// derivative takes central differences in a coordinate, which lean inwards at a side that is not periodic.
func (s *Snapshot) derivative(read Values, axis int) Values {
	return read.wrapped(s.Mesh.Cells).filtered(axis, func(cell int) (int, []float64) {
		first, count := s.around(axis, cell, derivativePoints)
		return first, derivativeWeights(Centers(s.Mesh, axis, first, count), cell-first)
	}, weighDifferences)
}

// derivativeWeights give the slope, at one of some nodes, of the polynomial through them all.
func derivativeWeights(nodes []float64, at int) []float64 {
	weights := make([]float64, len(nodes))
	for i := range weights {
		if i == at {
			continue
		}
		weights[i] = 1 / (nodes[i] - nodes[at])
		for j, node := range nodes {
			if j != i && j != at {
				weights[i] *= (nodes[at] - node) / (nodes[i] - node)
			}
		}
		weights[at] -= weights[i]
	}
	return weights
}
