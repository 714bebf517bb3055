package plot

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/plot/vg"
)

// Vectors is a vector field in the plane of a Map.
type Vectors struct {
	// X and Y are the components, on grids with the corners of the map's.
	X, Y Grid
	// RoundOff is a size of the vector that is only noise, and has no lines.
	RoundOff float64
	// Solenoidal says that the field has no divergence in the plane. Its lines are
	// then contours of the flux, which crowd where it is strong. Otherwise they
	// are spread evenly, and show only its direction.
	Solenoidal bool
}

// Shares of the vector's typical size. Ripples ahead of a shock start no line,
// but a line may cross a weak region.
const startStrength, endStrength = 0.05, 1e-3

// pageField is a vector field on a data area, measured from its corner.
type pageField struct {
	x, y           raster
	size           vg.Point
	typical, noise float64
}

// trace returns lines that run with the vector, on a data area of that size. A closed line ends on its first point.
func (v *Vectors) trace(size vg.Point) (lines [][]vg.Point, err error) {
	if err := cmp.Or(v.X.validate(), v.Y.validate()); err != nil {
		return nil, err
	}
	if v.X.Cells != v.Y.Cells {
		return nil, errors.New("the components of a vector must have the same cells")
	}
	// A long map scales its axes differently, and so the components.
	stretch := float64(size.Y/size.X) * v.X.aspect()
	f := &pageField{size: size, noise: v.RoundOff * max(1, stretch)}
	width, height := min(v.X.Cells[0], int(float64(size.X)/lineStep)), min(v.X.Cells[1], int(float64(size.Y)/lineStep))
	if f.x, err = v.X.resample(width, height); err != nil {
		return nil, err
	}
	if f.y, err = v.Y.resample(width, height); err != nil {
		return nil, err
	}
	var sum, norm float64
	for i := range f.y.values {
		f.y.values[i] *= stretch
		if strength := math.Hypot(f.x.values[i], f.y.values[i]); finite(strength) {
			sum, norm = sum+strength, math.Hypot(norm, strength)
		}
	}
	f.typical = norm / sum * norm // the mean size, weighted by itself so that empty space does not count
	switch {
	case !(f.typical > f.noise):
		return nil, nil
	case v.Solenoidal:
		return f.fluxLines(), nil
	}
	return f.streamlines(), nil
}

func (f *pageField) threshold(share float64) float64 { return max(share*f.typical, f.noise) }

// direction returns a unit vector, or zero where there is none.
func (f *pageField) direction(p vg.Point) (unit vg.Point, strength float64) {
	across, up := float64(p.X/f.size.X), float64(p.Y/f.size.Y)
	x, y := f.x.at(across, up), f.y.at(across, up)
	if strength = math.Hypot(x, y); strength == 0 || !finite(strength) {
		return vg.Point{}, 0
	}
	return vg.Point{X: vg.Length(x / strength), Y: vg.Length(y / strength)}, strength
}

// at interpolates linearly between the centres of pixels, at shares of the width and the height.
func (r raster) at(across, up float64) float64 {
	locate := func(share float64, n int) (low, high int, weight float64) {
		position := min(max(share*float64(n)-0.5, 0), float64(n-1))
		return int(position), min(int(position)+1, n-1), position - math.Floor(position)
	}
	left, right, u := locate(across, r.width)
	below, above, v := locate(up, r.height)
	row := func(j int) float64 { return (1-u)*r.values[j*r.width+left] + u*r.values[j*r.width+right] }
	return (1-v)*row(below) + v*row(above)
}
