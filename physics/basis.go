package physics

import "math"

// Basis is a factor R of ∂U/∂W = R Rᵀ at a face, in closed form and without
// degenerate cases. With Rusanov dissipation the entropy proof needs no more.
// docs/paper-basis.md derives it.
//
// Its components are the entropy wave, the pressure, three of motion and three
// of the field. Each group has a scale s, R = R̃ diag(s); Project and Expand
// apply R̃ alone, which spares the square roots.
type Basis struct {
	v, b         Vec3
	n, vB        float64 // 1/γ², v·B
	lorentz      float64
	enthalpy     float64 // hγ
	heat         float64 // Γγp/ρ
	across       Vec3    // the motion is y - (B·y) across + (v·y) along
	along        Vec3
	contraction  float64 // γ/(γ+1)
	scale2, unit [groups]float64
	speed        float64
}

const (
	entropyGroup = iota
	pressureGroup
	motionGroup
	fieldGroup
	groups
)

func groupOf(component int) int {
	if component <= pressureGroup {
		return component
	}
	return motionGroup + (component-motionGroup)/3
}

// faceState returns the average state of eq. (55), and its p/ρ.
func faceState(l, r *Point) (Primitive, float64) {
	rho, temperature := logMeans(l, r)
	return Primitive{Rho: rho, V: l.half.v.Plus(r.half.v), B: l.half.b.Plus(r.half.b), P: rho * temperature}, temperature
}

// Basis returns the basis at the face between two cells along an axis.
func (g Gas) Basis(l, r *Point, axis int) Basis {
	p, temperature := faceState(l, r)
	n := p.inverseLorentzSquared()
	root, lorentz, vB := math.Sqrt(n), p.Lorentz(), p.V.Dot(p.B)
	lorentz2 := lorentz * lorentz

	// The motion needs a factor of (w + |B|²) I - B Bᵀ + κ v vᵀ. A Cholesky factor
	// would single out an axis; this one turns with the state, so that a flow is
	// dissipated alike however it lies in the grid.
	w := g.enthalpy(p) * lorentz2
	inertia := w + p.B.Dot(p.B)
	geometric := math.Sqrt(w * inertia)
	kappa := (w - g.Gamma*p.P*lorentz2) * lorentz2
	stretched := p.V.PlusTimes(vB/(w+geometric), p.B)
	gain := kappa / (inertia + math.Sqrt(inertia*(inertia+kappa*stretched.Dot(stretched))))

	mass, shared := p.Rho*lorentz, p.Rho/(inertia*temperature)
	return Basis{
		v: p.V, b: p.B, n: n, vB: vB, lorentz: lorentz,
		enthalpy:    (1 + g.Gamma/(g.Gamma-1)*temperature) * lorentz,
		heat:        g.Gamma * temperature * lorentz,
		across:      p.B.Times(1 / (inertia + geometric)),
		along:       stretched.Times(gain),
		contraction: 1 / (1 + root),
		scale2:      [groups]float64{mass * ((g.Gamma - 1) / g.Gamma), mass * (1 / g.Gamma), inertia * temperature * root, temperature * lorentz},
		unit:        [groups]float64{root * (g.Gamma / (g.Gamma - 1)), root * g.Gamma, shared * lorentz, shared * inertia * root},
		speed:       g.SpeedBound(p, axis),
	}
}

func (b *Basis) motion(y Vec3, vy, by float64) Vec3 {
	return y.PlusTimes(-by, b.across).PlusTimes(vy, b.along)
}

func (b *Basis) contract(q Vec3) Vec3 { return q.PlusTimes(-b.contraction*b.v.Dot(q), b.v) }

// Project returns R̃ᵀ δW, for a difference of entropy variables.
func (b *Basis) Project(dW State) State {
	y := dW.Momentum().PlusTimes(dW[Energy], b.v)
	vy, by := b.v.Dot(y), b.b.Dot(y)
	e := vy + b.n*dW[Energy]
	motion := b.motion(y, vy, by)
	field := b.contract(dW.Field().PlusTimes(-b.vB, y).PlusTimes(e+vy, b.b).PlusTimes(b.vB*dW[Energy]-by, b.v))
	return State{
		dW[Mass] + b.lorentz*e, dW[Mass] + b.enthalpy*e + b.heat*vy,
		motion[0], motion[1], motion[2], field[0], field[1], field[2],
	}
}

// Expand returns R̃ z. It is Project, transposed line by line.
func (b *Basis) Expand(z State) State {
	motion, q := Vec3{z[2], z[3], z[4]}, b.contract(Vec3{z[5], z[6], z[7]})
	bq, vq := b.b.Dot(q), b.v.Dot(q)
	e := bq + b.lorentz*z[0] + b.enthalpy*z[1]
	vy := PlusDot(bq+e+b.heat*z[1], b.along, motion)
	y := motion.PlusTimes(-b.vB, q).PlusTimes(-PlusDot(vq, b.across, motion), b.b).PlusTimes(vy, b.v)
	return newState(z[0]+z[1], y, q, PlusDot(b.n*e+b.vB*vq, b.v, y))
}

// Damping returns λ s² for a projected component, where λ bounds the wave speeds.
func (b *Basis) Damping(component int) float64 { return b.speed * b.scale2[groupOf(component)] }

// Unit returns ρ/s², the square of the natural size of a projected component.
// Thresholds that are multiples of it do not depend on the unit of density.
func (b *Basis) Unit(component int) float64 { return b.unit[groupOf(component)] }
