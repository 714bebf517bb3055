package riemann

import (
	"math"

	"rmhd/physics"
)

// hugoniot is the residual of the shock adiabatic, for a fall in τ and a ratio
// of transverse fields. It also returns the density and pressure behind the
// front, and is -Inf for a compression that no state can reach.
func (w *front) hugoniot(fall, ratio float64) (residual, rho, p float64) {
	tau := w.volume() - fall
	rise := w.j2*fall + w.chi*(1-ratio)*(1+ratio)/2
	p = w.P + rise
	if !(tau > 0 && p > 0) {
		return math.Inf(-1), 0, 0
	}
	heat := w.law().ThermalEnthalpy(w.gas.Gamma, p*tau)
	residual = (heat-w.heat)*(2+heat+w.heat) - (tau+w.volume())*rise - fall*w.chi*(1-ratio)*(1-ratio)/2
	return residual, (1 + heat) / tau, p
}

// shock finds the speed, between the two bounds, at which the jump that law
// prescribes lies on the adiabatic.
func shock(ahead *fluid, family Family, tooSlow, tooFast float64, law func(front) (fall, ratio float64)) Wave {
	speed := findRoot(func(speed float64) float64 {
		w := ahead.front(speed)
		fall, ratio := law(w)
		if ratio < 0 {
			return math.Inf(-1)
		}
		residual, _, _ := w.hugoniot(fall, ratio)
		return residual
	}, tooSlow, tooFast)

	w := ahead.front(speed)
	fall, ratio := law(w)
	_, rho, p := w.hugoniot(fall, ratio)
	u := w.u.plus(ratio-1, w.deflection(w.volume()-fall)).times(w.Rho / rho)
	return w.discontinuity(family, w.behind(rho, p, u))
}

// fastShock raises the total pressure by rise.
func fastShock(ahead *fluid, side, rise float64) Wave {
	return shock(ahead, Fast, ahead.magnetosonicSpeed(Fast, side), side, func(w front) (float64, float64) {
		fall := rise / w.j2
		return fall, w.alpha / (w.alpha - fall)
	})
}

// slowShock multiplies the transverse field by ratio, in (0, 1). Unlike the
// pressure, this ratio is monotone all the way to the switch-off shock.
func slowShock(ahead *fluid, side, ratio float64) Wave {
	return shock(ahead, Slow, ahead.magnetosonicSpeed(Slow, side), ahead.alfvenSpeed(side), func(w front) (float64, float64) {
		return w.alpha * (ratio - 1) / ratio, ratio
	})
}

// rotation is the Alfvén discontinuity: it turns u about the plane of the
// normal and the induction flux, which it must both leave as they are.
func rotation(ahead *fluid, side, angle float64) Wave {
	w := ahead.front(ahead.alfvenSpeed(side))
	axis := w.induction().unit()
	e2 := vec4{2: 1}.plus(axis[2], axis).unit()
	e3 := vec4{3: 1}.plus(axis[3], axis).plus(-e2[3], e2).unit()
	u2, u3 := w.u.dot(e2), w.u.dot(e3)
	sin, cos := math.Sincos(angle)
	u := w.u.plus((cos-1)*u2-sin*u3, e2).plus(sin*u2+(cos-1)*u3, e3)
	return w.discontinuity(Alfven, w.behind(w.Rho, w.P, u))
}

func (w *front) discontinuity(family Family, behind physics.Primitive) Wave {
	return Wave{Family: family, Head: w.speed, Tail: w.speed, Ahead: w.Primitive, Behind: behind}
}
