package fields

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
)

// Pointwise returns those of the Computed fields that a cell's own state decides.
func Pointwise(gas physics.Gas) map[string]func(physics.Primitive) float64 {
	law := eos.Of(int(gas.Law))
	enthalpy := func(w physics.Primitive) float64 { return law.Enthalpy(gas.Gamma, w.Rho, w.P) }
	norm := func(v physics.Vec3) float64 { return math.Sqrt(v.Dot(v)) }
	return map[string]func(physics.Primitive) float64{
		"bmag":        func(w physics.Primitive) float64 { return norm(w.B) },
		"speed":       func(w physics.Primitive) float64 { return norm(w.V) },
		"temperature": func(w physics.Primitive) float64 { return w.P / w.Rho },
		"beta":        func(w physics.Primitive) float64 { return w.P / w.MagneticPressure() },
		"sigma":       func(w physics.Primitive) float64 { return 2 * w.MagneticPressure() / enthalpy(w) },
		"sigma_cold":  func(w physics.Primitive) float64 { return 2 * w.MagneticPressure() / w.Rho },
		// The ratio of the four-velocities of the flow and of sound, which sets the Mach cone.
		"mach": func(w physics.Primitive) float64 {
			soundSquared := law.Stiffness(gas.Gamma, w.Rho, w.P) / enthalpy(w)
			return w.Lorentz() * norm(w.V) * math.Sqrt(1/soundSquared-1)
		},
	}
}
