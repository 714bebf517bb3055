package riemann

import "math"

// A side's unknowns are the strengths of its fast wave, its Alfvén rotation and
// its slow wave, in that order; or of the fast wave alone. A negative strength
// is the length of a rarefaction. A positive one is a shock, scaled to join it
// smoothly at zero.

// shoot applies the waves with the given strengths to an outer state.
func shoot(outer fluid, side float64, strengths []float64) (waves []Wave, inner fluid, ok bool) {
	fast, turn, ok := fastWave(&outer, side, strengths[0])
	if !ok {
		return nil, inner, false
	}
	inner = newFluid(fast.Behind, outer.gas)
	if len(strengths) == 1 {
		return []Wave{fast}, inner, true
	}
	alfven, slow, ok := innerWaves(&inner, side, strengths[1]+turn, strengths[2])
	return []Wave{fast, alfven, slow}, newFluid(slow.Behind, outer.gas), ok
}

// weakest is the strength below which a shock would be lost in round-off.
const weakest = 1e-13

// fastWave also returns an angle to add to the rotation. The angle and the size
// of the transverse field are polar coordinates, so a strength that would take
// that field through zero means a weaker wave and half a turn.
func fastWave(ahead *fluid, side, strength float64) (wave Wave, turn float64, ok bool) {
	start := expansion(ahead, Fast, side)
	for strength < weakest {
		length := max(0, -strength)
		fan, covered := rarefaction(ahead, Fast, side, start, length)
		if !(covered < length) || turn != 0 {
			return fan, turn, covered == length
		}
		strength, turn = length-2*covered, math.Pi
	}
	// The quadratic term drives a switch-on shock, which has no linear one.
	logRise := strength * (-start.pressure + strength/(1+strength)/2)
	wave = fastShock(ahead, side, ahead.totalPressure()*math.Expm1(logRise))
	return wave, turn, wave.Behind.P > 0
}

func innerWaves(ahead *fluid, side, angle, strength float64) (alfven, slow Wave, ok bool) {
	alfven = rotation(ahead, side, angle)
	turned := newFluid(alfven.Behind, ahead.gas)
	start := expansion(&turned, Slow, side)
	if strength < weakest {
		length := max(0, -strength)
		fan, covered := rarefaction(&turned, Slow, side, start, length)
		return alfven, fan, covered == length
	}
	ratio := 1 - start.field*math.Expm1(strength)
	if ratio < 0 { // through zero, as in fastWave
		alfven = rotation(ahead, side, angle+math.Pi)
		turned, ratio = newFluid(alfven.Behind, ahead.gas), -ratio
	}
	if !(ratio > 0 && ratio <= 1) {
		return alfven, slow, false
	}
	slow = slowShock(&turned, side, ratio)
	return alfven, slow, slow.Behind.P > 0
}

// units make the quantities that meet at the contact comparable.
type units struct{ speed, field float64 }

func unitsOf(left, right fluid) units {
	u := units{field: math.SmallestNonzeroFloat64}
	for _, f := range []fluid{left, right} {
		u.speed = max(u.speed, math.Sqrt(f.totalPressure()/(f.Rho*f.enthalpy()+f.b2)))
		u.field = max(u.field, math.Sqrt(f.b2))
	}
	return u
}

// continuous lists what is the same on both sides of a contact: total pressure
// and normal velocity, and where a field crosses it all of v and B.
func (u units) continuous(f fluid, threaded bool) []float64 {
	pressure := math.Log(f.totalPressure())
	if !threaded {
		return []float64{pressure, math.Asinh(math.Atanh(f.V[0]) / u.speed)}
	}
	return []float64{
		pressure, math.Asinh(f.u[1] / u.speed), math.Asinh(f.u[2] / u.speed), math.Asinh(f.u[3] / u.speed),
		math.Asinh(f.B[1] / u.field), math.Asinh(f.B[2] / u.field),
	}
}

// describe lists all of a state.
func (u units) describe(f fluid) []float64 {
	return append(u.continuous(f, true), math.Log(f.Rho), math.Log(f.P))
}
