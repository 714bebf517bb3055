package decomp

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// Stretch places the cells along one axis unevenly. Its zero value is an even
// spacing. It cannot be changed, and equal stretches compare equal.
type Stretch struct {
	// points holds the bits of the faces and centres in turn, with stretchMargin more at each end.
	points string
	// level says how many times those half cells are halved.
	level int
	// isMirrored says that the points are exactly symmetric about the middle. Ghost cells and finer levels then are too.
	isMirrored bool
	middle     float64
}

const (
	// stretchMargin is the number of half cells that are extrapolated past each end.
	stretchMargin = 24
	// MostGrowth is the largest ratio of neighbouring cells that the scheme bears.
	MostGrowth = 1.25
)

// Stretched returns the mesh with the cells along an axis placed by a smooth rising
// function of s in [0, 1], which is scaled to span the axis.
func (m Mesh) Stretched(axis int, position func(s float64) float64) (Mesh, error) {
	points := make([]float64, 2*m.Cells[axis]+1)
	first, last := position(0), position(1)
	if !(last > first) || math.IsInf(last-first, 0) {
		return m, fmt.Errorf("the map goes from %g at s = 0 to %g at s = 1: it must be finite and rise", first, last)
	}
	for i := range points {
		share := (position(float64(i)/float64(len(points)-1)) - first) / (last - first)
		points[i] = m.Lower[axis] + float64(share*(m.Upper[axis]-m.Lower[axis]))
	}
	points[len(points)-1] = m.Upper[axis]
	mirror(points)
	stretched, err := m.WithPoints(axis, points)
	if err == nil {
		err = stretched.checkGrowth(axis)
	}
	if err != nil {
		return m, err
	}
	return stretched, nil
}

// WithPoints returns the mesh with the given faces and centres along an axis, in
// turn from the first face to the last. They need only rise, as in a file of data.
func (m Mesh) WithPoints(axis int, points []float64) (Mesh, error) {
	if !m.Active(axis) {
		return m, fmt.Errorf("%s has one cell, so it cannot be stretched", AxisName(axis))
	}
	if len(points) != 2*m.Cells[axis]+1 {
		return m, fmt.Errorf("%d faces and centres do not fit %d cells along %s", len(points), m.Cells[axis], AxisName(axis))
	}
	if err := checkPoints(axis, points); err != nil {
		return m, err
	}
	m.Lower[axis], m.Upper[axis] = points[0], points[len(points)-1]
	all := slices.Clone(points)
	for range 2 {
		all = extrapolated(all)
		slices.Reverse(all)
	}
	bits := make([]byte, 0, 8*len(all))
	for _, x := range all {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(x))
	}
	m.Stretch[axis] = newStretch(string(bits), 0)
	return m, nil
}

// place names one of the faces and centres along an axis.
func place(axis, half, cells int, position float64) string {
	return fmt.Sprintf("s = %.4g (%s = %.6g)", float64(half)/float64(2*cells), AxisName(axis), position)
}

func checkPoints(axis int, points []float64) error {
	for i := 1; i < len(points); i++ {
		if !(points[i] > points[i-1]) || math.IsInf(points[i], 0) {
			return fmt.Errorf("the map does not rise after %s", place(axis, i-1, len(points)/2, points[i-1]))
		}
	}
	return nil
}

// checkGrowth holds centres to the limit too: a kink between faces would show only there.
func (m Mesh) checkGrowth(axis int) error {
	s, cells := m.Stretch[axis], m.Cells[axis]
	for i := 2; s.IsSet() && i+2 <= 2*cells; i++ {
		below, above := s.at(i)-s.at(i-2), s.at(i+2)-s.at(i)
		if growth := max(above/below, below/above); growth > MostGrowth {
			return fmt.Errorf("neighbouring cells differ in size by a factor of %.3g at %s, and the limit is %g: use more cells or a gentler map",
				growth, place(axis, i, cells, s.at(i)), MostGrowth)
		}
	}
	return nil
}

// extrapolated continues the points past the last. The ratio of successive gaps
// follows a cubic, which is exact for a logarithmic axis, within the limit of growth.
func extrapolated(points []float64) []float64 {
	n := len(points)
	gap := func(back int) float64 { return points[n-1-back] - points[n-2-back] }
	var differences [4]float64 // of the ratio, backwards from the end
	known := min(len(differences), n-2)
	for back := range known {
		differences[back] = gap(back) / gap(back+1)
	}
	for order := 1; order < known; order++ {
		for k := known - 1; k >= order; k-- {
			differences[k] = differences[k-1] - differences[k]
		}
	}
	most, next := math.Sqrt(MostGrowth), gap(0)
	for range stretchMargin {
		for k := len(differences) - 2; k >= 0; k-- {
			differences[k] += differences[k+1]
		}
		next = float64(next * min(max(differences[0], 1/most), most))
		points = append(points, points[len(points)-1]+next)
	}
	return points
}

// at returns the position of a half cell, counted from the first face. Past the
// margin the spacing stays as it is there.
func (s Stretch) at(half int) float64 {
	image := s.halves()<<s.level - half
	switch {
	case !s.isMirrored || half == 0 || image == 0:
		return s.interpolated(half)
	case half < image:
		return beside(s.middle, s.middle-s.interpolated(image))
	}
	return beside(s.middle, s.interpolated(half)-s.middle)
}

// halves returns the number of half cells of the base.
func (s Stretch) halves() int { return len(s.points)/8 - 1 - 2*stretchMargin }

func (s Stretch) interpolated(half int) float64 {
	if s.level == 0 {
		return s.given(half)
	}
	below, parts := half>>s.level, 1<<s.level
	if half == below<<s.level {
		return s.given(below)
	}
	// Bessel's formula through eight points, which takes a place and its mirror image alike.
	var values [8]float64
	for i := range values {
		values[i] = s.given(below - 3 + i)
	}
	offset := float64(half-below<<s.level)/float64(parts) - 0.5
	sum, weight := 0.0, 1.0
	for order := 0; order < len(values); order += 2 {
		middle := len(values)/2 - order/2
		sum += float64(weight * ((values[middle-1]+values[middle])/2 + float64(offset*(values[middle]-values[middle-1]))/float64(order+1)))
		for i := range len(values) - order - 2 {
			values[i] = (values[i] + values[i+2]) - 2*values[i+1]
		}
		weight *= (float64(offset*offset) - float64((order+1)*(order+1))/4) / float64((order+1)*(order+2))
	}
	return sum
}

// given is interpolated for the base.
func (s Stretch) given(half int) float64 {
	i, last := half+stretchMargin, len(s.points)/8-1
	switch {
	case i < 0:
		return s.point(0) + float64(float64(i)*(s.point(1)-s.point(0)))
	case i > last:
		return s.point(last) + float64(float64(i-last)*(s.point(last)-s.point(last-1)))
	}
	return s.point(i)
}

func (s Stretch) point(i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64([]byte(s.points[8*i : 8*i+8])))
}

// IsSet reports whether the cells are unevenly spaced.
func (s Stretch) IsSet() bool { return s.points != "" }

func (s Stretch) String() string {
	if !s.IsSet() {
		return "even"
	}
	return "stretched"
}

// MarshalBinary lets a mesh travel between ranks. It is not a file format.
func (s Stretch) MarshalBinary() ([]byte, error) {
	return append([]byte{byte(s.level)}, s.points...), nil
}

// UnmarshalBinary takes what MarshalBinary gave.
func (s *Stretch) UnmarshalBinary(data []byte) error {
	if len(data) > 0 {
		*s = newStretch(string(data[1:]), int(data[0]))
	}
	return nil
}
