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

// fluxLines returns contours of the flux function. That is found on a rectangle
// of even cells, through whose faces pass the fluxes of the true ones.
func (h *heldVectors) fluxLines() (lines [][]vg.Point) {
	const fewestPairs, mostPairs = 6, 20
	g, size := &h.X, h.size
	if g.Polar {
		size.X = max(size.X, size.Y)
		size.Y = size.X
	}
	f := newPageField(size, func(p vg.Point) (float64, float64) { return h.fluxDensity(p, size) })
	if !(f.typical > 0) {
		return nil
	}
	flux := f.fluxFunction()
	// An even count keeps levels off the middle, where a symmetric field has its separatrices.
	count := 2 * min(max(int((floats.Max(flux.values)-floats.Min(flux.values))/(2*f.typical*lineSpacing)), fewestPairs), mostPairs)
	hasField := func(p vg.Point) bool {
		_, strength := f.direction(p)
		return strength > endStrength*f.typical
	}
	w := g.half()
	for _, level := range h.levels(flux, count) {
		for _, line := range flux.contours(level, hasField) {
			for i, p := range line {
				x, y := g.inPlane(g.coordinate(0, float64(p.X/size.X)), g.coordinate(1, float64(p.Y/size.Y)))
				line[i] = w.onPage(x, y, h.size)
			}
			lines = append(lines, line)
		}
	}
	return lines
}

// fluxDensity returns the flux per length of a rectangle of that size, on which the cells are even.
func (h *heldVectors) fluxDensity(p, size vg.Point) (x, y float64) {
	g := &h.X
	across, up := float64(p.X/size.X), float64(p.Y/size.Y)
	length := func(axis int, share float64, side vg.Length) float64 {
		return g.coordinate(axis, share+0.5/float64(side)) - g.coordinate(axis, share-0.5/float64(side))
	}
	a, b := g.coordinate(0, across), g.coordinate(1, up)
	width, height, depth := length(0, across, size.X), length(1, up, size.Y), 1.0
	if g.Polar {
		height *= a
	}
	if h.Axisymmetric {
		depth, _ = g.inPlane(a, b)
	}
	x, y = h.at(across, up)
	return x * height * depth, y * width * depth
}

// levels have the same flux between any two. About an axis that would leave a jet
// without lines, so there they are even in the root of the flux, as a uniform field's are in r.
func (h *heldVectors) levels(flux lattice, count int) (levels []float64) {
	low, high := floats.Min(flux.values), floats.Max(flux.values)
	onAxis, hasAxis := h.fluxOnAxis(flux, high-low)
	if !hasAxis {
		for i := range count {
			levels = append(levels, low+(high-low)*(float64(i)+0.5)/float64(count))
		}
		return levels
	}
	below, above := math.Sqrt(max(onAxis-low, 0)), math.Sqrt(max(high-onAxis, 0))
	step := (below + above) / float64(count)
	for root := step / 2; root < max(below, above)-step/4; root += step {
		levels = append(levels, onAxis+root*root, onAxis-root*root)
	}
	return levels
}

// fluxOnAxis returns the flux function on the axis, if the grid reaches that and has one value there.
func (h *heldVectors) fluxOnAxis(flux lattice, spread float64) (value float64, exists bool) {
	g, rows := &h.X, flux.nodes[1]
	if !h.Axisymmetric {
		return 0, false
	}
	if !g.Polar {
		return flux.values[rows/2*flux.nodes[0]], g.Lower[0] == 0
	}
	north, south := flux.values[0], flux.values[(rows-1)*flux.nodes[0]]
	isMonopole := snapToZero(math.Pi-g.Upper[1], 1) == 0 && math.Abs(north-south) > spread/100
	return north, g.Lower[1] == 0 && !isMonopole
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
