package solver

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/solver/internal/rk"
	"rmhd/solver/internal/scheme"
)

// Stepping selects the discretisation in time. Its zero value is the default.
type Stepping struct {
	// Integrator is one of IntegratorNames; the default is "ssprk54".
	Integrator string
	// CFL sets Δt = CFL / Σ (max λ / Δx), summed over the directions. CT5 looks at
	// each cell, and weighs the directions as docs/method.md says. Zero selects the
	// most efficient safe number for the integrator, scheme and mesh.
	CFL float64
	// FixedStep, if positive, replaces CFL.
	FixedStep float64
}

// IntegratorNames lists the strong-stability-preserving Runge-Kutta methods.
func IntegratorNames() []string { return rk.Names() }

// WithDefaults fills in the empty fields for a valid scheme and mesh, and refuses an
// unknown integrator or an unstable CFL number.
func (s Stepping) WithDefaults(scheme Scheme, mesh decomp.Mesh) (Stepping, error) {
	if s.Integrator == "" {
		s.Integrator = rk.Names()[0]
	}
	if err := oneOf("integrator", s.Integrator, IntegratorNames()...); err != nil {
		return s, err
	}
	if !(s.FixedStep >= 0) || math.IsInf(s.FixedStep, 0) {
		return s, fmt.Errorf("the fixed step must be positive and finite, not %g", s.FixedStep)
	}
	if s.CFL == 0 {
		needs := scheme.method().Needs(mesh)
		if s.CFL = safeShare(needs, mesh) * s.stableCFL(scheme); needs.EulerSteps {
			s.CFL = min(s.CFL, rk.Named(s.Integrator).SSP)
		}
		s.CFL = math.Floor(20*s.CFL) / 20
	}
	if limit := s.lastingCFL(scheme, mesh); !(s.CFL > 0 && s.CFL <= limit) {
		return s, fmt.Errorf("a CFL number of %g is unstable: %s with %s needs one in (0, %.2f]", s.CFL, s.Integrator, scheme.name(), limit)
	}
	return s, nil
}

// Stages returns the number of stages in a step of a valid integrator.
func (s Stepping) Stages() int { return len(rk.Named(s.Integrator).Stages) }

// safeShare is the part of the stability limit that the default step takes.
// Beyond it a shock begins to amplify round-off. With several directions, a
// shock has only a part of the CFL number along its own.
func safeShare(needs scheme.Needs, mesh decomp.Mesh) float64 {
	if slices.Max(mesh.Cells[:]) == mesh.CellCount() {
		return needs.SafeShareIn1D
	}
	return needs.SafeShare
}

// lastingCFL returns the limit for a whole run.
func (s Stepping) lastingCFL(scheme Scheme, mesh decomp.Mesh) float64 {
	return min(s.stableCFL(scheme), scheme.method().Needs(mesh).MostCFL)
}

// stableCFL returns the limit of linear stability. The central flux puts the
// spectrum on the imaginary axis, up to its largest modified wavenumber; at a
// jump the dissipation is of first order, and reaches -2 on the real axis.
func (s Stepping) stableCFL(scheme Scheme) float64 {
	const samples = 256
	weights, wavenumber := scheme.Traits().Derivative, 0.0
	for i := range samples {
		sum := 0.0
		for r, c := range weights {
			sum += 2 * c * math.Sin(float64((r+1)*i)*math.Pi/samples)
		}
		wavenumber = max(wavenumber, sum)
	}
	method := rk.Named(s.Integrator)
	limit := method.StableReach(1i) / wavenumber
	if scheme.Traits().Dissipates {
		limit = min(limit, method.StableReach(-1)/2)
	}
	return math.Floor(100*limit) / 100
}
