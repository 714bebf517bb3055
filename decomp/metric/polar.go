package metric

import "math"

// The poles of a sphere have a finer closure. The field keeps its plain scale
// factors, and the operators along θ change instead. fit.go finds their weights.

// polarRows is the number of cells from a pole whose operators differ.
const polarRows = 5

// Stencil holds a cell's weights for the eleven cells around it, in rising order of θ.
type Stencil [2*polarRows + 1]float64

// Operators stand for δI and M beside a pole.
type Operators struct {
	// Slope and Smooth take an odd component times sin θ. Their adjoints take the
	// components that they change, which conserves energy.
	Slope, Smooth, AdjointSlope, AdjointSmooth Stencil
	// Volume is the cell's over the plain one. A derivative along r must make up for it.
	Volume float64
}

// Tap is a weight for one cell.
type Tap struct {
	Cell   int
	Weight float64
}

// Polar is how a pole changes the operators at one cell, and at the face below it.
type Polar struct {
	// Operators is nil away from the poles.
	Operators *Operators
	// ToCell and ToFace are factors of the weights of J.
	ToCell, ToFace [6]float64
	// Div is what Div B at the face takes of the radial flux, besides J of it.
	Div []Tap
	// Interpolation is I at the face, if it is not the plain one.
	Interpolation []Tap
}

// isFitted reports whether the poles of an axis, if it has any, take the finer closure.
// The rows of two poles must not overlap.
func (m *Metric) isFitted(axis int) bool {
	if axis != 1 || m.Mesh.Cells[axis] < 2*polarRows {
		return false
	}
	for side := range 2 {
		if m.isClosed(axis, side) && (pole{m, axis, side}).isRough() {
			return false
		}
	}
	return true
}

func sixthDifference() [7]float64 { return [...]float64{1, -6, 15, -20, 15, -6, 1} }

// isRough reports a map with a kink or a ripple near the pole, which the fit would magnify.
func (p pole) isRough() bool {
	const most = 0.003 // the steepest logarithmic map stays below this
	for first := 0; first < 3 && p.Mesh.Stretch[p.axis].IsSet(); first++ {
		var ofCenters, ofWidths float64
		for k, weight := range sixthDifference() {
			ofCenters += weight * p.Mesh.Center(p.axis, p.index(first+k))
			ofWidths += weight * p.width(first+k)
		}
		if max(math.Abs(ofCenters), math.Abs(ofWidths)) > most*p.width(first+3) {
			return true
		}
	}
	return false
}

func (m *Metric) polar(axis, i int) Polar {
	ones := [6]float64{1, 1, 1, 1, 1, 1}
	polar := Polar{ToCell: ones, ToFace: ones}
	for side, face := range [2]int{i, m.Mesh.Cells[axis] - i} {
		if face > polarRows || !m.isClosed(axis, side) || !m.isFitted(axis) {
			continue
		}
		f, cell := newFit(pole{m, axis, side}), face-side
		if cell >= 0 && cell < polarRows {
			polar.Operators = f.operators(cell)
		}
		for k := range ones {
			place := [2]int{k, len(ones) - 1 - k}[side]
			polar.ToCell[place] *= f.factorOfJ(cell, cell-2+k)
			polar.ToFace[place] *= f.factorOfJ(face-3+k, face)
		}
		if face >= 0 {
			polar.Div = append(polar.Div, f.divergence(face)...)
		}
		if face > 0 && face <= fittedFaces {
			polar.Interpolation = m.ToFace(axis, i)
		}
	}
	return polar
}

// Sharpening returns the weights that a potential, times its scale factor, takes in cell i before
// its curl. Without them the truncation error of I would leave a line of flux on the pole.
func (m *Metric) Sharpening(axis, i int) []Tap {
	for side := range 2 {
		if p := (pole{m, axis, side}); m.isClosed(axis, side) && m.isFitted(axis) {
			if taps := p.sharpening(p.index(i)); len(taps) > 1 {
				for k := range taps {
					taps[k].Cell = p.index(taps[k].Cell)
				}
				return taps
			}
		}
	}
	return []Tap{{i, 1}}
}

// sharpness fades with the angle, so as not to spread a current sheet in the equator.
// It spares the cells that ghost cells past the far side may mirror.
func (p pole) sharpness(cell int) float64 {
	if cell >= p.Mesh.Cells[p.axis]-polarRows {
		return 0
	}
	return max(1-4*p.mu(cell), 0)
}

// sharpening raises the order of I to eight.
func (p pole) sharpening(cell int) []Tap {
	const errorOfI = 1.0 / 140
	taps := []Tap{{cell, 1}}
	if sharpness := p.sharpness(cell); sharpness > 0 {
		for k, difference := range sixthDifference() {
			taps = append(taps, Tap{max(cell-3, 0) + k, -errorOfI * sharpness * difference})
		}
	}
	return taps
}

// factorOfJ returns the fitted weight between a cell and a face, over the plain one.
func (f *fit) factorOfJ(cell, face int) float64 {
	if face < 0 {
		return f.factorOfJ(-1-cell, -face)
	}
	if added := f.addedToJ(cell, face); cell >= 0 && added != 0 {
		return 1 + added/weightOfJ(cell, face)
	}
	return 1
}

// divergence balances what was added to J. A face's potential is the radial flux within it.
func (f *fit) divergence(face int) []Tap {
	taps, weight := []Tap(nil), 0.0
	for from := fittedFaces; from > 0; from-- {
		weight += f.addedToJ(face, from) - f.addedToJ(face-1, from)
		taps = append(taps, Tap{f.index(from - 1), weight})
	}
	return taps
}

// slope and smooth are the entries of δI and of JI.
func (f *fit) slope(to, from int) float64 { return f.toFace(to+1, from) - f.toFace(to, from) }

func (f *fit) smooth(to, from int) (sum float64) {
	for face := 1; face <= to+3; face++ {
		sum += f.toCell(to, face) * f.toFace(face, from)
	}
	return sum
}

func (f *fit) operators(cell int) *Operators {
	o, outwards := new(Operators), float64(1-2*f.side)
	o.Volume, _ = f.closure(f.axis, f.index(cell))
	for other := range cell + polarRows + 1 {
		k := polarRows + f.index(other) - f.index(cell)
		o.Slope[k], o.AdjointSlope[k] = outwards*f.slope(cell, other), -outwards*f.slope(other, cell)
		o.Smooth[k], o.AdjointSmooth[k] = f.smooth(cell, other), f.smooth(other, cell)
	}
	return o
}
