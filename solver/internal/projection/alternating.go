package projection

import (
	"math"

	"rmhd/decomp"
)

// ladderGain is the factor by which all the shifts together shrink a mode: 4 exp(−π²/ln 2).
const ladderGain = 2.6e-6

// alternating solves along two long axes with the alternating-direction implicit iteration. Say that a mode has the
// eigenvalues λ and μ there, of the difference over the interpolation. A step with the shift p takes one band solve along
// each axis, and multiplies the mode's error by (λ − p)(μ − p)/(λ + p)(μ + p). So the steps grow as the logarithm of the cells.
type alternating struct {
	*weighted
	lines [2]*shiftedLines
	// third is the axis that is left. Its eigenvalue ν, if it has cells, adds to both sums above.
	third  int
	shifts []float64
	term   []float64
}

// shiftedLines takes the steps along one axis.
type shiftedLines struct {
	*bandSolver
	weigh *band
	// factors has one for each of this rank's modes of the third axis, and shiftOf says with which shift it was made.
	factors         []*band
	shiftOf         []float64
	values, product []float64
}

func newAlternating(w *weighted, third int) *alternating {
	a := &alternating{weighted: w, third: third, term: w.work}
	least, most := math.Inf(1), 0.0
	for i := range a.lines {
		s := w.bands[(third+1+i)%3]
		n := len(s.corners)
		a.lines[i] = &shiftedLines{
			bandSolver: s, weigh: newBand(n), factors: make([]*band, w.slots[third]), shiftOf: make([]float64, w.slots[third]),
			values: make([]float64, n+2*bandWidth), product: make([]float64, n+2*bandWidth),
		}
		a.lines[i].weigh.set(s.ofInterpolation, n, false)
		low, high := s.spectrum()
		least, most = min(least, low), max(most, high)
	}
	a.shifts = ladder(least, most)
	return a
}

// ladder returns Zolotarev's best shifts for a wide range of eigenvalues. They fall by halves, but for those near the ends.
// In rising order the first terms would be far larger than the potential, and their rounding would stay.
func ladder(least, most float64) (shifts []float64) {
	span := 4 * most / least
	for w := math.Sqrt2; w < span; w *= 2 {
		shifts = append(shifts, 2*most/(w+1/w)*(1+w*w/(span*span)))
	}
	return shifts
}

// solve replaces a divergence by nearly the potential whose gradient has it, except in a mode with λ or μ of 0 or ∞.
func (a *alternating) solve(corners []float64) error {
	a.transform(corners, a.modes, (*eigenmodes).analyse)
	copy(a.term, corners)
	clear(corners)
	for step, shift := range a.shifts {
		for _, l := range a.lines {
			a.rows[l.axis].applyAt(a.term, func(first int, line []float64) {
				slot := decomp.Unflatten(first, a.slots)[a.third]
				difference, interpolation := a.thirdMode(slot)
				factors := l.factorsFor(slot, shift, interpolation, interpolation*shift+difference)
				if step == 0 {
					l.start(factors, line)
				} else {
					l.advance(factors, interpolation*(shift+a.shifts[step-1])+difference, line)
				}
			})
		}
		a.addTerm(corners, shift)
		if err := a.report(math.Pow(ladderGain, float64(step+1)/float64(len(a.shifts)))); err != nil {
			return err
		}
	}
	a.transform(corners, a.modes, (*eigenmodes).synthesise)
	return nil
}

// thirdMode returns the two diagonals of the third axis in one of this rank's slots.
func (a *alternating) thirdMode(slot int) (difference, interpolation float64) {
	if m, mode := a.modes[a.third], a.block.Start[a.third]+slot; m != nil {
		return m.difference[mode], m.interpolation[mode]
	}
	return 0, 1
}

func (a *alternating) addTerm(potential []float64, shift float64) {
	run := [3]int{1, a.slots[0], a.slots[0] * a.slots[1]}[a.third]
	for first, slot := 0, 0; first < len(potential); first, slot = first+run, (slot+1)%a.slots[a.third] {
		difference, interpolation := a.thirdMode(slot)
		weight := 2*shift*interpolation + difference
		for i, term := range a.term[first:][:run] {
			potential[first+i] += weight * term
		}
	}
}

// factorsFor returns those of a sum of the two operators, or zeros if it has none.
func (l *shiftedLines) factorsFor(slot int, shift, difference, interpolation float64) *band {
	if l.factors[slot] == nil {
		l.factors[slot] = newBand(len(l.corners))
	}
	if l.shiftOf[slot] != shift {
		factor, ok := l.factorise(difference, interpolation)
		if l.shiftOf[slot] = shift; !ok {
			factor.N = 0
		}
		l.factors[slot].set(factor.Data, factor.N, true)
	}
	return l.factors[slot]
}

// start divides a line by the factors.
func (l *shiftedLines) start(factors *band, line []float64) {
	l.gather(line)
	factors.solve(l.values)
	clear(line)
	for k, corner := range l.corners {
		line[corner] = l.values[bandWidth+k]
	}
}

// advance takes a line of one term to that of the next, in the form of Li and White, which needs no residual.
func (l *shiftedLines) advance(factors *band, weight float64, line []float64) {
	l.gather(line)
	l.weigh.multiply(l.product, l.values)
	factors.solve(l.product)
	for k, corner := range l.corners {
		line[corner] -= weight * l.product[bandWidth+k]
	}
}

func (l *shiftedLines) gather(line []float64) {
	for k, corner := range l.corners {
		l.values[bandWidth+k] = line[corner]
	}
}
