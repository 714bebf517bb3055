package metric

// Interpolation returns the weights of I, for the six cells around a face.
func Interpolation() (weights [6]float64) {
	for k := range weights {
		weights[k] = weightOfI(3, k)
	}
	return weights
}

// ToFace returns the taps of I for the face below cell i, as Faraday's law takes it
// for a potential. Along an absent axis a cell is its own face.
func (m *Metric) ToFace(axis, i int) (taps []Tap) {
	if !m.Mesh.Active(axis) {
		return []Tap{{i, 1}}
	}
	for side, face := range [2]int{i, m.Mesh.Cells[axis] - i} {
		if face > fittedFaces || !m.isClosed(axis, side) || !m.isFitted(axis) {
			continue
		}
		f, sign := newFit(pole{m, axis, side}), 1.0
		if face < 0 {
			face, sign = -face, -1
		}
		for cell := 0; cell < face+3 && face > 0; cell++ {
			taps = append(taps, Tap{f.index(cell), sign * f.toFace(face, cell)})
		}
		return taps
	}
	for k, weight := range Interpolation() {
		taps = append(taps, Tap{i - 3 + k, weight})
	}
	return taps
}

// ToCell returns the taps of J for cell i. Each names a face by the cell above it.
func (m *Metric) ToCell(axis, i int) (taps []Tap) {
	if !m.Mesh.Active(axis) {
		return []Tap{{i, 1}}
	}
	for k, factor := range m.Polar(axis, i).ToCell {
		taps = append(taps, Tap{i - 2 + k, factor * weightOfJ(i, i-2+k)})
	}
	return taps
}
