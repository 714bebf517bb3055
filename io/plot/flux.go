package plot

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
)

// lattice has values at nodes that span a data area, x fastest.
type lattice struct {
	nodes  [2]int
	pitch  [2]float64
	values []float64
}

func (l lattice) point(node int) vg.Point {
	return vg.Point{X: vg.Length(float64(node%l.nodes[0]) * l.pitch[0]), Y: vg.Length(float64(node/l.nodes[0]) * l.pitch[1])}
}

// fluxLines returns contours of the flux function, with the same flux between any two.
func (f *pageField) fluxLines() (lines [][]vg.Point) {
	const fewestPairs, mostPairs = 6, 20
	flux := f.fluxFunction()
	low, high := floats.Min(flux.values), floats.Max(flux.values)
	// An even count keeps levels off the middle, where a symmetric field has its separatrices.
	count := 2 * min(max(int((high-low)/(2*f.typical*lineSpacing)), fewestPairs), mostPairs)
	hasField := func(p vg.Point) bool {
		_, strength := f.direction(p)
		return strength > f.threshold(endStrength)
	}
	for i := range count {
		lines = append(lines, flux.contours(low+(high-low)*(float64(i)+0.5)/float64(count), hasField)...)
	}
	return lines
}

// fluxFunction returns the ψ whose (∂ψ/∂y, -∂ψ/∂x) is nearest to the field in
// the least squares. Integrating along rows instead would draw out each error
// in the divergence into a streak.
func (f *pageField) fluxFunction() lattice {
	const multiple = 32 // of nodes, for a quick transform
	var l lattice
	for axis, side := range []float64{float64(f.size.X), float64(f.size.Y)} {
		l.nodes[axis] = multiple * int(math.Ceil(side/multiple))
		l.pitch[axis] = side / float64(l.nodes[axis]-1)
	}
	l.values = make([]float64, l.nodes[0]*l.nodes[1])
	for node := range l.values {
		for axis, index := range [2]int{node % l.nodes[0], node / l.nodes[0]} {
			if index == l.nodes[axis]-1 {
				continue
			}
			next := node + [2]int{1, l.nodes[0]}[axis]
			unit, strength := f.direction(l.point(node).Add(l.point(next)).Scale(0.5))
			source := strength * float64([2]vg.Length{-unit.Y, unit.X}[axis]) / l.pitch[axis]
			l.values[node] += source
			l.values[next] -= source
		}
	}
	l.solvePoisson()
	return l
}

// solvePoisson replaces the values by the function whose Laplacian they are,
// with nothing crossing the edges. Cosines make that operator diagonal.
func (l lattice) solvePoisson() {
	l.transform((*fourier.QuarterWaveFFT).CosSequence)
	for node := 1; node < len(l.values); node++ {
		eigenvalue := 0.0
		for axis, mode := range [2]int{node % l.nodes[0], node / l.nodes[0]} {
			root := 2 * math.Sin(math.Pi*float64(mode)/float64(2*l.nodes[axis])) / l.pitch[axis]
			eigenvalue -= root * root
		}
		l.values[node] /= eigenvalue * 16 * float64(len(l.values)) // there and back, each axis gains 4 times its nodes
	}
	l.values[0] = 0
	l.transform((*fourier.QuarterWaveFFT).CosCoefficients)
}

func (l lattice) transform(apply func(t *fourier.QuarterWaveFFT, dst, src []float64) []float64) {
	strides := [2]int{1, l.nodes[0]}
	for axis, n := range l.nodes {
		t, line := fourier.NewQuarterWaveFFT(n), make([]float64, n)
		for other := range l.nodes[1-axis] {
			values := l.values[other*strides[1-axis]:]
			for i := range line {
				line[i] = values[i*strides[axis]]
			}
			for i, v := range apply(t, line, line) {
				values[i*strides[axis]] = v
			}
		}
	}
}

// contours follows a level through the squares whose first node is kept, with higher values on the left.
func (l lattice) contours(level float64, keep func(vg.Point) bool) (lines [][]vg.Point) {
	type edge [2]int // from a node above the level to one that is not
	next, entered := map[edge]edge{}, map[edge]bool{}
	for node := range len(l.values) - l.nodes[0] - 1 {
		corners := [4]int{node, node + 1, node + 1 + l.nodes[0], node + l.nodes[0]} // anticlockwise
		above := func(k int) bool { return l.values[corners[k%4]] > level }
		for k := range 4 {
			if !above(k) || above(k+1) || (node+1)%l.nodes[0] == 0 || !keep(l.point(node)) {
				continue
			}
			last := k + 1
			for !above(last + 1) {
				last++
			}
			out := edge{corners[(last+1)%4], corners[last%4]}
			next[edge{corners[k], corners[(k+1)%4]}], entered[out] = out, true
		}
	}
	starts := slices.SortedFunc(maps.Keys(next), func(a, b edge) int { return slices.Compare(a[:], b[:]) })
	// Open lines come first, each from its beginning; what is left is closed.
	for _, e := range append(slices.DeleteFunc(slices.Clone(starts), func(e edge) bool { return entered[e] }), starts...) {
		var line []vg.Point
		for more := true; more; {
			share := (l.values[e[0]] - level) / (l.values[e[0]] - l.values[e[1]])
			line = append(line, l.point(e[0]).Add(l.point(e[1]).Sub(l.point(e[0])).Scale(vg.Length(share))))
			from := e
			e, more = next[from]
			delete(next, from)
		}
		if len(line) > lineSpacing {
			lines = append(lines, line)
		}
	}
	return lines
}
