package plot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// raster is a grid averaged over the area of each pixel, rows from the bottom up.
type raster struct {
	width, height int
	values        []float64
	// covered marks the pixels that some cell touches. The others are NaN, and are left blank.
	covered []bool
	// cells covers the values before averaging.
	cells span
}

// painter adds the rows of a grid to a raster.
type painter struct {
	raster
	weights []float64
	// shown is the part of the plane that the raster covers.
	shown window
}

// resample leaves cells of -Inf out of a pixel's mean, unless it has no others:
// a thin shock must not vanish beside the logarithm of zero.
func (g Grid) resample(width, height int) (raster, error) {
	if g.Mirror {
		width = (width + 1) / 2
	}
	count := width * height
	p := painter{raster{width, height, make([]float64, count), make([]bool, count), emptySpan()}, make([]float64, count), g.half()}
	if err := p.paint(&g); err != nil {
		return raster{}, err
	}
	for i, weight := range p.weights {
		if p.values[i] /= weight; weight == 0 && p.covered[i] {
			p.values[i] = math.Inf(-1)
		}
	}
	if g.Mirror {
		p.width, p.values, p.covered = 2*width, mirroredRows(p.values, width), mirroredRows(p.covered, width)
	}
	return p.raster, nil
}

func (p *painter) paint(g *Grid) error {
	if g.Parts != nil {
		for part := range g.Parts {
			if err := part.validate(); err != nil {
				return err
			}
			if err := p.paint(new(part.drawn(g))); err != nil {
				return err
			}
		}
		return nil
	}
	adder, row := p.rectangles, make([]float64, g.Cells[0])
	if g.Polar {
		adder = p.arcs
	}
	add := adder(g)
	for j := range g.Cells[1] {
		if err := g.read(j, row); err != nil {
			return err
		}
		p.cells.include(row...)
		add(j, row)
	}
	return nil
}

// mirroredRows puts the reverse of each row before it.
func mirroredRows[T any](values []T, width int) []T {
	both := make([]T, 0, 2*len(values))
	for row := range slices.Chunk(values, width) {
		both = append(both, row...)
		slices.Reverse(both[len(both)-width:])
		both = append(both, row...)
	}
	return both
}

// rectangles returns a function that adds a row of rectangular cells.
func (p *painter) rectangles(g *Grid) func(j int, row []float64) {
	across, up := g.overlaps(0, p.width, p.shown[0]), g.overlaps(1, p.height, p.shown[1])
	first, count := p.width, 0 // of the pixels that a row touches
	for i := range g.Cells[0] {
		across(i, func(pixel int, _ float64) { first = min(first, pixel); count = pixel + 1 - first })
	}
	sums, weights, covered := make([]float64, count), make([]float64, count), slices.Repeat([]bool{true}, count)
	var v float64
	add := func(pixel int, share float64) {
		sums[pixel-first] += share * v
		weights[pixel-first] += share
	}
	return func(j int, row []float64) {
		clear(sums)
		clear(weights)
		for i := range row {
			if v = row[i]; !math.IsInf(v, -1) {
				across(i, add)
			}
		}
		up(j, func(pixel int, share float64) {
			at := pixel*p.width + first
			floats.AddScaled(p.values[at:][:count], share, sums)
			floats.AddScaled(p.weights[at:][:count], share, weights)
			copy(p.covered[at:], covered)
		})
	}
}

// overlaps returns a function that visits the pixels that a cell touches, with the share of each that it covers.
func (g *Grid) overlaps(axis, pixels int, shown span) func(cell int, visit func(pixel int, share float64)) {
	cells := g.Cells[axis]
	if g.Faces[axis] == nil && shown.low == g.Lower[axis] {
		// Lengths are whole numbers in units of 1/(cells pixels) of the line, so no sliver is left.
		return func(cell int, visit func(int, float64)) {
			from, to := cell*pixels, (cell+1)*pixels
			for pixel := from / cells; pixel*cells < to; pixel++ {
				visit(pixel, float64(min(to, (pixel+1)*cells)-max(from, pixel*cells))/float64(cells))
			}
		}
	}
	return func(cell int, visit func(int, float64)) {
		from, to := float64(pixels)*shown.fraction(g.face(axis, cell)), float64(pixels)*shown.fraction(g.face(axis, cell+1))
		for pixel := int(from); float64(pixel) < to && pixel < pixels; pixel++ {
			visit(pixel, min(to, float64(pixel+1))-max(from, float64(pixel)))
		}
	}
}

// arcs returns a function that adds a row of a polar grid. It cuts each cell into
// pieces smaller than a pixel, and gives each piece to the pixel that holds its middle.
func (p *painter) arcs(g *Grid) func(j int, row []float64) {
	const piecesPerPixel = 3
	w := p.shown
	piece := min(w[0].width()/float64(p.width), w[1].width()/float64(p.height)) / piecesPerPixel
	cut := func(length float64) int { return int(length/piece) + 1 }
	return func(j int, row []float64) {
		first, opening := g.face(1, j), g.face(1, j+1)-g.face(1, j)
		rays := cut(opening * g.Upper[0])
		for ray := range rays {
			sin, cos := math.Sincos(first + opening*(float64(ray)+0.5)/float64(rays))
			for i, v := range row {
				inner, depth := g.face(0, i), g.face(0, i+1)-g.face(0, i)
				pieces := cut(depth)
				depth /= float64(pieces)
				for k := range pieces {
					radius := inner + depth*(float64(k)+0.5)
					pixel := pixelAt(w[1].fraction(radius*cos), p.height)*p.width + pixelAt(w[0].fraction(radius*sin), p.width)
					if p.covered[pixel] = true; !math.IsInf(v, -1) {
						area := radius / piece * depth / piece * opening / float64(rays)
						p.values[pixel] += area * v
						p.weights[pixel] += area
					}
				}
			}
		}
	}
}
