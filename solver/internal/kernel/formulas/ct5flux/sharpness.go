package ct5flux

// Sharpness holds the numbers that trade the width of a front against the ringing beside it.
type Sharpness struct {
	// PressureAlpha is the α of the bounds on ln p.
	PressureAlpha float64
	// HeldField is the share of ⟪B⟫ that is held within the bounds.
	HeldField float64
	// The slopes of the shockFlux: of ln ρ, of ln p, and of u along the normal and along the face.
	Rho, P, Normal, Tangential Slope
	Sensor                     Sensor
}

// Slope is van Leer's minmod(θ d₋, w (d₋ + d₊)/2, θ d₊).
type Slope struct{ Theta, Weight float64 }

// NewSharpness returns the numbers for a mesh. Those for one with a radius are milder, since its centre focuses any ringing.
func NewSharpness(hasRadius bool) Sharpness {
	if hasRadius {
		return Sharpness{
			PressureAlpha: usualAlpha, HeldField: 0.5, Sensor: Sensor{Range: Ramp{1.3, 3.6}, Bend: Ramp{0.2, 2}},
			Rho: Slope{2, 1}, P: Slope{2, 1}, Normal: Slope{1.5, 1}, Tangential: Slope{1.5, 1},
		}
	}
	// The unequal weights conduct a little heat, which evens out the entropy behind a shock.
	// With a Normal θ of 1.5, a strong shock that all but stands still would ring.
	return Sharpness{
		PressureAlpha: 3, HeldField: 1.0 / 3, Sensor: Sensor{Range: Ramp{1.1, 3.9}, Bend: Ramp{0.2, 2.2}},
		Rho: Slope{4, 0.96}, P: Slope{2, 1.04}, Normal: Slope{1.4, 1}, Tangential: Slope{1.55, 1},
	}
}

// half returns half of the slope in the middle one of three cells.
func (s Slope) half(a, b, c float64) float64 {
	low, high, mean := min(b-a, c-b), max(b-a, c-b), 0.5*s.Weight/s.Theta*(c-a)
	return 0.5 * s.Theta * max(min(low, mean), min(0, max(high, mean)))
}
