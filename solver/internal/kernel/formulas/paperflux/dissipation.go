package paperflux

import (
	"math"

	"rmhd/physics"
	"rmhd/solver/internal/kernel"
	"rmhd/solver/internal/stencil"
)

// Dissipation is the term ½ R |Λ| ⟪ω⟫ of eq. (61), and its product with
// ⟦W⟧, which is never negative.
type Dissipation struct {
	Flux       physics.State
	Production float64
}

// WindowCells is the most cells that the dissipation at one face reads.
const WindowCells = 2 * stencil.MaxDepth

func jumpOfW(l, r *physics.State) (jump physics.State) {
	for k := range jump {
		jump[k] = r[k] - l[k]
	}
	return jump
}

// damp returns ½ |λ| ⟪ω⟫ for one component, and adds the entropy that it removes.
func damp(s *stencil.Stencil, d *stencil.Differences, unit, damping float64, production *float64) float64 {
	damped := 0.5 * damping * s.Jump(d, unit)
	*production += damped * d[s.Depth-1]
	return damped
}

// FaceBasis gives the closed-form basis at a face.
//
//kernel:rows axis=0..2
func FaceBasis(gas physics.Gas, axis int, l, r *physics.Point, basis *physics.Basis) {
	*basis = gas.Basis(l, r, axis)
}

// Dissipate is the Rusanov dissipation in the closed-form basis, from the
// entropy variables of the cells around the face. It is long enough to hide the
// fetching of two rows.
//
//kernel:rows
func Dissipate(s *stencil.Stencil, basis *physics.Basis, w [WindowCells]*physics.State, loss *Dissipation, _, _ *kernel.Ahead) {
	var differences [len(loss.Flux)]stencil.Differences
	for j := range 2*s.Depth - 1 {
		for k, z := range basis.Project(jumpOfW(w[j], w[j+1])) {
			differences[k][j] = z
		}
	}
	var damped physics.State
	production := 0.0
	for k := range damped {
		damped[k] = damp(s, &differences[k], basis.Unit(k), basis.Damping(k), &production)
	}
	*loss = Dissipation{basis.Expand(damped), production}
}

// The eigenvector basis takes the same steps in separate kernels, which keeps
// its code small.

// EigenProblem sets up the symmetric eigenproblem of a face.
//
//kernel:rows axis=0..2
func EigenProblem(gas physics.Gas, axis int, l, r *physics.Point, basis *physics.Basis, e *physics.Eigensystem) {
	*e = gas.Eigensystem(l, r, basis, axis)
}

// EigenSweep takes one sweep of Jacobi rotations.
//
//kernel:rows
func EigenSweep(e *physics.Eigensystem) { e.Sweep() }

// Waves describes the waves at a face: each one's |λ| from eq. (57) or eq.
// (58), and the squared natural size of their amplitudes.
type Waves struct {
	Damping physics.State
	Unit    float64
}

// EigenWaves turns the eigenvalues into dampings, and starts the production at zero.
//
//kernel:rows
func EigenWaves(roe bool, e *physics.Eigensystem, waves *Waves, production *float64) {
	fastest := 0.0
	for k, speed := range e.Speeds() {
		waves.Damping[k] = math.Abs(speed)
		fastest = max(math.Abs(speed), fastest)
	}
	if !roe {
		for k := range waves.Damping {
			waves.Damping[k] = fastest
		}
	}
	waves.Unit, *production = e.Unit(), 0
}

// Amplitudes holds for each wave the differences around a face.
type Amplitudes [len(physics.State{})]stencil.Differences

// EigenProject fills in the first difference of each wave. Shifting the row by
// j fields makes that difference j.
//
//kernel:rows
func EigenProject(basis *physics.Basis, e *physics.Eigensystem, l, r *physics.State, amplitudes *Amplitudes) {
	for k, omega := range e.Project(basis.Project(jumpOfW(l, r))) {
		amplitudes[k][0] = omega
	}
}

// EigenDamp damps one wave.
//
//kernel:rows
func EigenDamp(s *stencil.Stencil, d *stencil.Differences, unit, damping, damped, production *float64) {
	*damped = damp(s, d, *unit, *damping, production)
}

// EigenExpand turns the damped amplitudes, in place, into the flux.
//
//kernel:rows
func EigenExpand(basis *physics.Basis, e *physics.Eigensystem, flux *physics.State) {
	*flux = basis.Expand(e.Expand(*flux))
}
