package plot

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/plot/vg"
)

// Vectors is a vector field in the plane of a Map.
type Vectors struct {
	// X and Y are the components along the two axes of grids with the shape of the map's.
	X, Y Grid
	// RoundOff is a size of the vector that is only noise, and has no lines.
	RoundOff float64
	// Solenoidal says that the field has no divergence in the plane. Its lines are
	// then contours of the flux, which crowd where it is strong. Otherwise they
	// are spread evenly, and show only its direction.
	Solenoidal bool
	// Axisymmetric says that the plane is a cut through rings about the line x = 0,
	// so that the flux is that through a ring.
	Axisymmetric bool
}

// Shares of the vector's typical size. Ripples ahead of a shock start no line,
// but a line may cross a weak region.
const startStrength, endStrength = 0.05, 1e-3

// pageField is a vector field on a data area, measured from its corner.
type pageField struct {
	at      func(vg.Point) (x, y float64)
	size    vg.Point
	typical float64
}

func newPageField(size vg.Point, at func(vg.Point) (x, y float64)) *pageField {
	f := &pageField{at: at, size: size}
	var sum, norm float64
	for y := vg.Length(0.5); y < size.Y; y++ {
		for x := vg.Length(0.5); x < size.X; x++ {
			_, strength := f.direction(vg.Point{X: x, Y: y})
			sum, norm = sum+strength, math.Hypot(norm, strength)
		}
	}
	f.typical = norm / sum * norm // the mean size, weighted by itself so that empty space does not count
	return f
}

// direction returns a unit vector, or zero where there is none.
func (f *pageField) direction(p vg.Point) (unit vg.Point, strength float64) {
	x, y := f.at(p)
	if strength = math.Hypot(x, y); strength == 0 || !finite(strength) {
		return vg.Point{}, 0
	}
	return vg.Point{X: vg.Length(x / strength), Y: vg.Length(y / strength)}, strength
}

// heldVectors has the components in memory, with no more cells than the page can show.
type heldVectors struct {
	*Vectors
	components [2]raster
	// size is that of the data area, without the mirror image.
	size vg.Point
}

// trace returns lines that run with the vector, on a data area of that size. A closed line ends on its first point.
func (v *Vectors) trace(size vg.Point) (lines [][]vg.Point, err error) {
	if err := cmp.Or(v.X.validate(), v.Y.validate()); err != nil {
		return nil, err
	}
	if v.X.Cells != v.Y.Cells {
		return nil, errors.New("the components of a vector must have the same cells")
	}
	h := heldVectors{Vectors: v, size: size}
	if v.X.Mirror {
		h.size.X /= 2
	}
	most := int(float64(max(size.X, size.Y)) / lineStep)
	for i, g := range []Grid{v.X, v.Y} {
		byIndex := Grid{Cells: g.Cells, Upper: [2]float64{1, 1}, Values: g.Values, ReadRow: g.ReadRow}
		if h.components[i], err = byIndex.resample(min(g.Cells[0], most), min(g.Cells[1], most)); err != nil {
			return nil, err
		}
	}
	if v.Solenoidal {
		lines = h.fluxLines()
	} else if f := h.onPage(); f.typical > 0 {
		lines = f.streamlines()
	}
	if v.X.Mirror {
		lines = withMirrorImages(lines, h.size.X)
	}
	return lines, nil
}

// withMirrorImages moves lines to the right of the mirror, and adds their images.
func withMirrorImages(lines [][]vg.Point, mirror vg.Length) (both [][]vg.Point) {
	for _, line := range lines {
		image := make([]vg.Point, len(line))
		for i, p := range line {
			line[i].X, image[i] = mirror+p.X, vg.Point{X: mirror - p.X, Y: p.Y}
		}
		both = append(both, line, image)
	}
	return both
}

// at returns the components at shares of the cells along each axis.
func (h *heldVectors) at(across, up float64) (a, b float64) {
	if a, b = h.components[0].at(across, up), h.components[1].at(across, up); math.Hypot(a, b) <= h.RoundOff {
		return 0, 0
	}
	return a, b
}

// onPage returns the field as it is drawn.
func (h *heldVectors) onPage() *pageField {
	g := &h.X
	w := g.half()
	perX, perY := w[0].width()/float64(h.size.X), w[1].width()/float64(h.size.Y)
	return newPageField(h.size, func(p vg.Point) (float64, float64) {
		x, y := w[0].low+float64(p.X)*perX, w[1].low+float64(p.Y)*perY
		a, b, sin, cos := x, y, 1.0, 0.0
		if g.Polar {
			a, b = math.Hypot(x, y), math.Atan2(math.Abs(x), y)
			sin, cos = x/a, y/a
		}
		across, up := g.share(0, a), g.share(1, b)
		if (g.Polar || across < 0 && w[0].low < g.Lower[0]) && (min(across, up) < 0 || max(across, up) > 1) {
			return 0, 0
		}
		if x, y = h.at(across, up); g.Polar {
			x, y = x*sin+y*cos, x*cos-y*sin
		}
		return x, y * perX / perY // a long map scales its axes differently, and so the components
	})
}

// at interpolates linearly between the centres of pixels, at shares of the width and the height.
func (r *raster) at(across, up float64) float64 {
	locate := func(share float64, n int) (low, high int, weight float64) {
		position := min(max(share*float64(n)-0.5, 0), float64(n-1))
		return int(position), min(int(position)+1, n-1), position - math.Floor(position)
	}
	left, right, u := locate(across, r.width)
	below, above, v := locate(up, r.height)
	row := func(j int) float64 { return (1-u)*r.values[j*r.width+left] + u*r.values[j*r.width+right] }
	return (1-v)*row(below) + v*row(above)
}
