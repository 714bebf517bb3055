package metric

import (
	"math"

	"rmhd/physics"
)

// Rates say how fast waves cross cells.
type Rates struct {
	// Sum and Largest are those of λ/Δx over the directions.
	Sum, Largest float64
	// Diagonal is λ along the vector of the 1/Δx, times that vector's length. It is at most the Sum.
	Diagonal float64
}

// RatesOf takes λ/Δx along each direction. Waves of which no more is known may have the whole Sum along a diagonal.
func RatesOf(each physics.Vec3) Rates {
	sum := each[0] + each[1] + each[2]
	return Rates{Sum: sum, Largest: max(each[0], each[1], each[2]), Diagonal: sum}
}

// Max returns the larger of each rate.
func (r Rates) Max(other Rates) Rates {
	return Rates{max(r.Sum, other.Sum), max(r.Largest, other.Largest), max(r.Diagonal, other.Diagonal)}
}

// StepRule holds the weights with which a scheme's step follows each of the Rates.
type StepRule Rates

// PlainRule follows the Sum alone.
func PlainRule() StepRule { return StepRule{Sum: 1} }

// Critical returns the rate that decides whether a step is stable. The Diagonal
// bounds the frequencies of the central fluxes, and the Sum the dissipation.
func (w StepRule) Critical(r Rates) float64 { return max(w.Diagonal*r.Diagonal, w.Sum*r.Sum) }

// Step returns the step for a CFL number.
func (w StepRule) Step(r Rates, cfl float64) float64 {
	return cfl / max(w.Critical(r), w.Largest*r.Largest)
}

// LightRates are those of the most cells that light crosses in unit time, along each direction.
func (m *Metric) LightRates() Rates {
	paces := physics.Vec3{1, 1, 1}
	for axis, cells := range m.Mesh.Cells {
		if m.Mesh.IsUniform() {
			paces[axis] /= m.Mesh.Spacing(axis)
			continue
		}
		var fastest physics.Vec3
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
	rates := RatesOf(paces)
	rates.Diagonal = math.Sqrt(paces.Dot(paces))
	return rates
}
