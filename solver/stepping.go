package solver

import (
	"fmt"
	"math"
)

// Stepping selects the discretisation in time. Its zero value is the default.
type Stepping struct {
	// Integrator is one of IntegratorNames; the default is "ssprk54".
	Integrator string
	// CFL sets Δt = CFL / Σ (max λ / Δx), summed over the directions. Zero
	// selects the most efficient safe number for the integrator and scheme.
	CFL float64
	// FixedStep, if positive, replaces CFL.
	FixedStep float64
}

// IntegratorNames lists the strong-stability-preserving Runge-Kutta methods.
func IntegratorNames() []string { return []string{"ssprk54", "ssprk3"} }

// WithDefaults fills in the empty fields for a valid scheme, and refuses an
// unknown integrator or an unstable CFL number.
func (s Stepping) WithDefaults(scheme Scheme) (Stepping, error) {
	if s.Integrator == "" {
		s.Integrator = "ssprk54"
	}
	if err := oneOf("integrator", s.Integrator, IntegratorNames()...); err != nil {
		return s, err
	}
	if !(s.FixedStep >= 0) || math.IsInf(s.FixedStep, 0) {
		return s, fmt.Errorf("the fixed step must be positive and finite, not %g", s.FixedStep)
	}
	if s.CFL == 0 {
		s.CFL = 0.8
	}
	if limit := 1.0; !(s.CFL > 0 && s.CFL <= limit) {
		return s, fmt.Errorf("a CFL number of %g is unstable: %s with %s needs one in (0, %.2f]", s.CFL, s.Integrator, scheme.Name, limit)
	}
	return s, nil
}
