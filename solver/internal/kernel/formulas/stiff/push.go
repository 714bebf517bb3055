package stiff

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel/formulas/stage"
)

// Pushing is Newton's method for the U at which the residual, Δm - f dt, vanishes. Each of its
// rounds takes the Jacobian by differences, and searches along its Step, which lets it pass kinks and jumps of the force.
type Pushing struct {
	// Start is the momentum without the force, and Gained what the trial has more.
	Start, Gained physics.Vec3
	U, Step       physics.Vec3
	// Nudges are the differences for the Jacobian, and Jumps counts the searches that have ended at a jump.
	Nudges physics.Vec3
	Jumps  float64
	// Inverse has the rows of the Jacobian's inverse.
	Inverse [3]physics.Vec3
	Search  Search
	// Pending is 0, NeedsRound or Searches.
	Pending float64
}

// What a cell that is pushed still has to do.
const (
	NeedsRound = 1
	Searches   = 2
)

// pushedTo returns the values with another u and the same entropy.
func pushedTo(gas physics.Gas, now *stage.Values, u physics.Vec3) stage.Values {
	next := moving(now, u, now.P)
	// This is Padé's form of ρ^Γ, which is of second order and always positive.
	x := (eos.Of(int(gas.Law)).Stiffness(gas.Gamma, now.Rho, now.P) - now.P) * (next.Rho - now.Rho)
	mean := now.P * (next.Rho + now.Rho)
	next.P *= next.Rho * (mean + x) / (now.Rho * (mean - x))
	return next
}

// leastNudge is the usual difference for the Jacobian.
func leastNudge(u physics.Vec3) float64 { return 1e-7*length(u) + 1e-12 }

// towards returns nudges with the signs of a direction, so that mirror images round alike.
func towards(direction physics.Vec3, size float64) physics.Vec3 {
	return physics.Vec3{signOf(direction[0]), signOf(direction[1]), signOf(direction[2])}.Times(size)
}

func (push *Pushing) correction(residual physics.Vec3) physics.Vec3 {
	return physics.Vec3{-push.Inverse[0].Dot(residual), -push.Inverse[1].Dot(residual), -push.Inverse[2].Dot(residual)}
}

// BeginPush starts in the marked cells.
//
//kernel:rows gas.Law=0..1 unfused
func BeginPush(gas physics.Gas, marked *float64, now *stage.Values, push *Pushing) {
	u := fourVelocity(now)
	*push = Pushing{Start: gas.Conserved(now.Primitive).Momentum(), U: u, Nudges: towards(u, leastNudge(u))}
	if *marked > 0 {
		push.Pending = NeedsRound
	}
}

// TryPush makes the trial of the search, nudged along an axis unless that is 0.
//
//kernel:rows gas.Law=0..1 unfused sparse
func TryPush(gas physics.Gas, axis physics.Vec3, now, trial *stage.Values, push *Pushing) {
	if push.Pending > 0 {
		*trial = pushedTo(gas, now, push.U.PlusTimes(push.Search.X, push.Step).Plus(push.Nudges.Each(axis)))
		push.Gained = gas.Conserved(trial.Primitive).Momentum().Minus(push.Start)
	}
}

// Residual turns the force at the trial into the residual.
//
//kernel:rows unfused
func Residual(dt *float64, weights *physics.Vec3, push *Pushing, force *physics.Vec3) {
	*force = push.Gained.PlusTimes(-*dt, weights.Each(*force))
}

// Aim begins a round's search, from the residual and those after a nudge along each axis.
//
//kernel:rows unfused
func Aim(residual, atX, atY, atZ *physics.Vec3, push *Pushing) {
	const farthest = 4
	if push.Pending > 0 {
		a, b, c := atX.Minus(*residual), atY.Minus(*residual), atZ.Minus(*residual)
		volume, speed := a.Dot(b.Cross(c)), length(push.U)
		factors := push.Nudges.Times(1 / volume)
		push.Inverse = [3]physics.Vec3{b.Cross(c).Times(factors[0]), c.Cross(a).Times(factors[1]), a.Cross(b).Times(factors[2])}
		// Where the force weakens as the gas resists it, as near the speed of light, Newton's step leads against the force.
		if !(factors[0]*push.Nudges[1]*push.Nudges[2] > 0 && push.correction(*residual).Dot(*residual) <= 0) {
			scale := (0.5*speed + leastNudge(push.U)) / length(*residual)
			push.Inverse = [3]physics.Vec3{{scale, 0, 0}, {0, scale, 0}, {0, 0, scale}}
		}
		push.Step, push.Pending = push.correction(*residual), 0
		size := length(push.Step)
		first := min(1, (1+speed)/size)
		if size > 0 && size < far {
			push.Search, push.Pending = newSearch(-1, first, farthest*first), Searches
		}
	}
}

// TakePush takes the residual at the trial. A search ends where the next step would be much shorter along it.
//
//kernel:rows unfused
func TakePush(residual *physics.Vec3, now *stage.Values, push *Pushing) {
	const precision, enough = 1e-4, 0.1
	if push.Pending > NeedsRound {
		u, next, size := push.U.PlusTimes(push.Search.X, push.Step), push.correction(*residual), length(push.Step)
		tolerance := max(precision*min(length(u.Minus(fourVelocity(now))), 1+length(push.U)), 1e-14*length(u))
		least, along, search := max(tolerance, leastNudge(push.U)), -next.Dot(push.Step)/(size*size), push.Search
		isFound, isNear := search.take(along, least/size), math.Abs(along) <= enough
		if !isNear {
			push.Search = search
		}
		if length(next) <= min(tolerance, size) {
			push.U, push.Pending = u.Plus(next), 0
		} else if isNear || isFound {
			x := push.Search.X
			push.Pending, push.Nudges = NeedsRound, towards(u, leastNudge(u))
			if !isNear && search.High.X < far {
				// The force jumps, as dry friction does. Nudged across that, the next round solves for the other directions.
				x, push.Nudges, push.Jumps = search.Low.X, towards(push.Step, 3*least), push.Jumps+1
			}
			if x*size <= 2*least && (isNear || push.Jumps != 1) {
				push.Pending = 0
			}
			push.U = push.U.PlusTimes(x, push.Step)
			push.Search.X = 0
		}
	}
}

// FinishPush gives a marked cell its u. The force works at the mean of the velocities before the fluxes and after the
// step. Otherwise, where the two balance, each step would lose the kinetic energy that the fluxes alone would have given.
//
//kernel:rows gas.Law=0..1 unfused sparse
func FinishPush(gas physics.Gas, marked *float64, push *Pushing, before, now *stage.Values, cell *physics.Cell, supply *stage.Supply) {
	if *marked > 0 {
		next := pushedTo(gas, now, push.U)
		pushed := gas.Cell(next.Primitive)
		path, work := pathOfHeat(gas, pushed.Xi, &next), 0.5*pushed.U.Momentum().Minus(push.Start).Dot(before.V.Minus(now.V))
		next = path.from(&next, max(work/path.Energy, -stage.Gentle*next.P))
		adopt(gas, &next, now, cell, supply)
	}
}
