package riemann

import (
	"math"

	"rmhd/physics"
)

// vec4 is a four-vector with upper indices, in the metric (-, +, +, +).
type vec4 [4]float64

func (a vec4) dot(b vec4) float64 { return a[1]*b[1] + a[2]*b[2] + a[3]*b[3] - a[0]*b[0] }

func (a vec4) times(c float64) vec4 { return vec4{c * a[0], c * a[1], c * a[2], c * a[3]} }

// plus returns a + c b.
func (a vec4) plus(c float64, b vec4) vec4 {
	return vec4{a[0] + c*b[0], a[1] + c*b[1], a[2] + c*b[2], a[3] + c*b[3]}
}

func (a vec4) unit() vec4 { return a.times(1 / math.Sqrt(math.Abs(a.dot(a)))) }

// velocity returns the three-velocity of a four-velocity, from its spatial part.
func (a vec4) velocity() physics.Vec3 {
	lorentz := math.Sqrt(1 + a[1]*a[1] + a[2]*a[2] + a[3]*a[3])
	return physics.Vec3{a[1] / lorentz, a[2] / lorentz, a[3] / lorentz}
}

// fluid is a state with its covariant quantities.
type fluid struct {
	physics.Primitive
	gas  physics.Gas
	u, b vec4
	b2   float64
	heat float64 // h - 1, kept apart so that cold gas loses no digits
}

func newFluid(s physics.Primitive, gas physics.Gas) fluid {
	v, field := vec4{1, s.V[0], s.V[1], s.V[2]}, vec4{0, s.B[0], s.B[1], s.B[2]}
	u := v.unit()
	b := field.plus(u.dot(field), u).times(1 / u[0])
	along := v.dot(field)
	f := fluid{
		Primitive: s, gas: gas, u: u, b: b,
		b2: field.dot(field)/(u[0]*u[0]) + along*along,
	}
	f.heat = f.thermalEnthalpy()
	return f
}

func (f *fluid) enthalpy() float64 { return 1 + f.heat }

// volume is Lichnerowicz's dynamical volume τ = h/ρ.
func (f *fluid) volume() float64 { return f.enthalpy() / f.Rho }

func (f *fluid) totalPressure() float64 { return f.P + f.b2/2 }

// stiffness is -dp/dτ at constant entropy.
func (f *fluid) stiffness() float64 {
	return f.Rho * f.Rho / (f.Rho*f.enthalpy()/f.bulkModulus() - 1)
}

// alfvenSpeed is the speed of the Alfvén wave on the given side, -1 or +1, of the flow.
func (f *fluid) alfvenSpeed(side float64) float64 {
	k := f.b.plus(side*math.Copysign(math.Sqrt(f.Rho*f.enthalpy()+f.b2), f.B[0]), f.u)
	return k[1] / k[0]
}

// magnetosonicSpeed solves the dispersion relation between the speeds that bound the family.
func (f *fluid) magnetosonicSpeed(family Family, side float64) float64 {
	stiffness := f.stiffness()
	dispersion := func(speed float64) float64 {
		w := f.front(speed)
		return (1 - speed*speed) * (1 - speed*speed) * w.j2 * (w.alpha*(w.j2-stiffness) - w.chi) // a quartic
	}
	if family == Fast {
		return findRoot(dispersion, f.alfvenSpeed(side), side)
	}
	return findRoot(dispersion, f.alfvenSpeed(side), f.V[0])
}

// front is a state as seen from a plane that moves along x. Across a shock it
// reduces the jump conditions to scalars (Lichnerowicz, Relativistic
// Hydrodynamics and Magnetohydrodynamics, 1967): ρa, h·bn, χα², τ - α and
// p + χ/2 + j²τ are the same on both sides.
type front struct {
	*fluid
	speed  float64
	normal vec4
	a, bn  float64 // u and b along the normal
	j2     float64 // the squared mass flux
	alpha  float64 // positive if the front outruns the Alfvén wave
	chi    float64 // the squared transverse field
}

func (f *fluid) front(speed float64) front {
	n := vec4{speed, 1}.times(1 / math.Sqrt((1-speed)*(1+speed)))
	a, bn := f.u.dot(n), f.b.dot(n)
	j2 := f.Rho * f.Rho * a * a
	// Subtracting vectors, not their squares, keeps a faint transverse field accurate.
	transverse := f.b.plus(-bn/(1+a*a), n.plus(a, f.u))
	return front{
		fluid: f, speed: speed, normal: n, a: a, bn: bn, j2: j2,
		alpha: f.volume() + f.b2/(f.Rho*f.Rho) - bn*bn/j2,
		chi:   (1 + a*a) * math.Abs(transverse.dot(transverse)),
	}
}

// induction is the flux of b through the front, which no wave changes.
func (w *front) induction() vec4 { return w.u.times(w.bn).plus(-w.a, w.b) }

// deflection is how u responds to a relative change in the transverse field,
// when the dynamical volume behind the front is tau.
func (w *front) deflection(tau float64) vec4 {
	return w.u.plus(-w.a, w.normal).plus(-w.bn/(w.j2*tau), w.induction())
}

// behind completes the state across a discontinuity with the field that the induction equation demands.
func (w *front) behind(rho, p float64, u vec4) physics.Primitive {
	s := physics.Primitive{Rho: rho, V: u.velocity(), B: w.B, P: p}
	for k := 1; k < 3; k++ {
		s.B[k] = (w.B[k]*(w.V[0]-w.speed) + w.B[0]*(s.V[k]-w.V[k])) / (s.V[0] - w.speed)
	}
	return s
}

// findRoot finds where f changes sign between a point where it is negative and
// one where it is positive. It evaluates f at neither, as both may be singular.
// An infinite value only gives its sign, and NaN counts as negative.
func findRoot(f func(float64) float64, negative, positive float64) float64 {
	x, value := [2]float64{negative, positive}, [2]float64{math.Inf(-1), math.Inf(1)}
	last := -1
	for i := range 200 {
		lower, upper := min(x[0], x[1]), max(x[0], x[1])
		resolution := 0x1p-52 * max(-lower, upper)
		if upper-lower <= 2*resolution {
			break
		}
		next := (lower + upper) / 2
		if secant := (x[0]*value[1] - x[1]*value[0]) / (value[1] - value[0]); !math.IsNaN(secant) && i%6 != 5 {
			// Stepping just past a root that is already found closes the bracket.
			next = min(max(secant, lower+resolution), upper-resolution)
		}
		y := f(next)
		if y == 0 {
			return next
		}
		end := 0
		if y > 0 {
			end = 1
		}
		if end == last {
			value[1-end] /= 2 // the Illinois rule
		}
		x[end], value[end], last = next, y, end
	}
	return (x[0] + x[1]) / 2
}
