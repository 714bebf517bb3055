package ct5flux

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel/formulas/stage"
)

// An inner Runge-Kutta stage is only an Euler step. Its errors of order Δt² in m·B
// and in the field's energy swamp the gas where the field dominates. There the
// stage advances m·B and ξ by their own rates instead. It stores m + offset B, and
// the next stages take the offset out again, so the step conserves momentum.

func tauOf(u *physics.State) float64 { return u.Momentum().Dot(u.Field()) }

func addMomentum(u *physics.State, amount float64, b physics.Vec3) {
	for k := range b {
		u[physics.Momentum+k] += amount * b[k]
	}
}

// Uncarry takes the offsets of a stage's three inputs out of its result. A cell without
// any keeps even the sign of its zeros, as it does in a block that has no offsets.
//
//kernel:rows
func Uncarry(mix stage.Mix, in, first, second *physics.Cell, offsets [3]*float64, out *physics.Cell) {
	plain := out.U
	addMomentum(&plain, -(1-mix.Pull[0]-mix.Pull[1])**offsets[0], in.U.Field())
	addMomentum(&plain, -mix.Pull[0]**offsets[1], first.U.Field())
	addMomentum(&plain, -mix.Pull[1]**offsets[2], second.U.Field())
	if max(math.Abs(*offsets[0]), math.Abs(*offsets[1]), math.Abs(*offsets[2])) > 0 {
		out.U = plain
	}
}

// Carry completes the recovery of an inner stage, in the cells where the field
// dominated at the start of the step. Such a stage draws on no other earlier state.
//
//kernel:rows gas.Law=0..1
func Carry(gas physics.Gas, mix stage.Mix, change *physics.State, start, in, out *physics.Cell, offset *float64, r *Recovery) {
	law, m, b, dM, dB := lawOf(gas), in.U.Momentum(), in.U.Field(), change.Momentum(), change.Field()
	dTau, dB2, before := physics.PlusDot(m.Dot(dB), b, dM), 2*b.Dot(dB), in.U.Invariants()
	dXi := before.Drift(law, gas.Gamma, in.Xi, eos.Invariants{
		Mass: change[physics.Mass], Excess: dB2 - change[physics.Energy], M2: 2 * m.Dot(dM), B2: dB2, Tau2: 2 * m.Dot(b) * dTau,
	})
	tau := mix.Apply(1, tauOf(&in.U), tauOf(&start.U), 0, dTau)
	xi := mix.Apply(1, in.Xi, start.Xi, 0, dXi)

	carried, field := out.U, out.U.Field()
	amount := (tau - tauOf(&out.U)) / field.Dot(field)
	addMomentum(&carried, amount, field)
	after := carried.Invariants()
	_, p := after.Shortfall(law, gas.Gamma, xi)

	*offset = 0
	if start.U.Field().Dot(start.U.Field()) > Dominant*start.Xi {
		out.U, *offset = carried, amount
		r.Xi, r.State, r.Of, r.Carried = xi, Cold, after, 1
		if p > eos.Resolution*xi && after.Mass > 0 && xi > 0 {
			r.State = Recovered
		}
	}
}
