package stiff

import (
	"math"

	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
)

const (
	// tolerance is the relative error of a substep before it is extrapolated.
	tolerance = 1e-3
	// leastSpeed is the part of the thermal speed below which a velocity is not followed.
	leastSpeed = 1e-6
)

// Transient is the course of a cell through a step, in substeps.
type Transient struct {
	// Now is how far it has come, and Entropy what the sources have supplied by then.
	Now     stage.Values
	Entropy float64
	// Fluxes is what all but the stiff sources add in the step.
	Fluxes physics.State
	// Speed is the scale of u. Blur is the pressure by which spreading the Fluxes evenly may err.
	Speed, Blur float64
}

// BeginTransient takes a cell at the start and the end of a step. It picks the cell if its sources have been stiff from
// the start, and more than a small part of what they supplied has changed its temperature or its velocity.
//
//kernel:rows gas.Law=0..1 unfused
func BeginTransient(
	gas physics.Gas, pushed, heated *float64, start, end *physics.Cell, now *stage.Values, supply *stage.Supply, t *Transient, picked *float64,
) {
	const part = 0.05
	first := gas.Primitive(start)
	t.Now, t.Entropy = stage.Values{Primitive: first, Lorentz: first.Lorentz(), MagneticPressure: first.MagneticPressure()}, 0
	var fluxes physics.State
	for k := range fluxes {
		fluxes[k] = end.U[k] - start.U[k]
	}
	for k, push := range supply.Momentum {
		fluxes[physics.Momentum+k] -= push
	}
	fluxes[physics.Energy] -= supply.Energy
	lorentz2 := now.Lorentz * now.Lorentz
	inertia, kick := physics.PlusDot(end.Xi*lorentz2, now.B, now.B), fluxes.Momentum().PlusTimes(-fluxes[physics.Energy], now.V)
	t.Fluxes, t.Speed = fluxes, length(fourVelocity(&t.Now))+leastSpeed*math.Sqrt(first.P/start.Xi)
	t.Speed += part / tolerance * length(kick) * now.Lorentz / inertia // the fluxes are not even to better than that
	t.Blur = (kick.Dot(kick)/inertia + fluxes.Field().Dot(fluxes.Field())) / 8

	warming, push := math.Abs(now.P-first.P*now.Rho/first.Rho), length(now.V.Minus(first.V))
	isWarmed := *heated > 0 && warming > tolerance*now.P+t.Blur && warming*lorentz2 > part*math.Abs(supply.Energy)
	isPushed := *pushed > 0 && push > leastSpeed*math.Sqrt(now.P/end.Xi) && push*inertia > part*length(supply.Momentum)
	*picked = 0
	// What was added while a source was gentle cannot be told from what the fluxes have brought.
	if (isWarmed || isPushed) && max(*pushed, *heated) == stage.FirstMark {
		*picked = 1
	}
}

// Drift adds a part of the fluxes to some values. It leaves pending positive if the cell's ξ is still to be found.
//
//kernel:rows gas.Law=0..1 unfused
func Drift(gas physics.Gas, part *float64, t *Transient, from *stage.Values, cell *physics.Cell, pending *float64) {
	const newtonSteps = 4
	drifted := gas.Cell(from.Primitive)
	for k, change := range t.Fluxes {
		drifted.U[k] += *part * change
	}
	r := physics.NewRecovery(drifted.U, drifted.Xi)
	for range newtonSteps {
		gas.Iterate(&r)
	}
	*cell, *pending = physics.Cell{U: drifted.U, Xi: r.Xi}, *part*r.Pending
}

// Substep is where a backward step leads, and what it supplies.
type Substep struct {
	Values stage.Values
	Supply stage.Supply
}

func (t *Transient) distance(a, b *stage.Values) float64 {
	u := fourVelocity(b)
	return math.Abs(a.P-b.P)/(min(a.P, b.P)+t.Blur/tolerance) + length(fourVelocity(a).Minus(u))/max(t.Speed, length(u))
}

// Extrapolate takes a substep's two halves and the whole of it, and the part of the step that is left after it.
// It gives the error over what is allowed, and moves the cell on if that is at most 1.
//
//kernel:rows unfused
func Extrapolate(left, picked *float64, first, second, whole *Substep, t *Transient, excess *float64) {
	// However stiff a source, the isentrope and the path of heat hold only for a small change of γ.
	const mostBoost, fast = 0.03, 0.1
	if *picked > 0 {
		middle, next, entropy := first.Values, second.Values, first.Supply.Entropy+second.Supply.Entropy
		early, late := t.distance(&t.Now, &middle), t.distance(&middle, &next)
		if *left > 0 && middle.P < fast*t.Now.P && next.P < fast*middle.P {
			*excess = 0 // what is left of the step forgets the error
		} else if late < fast*early && late*late <= tolerance*early {
			*excess = late * late / (tolerance * early) // it has settled
		} else {
			*excess = t.distance(&whole.Values, &next) / tolerance
			next = moving(&next, fourVelocity(&next).Times(2).Minus(fourVelocity(&whole.Values)), next.P*next.P/whole.Values.P)
			entropy += entropy - whole.Supply.Entropy
		}
		boost := (middle.Lorentz/t.Now.Lorentz - 1) / mostBoost
		*excess = max(boost*boost, *excess)
		if *excess <= 1 {
			t.Now, t.Entropy = next, t.Entropy+entropy
		}
	}
}

// FinishTransient gives a picked cell the u and p at which it has arrived. D and B stay those of the stages, to the bit.
//
//kernel:rows gas.Law=0..1 unfused sparse
func FinishTransient(gas physics.Gas, picked *float64, t *Transient, now *stage.Values, cell *physics.Cell, supply *stage.Supply) {
	if *picked > 0 {
		next := moving(now, fourVelocity(&t.Now), t.Now.P)
		adopt(gas, &next, now, cell, supply)
		supply.Entropy = t.Entropy
	}
}
