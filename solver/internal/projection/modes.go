package projection

// modes takes a line of corners to the amplitudes of its waves, and back. The
// potential is even at a Wall and odd at any other side, and its mirror images
// make a periodic line: twice as long between like sides, and four times
// between unlike ones, where only the odd harmonics occur.
type modes struct {
	cells     int
	parity    [2]float64
	period    []float64
	transform func([]float64)
}

func newModes(cells int, sides [2]Side) *modes {
	m := &modes{cells: cells, parity: [2]float64{-1, -1}}
	for side, kind := range sides {
		if kind == Wall {
			m.parity[side] = 1
		}
	}
	length := cells
	if m.parity[0] != m.parity[1] {
		length *= 4
	} else if sides[0] != Periodic {
		length *= 2
	}
	m.period, m.transform = make([]float64, length), newHartley(length)
	return m
}

// frequency returns the mode in a slot, as a number of waves in a number of cells.
func (m *modes) frequency(slot int) (waves, cells int) {
	if m.parity[0] != m.parity[1] {
		// The last slot is spare, and repeats the one before.
		slot = 2*min(slot, m.cells-1) + 1
	}
	return slot, len(m.period)
}

func (m *modes) analyse(line []float64) {
	copy(m.period, line)
	if len(m.period) == 4*m.cells {
		reflect(m.period[:2*m.cells+1], m.parity[1])
	}
	m.mirrorAndTransform()
	for slot := range line {
		waves, cells := m.frequency(slot)
		line[slot] = m.period[waves] / float64(cells)
	}
}

func (m *modes) synthesise(line []float64) {
	clear(m.period)
	for slot, amplitude := range line {
		waves, _ := m.frequency(slot)
		m.period[waves] = amplitude
	}
	m.mirrorAndTransform()
	copy(line, m.period)
}

// mirrorAndTransform serves both ways, for the Hartley transform keeps parity and is its own inverse.
func (m *modes) mirrorAndTransform() {
	if len(m.period) > m.cells {
		reflect(m.period[1:], m.parity[0])
		if m.parity[0] < 0 {
			m.period[0] = 0
		}
	}
	m.transform(m.period)
}

// reflect makes an odd number of values even or odd about the middle one, from their first half.
func reflect(values []float64, parity float64) {
	half := len(values) / 2
	for i, v := range values[:half] {
		values[len(values)-1-i] = parity * v
	}
	if parity < 0 {
		values[half] = 0
	}
}
