package physics

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestBasisFactorsTheEntropyJacobian(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, state := anyGas(t), anyState(t)
		along := derivative(t, state)
		dW := along(func(p Primitive) State { w, _, _ := paperVariables(g, p, 0); return w })
		point := g.Point(state)
		basis := g.Basis(&point, &point, 0)
		z := basis.Project(dW)
		for k := range z {
			z[k] *= basis.Damping(k) / basis.speed
			requireClose(t, "unit × s²", State{basis.Unit(k) * basis.scale2[groupOf(k)]}, State{state.Rho}, 1e-13*state.Rho)
		}
		requireClose(t, "R Rᵀ δW", basis.Expand(z), along(g.Conserved), 1e-7*largest(g.Conserved(state)))
	})
}

func solved(g Gas, state Primitive, axis int) (Basis, Eigensystem) {
	point := g.Point(state)
	basis := g.Basis(&point, &point, axis)
	e := g.Eigensystem(&point, &point, &basis, axis)
	for range JacobiSweeps {
		e.Sweep()
	}
	return basis, e
}

func TestEigenvectorsDiagonaliseTheFluxJacobian(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, axis, state := anyGas(t), anyAxis(t), anyState(t)
		switch rapid.IntRange(0, 5).Draw(t, "degeneracy") {
		case 0:
			state.B = Vec3{}
		case 1:
			state.B[axis] = 0
		case 2:
			state.B, state.V = unitVector(axis).Times(state.B[axis]), unitVector(axis).Times(state.V[axis])
		}
		along := derivative(t, state)
		dU, dF := along(g.Conserved), along(func(p Primitive) State { return g.Flux(p, axis) })
		for k, s := range state.source() {
			dF[k] += s * dU[Field+axis]
		}
		basis, e := solved(g, state, axis)
		omega := e.Project(basis.Project(along(func(p Primitive) State { return g.Point(p).W })))
		tolerance := 1e-6 * largest(g.Conserved(state))
		requireClose(t, "R Rᵀ δW", basis.Expand(e.Expand(omega)), dU, tolerance)
		for k, speed := range e.Speeds() {
			omega[k] *= speed
		}
		requireClose(t, "R Λ Rᵀ δW", basis.Expand(e.Expand(omega)), dF, tolerance)
		if fastest, bound := largest(e.Speeds()), g.SpeedBound(state, axis); !(fastest <= bound+1e-12 && bound < 1) {
			t.Fatalf("the fastest speed is %v and its bound %v", fastest, bound)
		}
	})
}

func TestSpeedsAlongTheFieldAreTheSoundAndAlfvenSpeeds(t *testing.T) {
	g := Gas{Gamma: 5.0 / 3}
	_, e := solved(g, Primitive{Rho: 1, B: Vec3{0, 3, 0}, P: 2}, 1)
	sound, alfven := math.Sqrt(5.0/3*2/6), math.Sqrt(9.0/(6+9))
	got := e.Speeds()
	slices.Sort(got[:])
	if want := (State{-alfven, -alfven, -sound, 0, 0, sound, alfven, alfven}); !(largest(difference(got, want)) <= 1e-13) {
		t.Errorf("speeds %v, want %v", got, want)
	}
}

// These are the closed forms of docs/paper-basis.md.
func TestProjectionGivesChangesOfEntropyPressureMotionAndField(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, state := anyGas(t), anyState(t)
		along := derivative(t, state)
		d := along(func(p Primitive) State {
			return newState(math.Log(p.P*math.Pow(p.Rho, -g.Gamma)), p.V, p.B, math.Log(p.P*math.Pow(p.Lorentz(), g.Gamma)))
		})
		point := g.Point(state)
		basis := g.Basis(&point, &point, 0)
		z := basis.Project(along(func(p Primitive) State { return g.Point(p).W }))
		v, b, lorentz, dv, dB := state.V, state.B, state.Lorentz(), d.Momentum(), d.Field()
		coldness, w := lorentz*state.Rho/state.P, g.enthalpy(state)*lorentz*lorentz
		kappa := (g.enthalpy(state) - g.Gamma*state.P) * math.Pow(lorentz, 4)
		motion := Vec3(z[2:5]).Times(1 / coldness)
		field := Vec3(z[5:8]).Times(lorentz / coldness)
		got := State{z[0], z[1], motion.Dot(motion), field.Dot(field) / state.P}
		want := State{
			-d[Mass] / (g.Gamma - 1), d[Energy],
			dv.Dot(dv) + (kappa*v.Dot(dv)*v.Dot(dv)-b.Dot(dv)*b.Dot(dv))/(w+b.Dot(b)),
			(dB.Dot(dB)/(lorentz*lorentz) + v.Dot(dB)*v.Dot(dB)) / state.P,
		}
		requireClose(t, "the projection", got, want, 1e-6*max(1, largest(want)))
	})
}
