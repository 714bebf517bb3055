package metric

import "rmhd/internal/vec"

// Rates holds the sum and the largest of λ/Δx over the directions. The sum decides
// whether a step is stable.
type Rates struct{ Sum, Largest float64 }

// RatesOf takes λ/Δx along each direction.
func RatesOf(each vec.V) Rates {
	return Rates{each[0] + each[1] + each[2], max(each[0], each[1], each[2])}
}

// Step returns the step for a CFL number, of which no one direction has more than 1/lead.
func (r Rates) Step(cfl, lead float64) float64 { return cfl / max(r.Sum, lead*r.Largest) }

// LightRates are those of the most cells that light crosses in unit time, along each direction.
func (m *Metric) LightRates() Rates {
	paces := vec.V{1, 1, 1}
	for axis, cells := range m.Mesh.Cells {
		if m.Mesh.IsUniform() {
			paces[axis] /= m.Mesh.Spacing(axis)
			continue
		}
		var fastest vec.V
		for i := range cells {
			for direction, pace := range m.Pace(axis, i) {
				fastest[direction] = max(fastest[direction], pace)
			}
		}
		paces = paces.Each(fastest)
	}
	for direction := range paces {
		if !m.Mesh.Active(direction) {
			paces[direction] = 0
		}
	}
	return RatesOf(paces)
}
