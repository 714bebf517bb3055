package physics

import "math"

// waves is the number of components besides the entropy wave, which is an
// eigenvector of the Basis already.
const waves = 7

// JacobiSweeps is the number of calls to Sweep that diagonalises an Eigensystem:
// the speeds are then within 1e-8 of their limits, at Lorentz factors up to 1000.
const JacobiSweeps = 6

// Eigensystem turns a Basis into the paper's scaled eigenvectors, eq. (56).
// R⁻¹ A R is symmetric, so Jacobi rotations diagonalise it in every degenerate
// state too, and R Rᵀ = ∂U/∂W holds exactly after any number of them.
type Eigensystem struct {
	matrix  [waves][waves]float64 // the upper triangle of R⁻¹ A R - v I
	vectors [waves][waves]float64 // rows: eigenvectors, times the scales of the Basis
	entropy float64               // the scale of the entropy wave
	flow    float64               // the normal velocity v
	rho     float64
}

// Eigensystem sets up the eigenproblem at a face with the given basis.
//
// For a change of state, δW·A δU = v δW·δU + 2 y·r, where y = βγ δv and
// r = δp_tot e - B_n δ(B/γ² + (v·B)v). The matrix is this form on the columns of R.
func (g Gas) Eigensystem(l, r *Point, basis *Basis, axis int) Eigensystem {
	p, temperature := faceState(l, r)
	var scale [groups]float64
	for group := range scale {
		scale[group] = math.Sqrt(basis.scale2[group])
	}
	var columns [3]Vec3
	for j := range columns {
		columns[j] = basis.motion(unitVector(j), p.V[j], p.B[j])
	}
	inverse := 1 / (scale[motionGroup] * columns[0].Dot(columns[1].Cross(columns[2])))

	var y, force [waves]Vec3
	force[0][axis] = p.P / scale[pressureGroup]
	for j := range 3 {
		for i := range 3 {
			y[1+j][i] = columns[(i+1)%3].Cross(columns[(i+2)%3])[j] * inverse
		}
		dv := y[1+j].Times(temperature / basis.lorentz)
		force[1+j] = p.magneticForce(dv, Vec3{}, axis)
		force[1+j][axis] -= g.Gamma * p.P / basis.n * p.V.Dot(dv)
		force[4+j] = p.magneticForce(Vec3{}, basis.contract(unitVector(j)).Times(scale[fieldGroup]), axis)
	}

	e := Eigensystem{entropy: scale[entropyGroup], flow: p.V[axis], rho: p.Rho}
	for i := range waves {
		e.vectors[i][i] = scale[groupOf(i+1)]
		for j := i; j < waves; j++ {
			e.matrix[i][j] = y[i].Dot(force[j]) + y[j].Dot(force[i])
		}
	}
	return e
}

// magneticForce returns δp_m e - B_n δ(B/γ² + (v·B)v) for changes of v and B.
func (p Primitive) magneticForce(dv, dB Vec3, axis int) Vec3 {
	vB, vdv, bdv := p.V.Dot(p.B), p.V.Dot(dv), p.B.Dot(dv)
	change := dB.Times(p.inverseLorentzSquared()).PlusTimes(bdv+p.V.Dot(dB), p.V).PlusTimes(-2*vdv, p.B).PlusTimes(vB, dv)
	force := change.Times(-p.B[axis])
	force[axis] += p.tension().Dot(dB) - p.B.Dot(p.B)*vdv + vB*bdv
	return force
}

// Sweep applies one Jacobi rotation to each pair of components, in a round-robin
// order in which neighbouring rotations are independent.
func (e *Eigensystem) Sweep() {
	for round := range waves {
		for step := 1; step <= waves/2; step++ {
			i, j := (round+step)%waves, (round+waves-step)%waves
			e.rotate(min(i, j), max(i, j))
		}
	}
}

func (e *Eigensystem) rotate(i, j int) {
	// Speeds closer than this count as equal, so that round-off does not choose
	// the vectors of a degenerate state.
	const distinct = 1e-12
	a := &e.matrix
	gap := 0.5 * (a[j][j] - a[i][i])
	tangent := a[i][j] / (math.Abs(gap) + math.Sqrt(distinct*distinct+gap*gap+a[i][j]*a[i][j]))
	if gap < -distinct {
		tangent = -tangent
	}
	cos := 1 / math.Sqrt(1+tangent*tangent)
	sin := tangent * cos
	a[i][i] -= tangent * a[i][j]
	a[j][j] += tangent * a[i][j]
	a[i][j] = 0
	for k := range waves {
		if k != i && k != j {
			turn(&a[min(k, i)][max(k, i)], &a[min(k, j)][max(k, j)], cos, sin)
		}
	}
	for k := range waves {
		turn(&e.vectors[i][k], &e.vectors[j][k], cos, sin)
	}
}

func turn(x, y *float64, cos, sin float64) { *x, *y = cos**x-sin**y, cos**y+sin**x }

// Project turns the result of Basis.Project into wave amplitudes ω = Rᵀ δW.
func (e *Eigensystem) Project(z State) State {
	omega := State{e.entropy * z[0]}
	for i := range waves {
		for k := range waves {
			omega[i+1] += e.vectors[i][k] * z[k+1]
		}
	}
	return omega
}

// Expand is the transpose of Project; Basis.Expand of its result is R ω.
func (e *Eigensystem) Expand(omega State) State {
	z := State{e.entropy * omega[0]}
	for k := range waves {
		for i := range waves {
			z[k+1] += e.vectors[i][k] * omega[i+1]
		}
	}
	return z
}

// Speeds returns the eigenvalue of each wave, in no particular order.
func (e *Eigensystem) Speeds() State {
	speeds := State{e.flow}
	for i := range waves {
		speeds[i+1] = e.flow + e.matrix[i][i]
	}
	return speeds
}

// Unit returns ρ, the square of the natural size of a wave amplitude.
func (e *Eigensystem) Unit() float64 { return e.rho }
