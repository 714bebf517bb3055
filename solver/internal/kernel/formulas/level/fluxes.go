package level

import (
	"math"

	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/ct5flux"
)

// The fluxes through a face on the boundary of a level. Its normal is the first axis.

// Layers is how many cells the Maxwell terms reach across a face, on both sides together.
const Layers = 2 * ct5flux.Reach

// Column holds the Layers of each component of E, and then of B.
type Column = [6 * Layers]*float64

// Electric replaces m by E.
//
//kernel:rows
func Electric(fields [6]*float64, xi *float64) {
	cell := physics.Cell{Xi: *xi}
	for k, value := range fields {
		cell.U[physics.Momentum+k] = *value
	}
	for k, e := range cell.U.Field().Cross(cell.Velocity()) {
		*fields[k] = e
	}
}

// field is E and B.
type field struct{ e, b physics.Vec3 }

func fieldAt(c Column, layer int) (f field) {
	for k := range 3 {
		f.e[k], f.b[k] = *c[Layers*k+layer], *c[Layers*(3+k)+layer]
	}
	return f
}

// Maxwell adds a multiple of the flux that stands for the derivatives along one axis. Each pair of cells
// across the face adds the stress of the one's own field with the other's partner field.
// Along the normal that is P+, with M across as the partner. Along the face it is P-, with the derivative.
//
//kernel:rows axis=0..2
func Maxwell(axis int, factor float64, own, partners Column, flux *physics.Cell) {
	var sum physics.State
	for depth := range reachAlong(axis) {
		below, above := stress(axis, own, partners, depth, -1), stress(axis, own, partners, depth, 1)
		for k := range sum {
			sum[k] += float64(below[k]) + float64(above[k])
		}
	}
	for k := range sum {
		flux.U[k] += float64(factor * sum[k])
	}
}

// stress is the part of the cell that lies at some depth on one side of the face.
func stress(axis int, own, partners Column, depth, side int) (flux physics.State) {
	var other field
	for far := range reachAlong(axis) - depth {
		weight := float64(-side) * ct5flux.Smoothing()[depth+far+1]
		if axis == 0 {
			weight = ct5flux.Derivative()[depth+far]
		}
		partner := fieldAt(partners, layerAt(far, -side))
		other = field{other.e.PlusTimes(weight, partner.e), other.b.PlusTimes(weight, partner.b)}
	}
	f := fieldAt(own, layerAt(depth, side))
	tension := other.e.Times(f.e[axis]).PlusTimes(other.e[axis], f.e).PlusTimes(f.b[axis], other.b).PlusTimes(other.b[axis], f.b)
	tension[axis] -= f.e.Dot(other.e) + f.b.Dot(other.b)
	for k := range 3 {
		flux[physics.Momentum+k] = -0.5 * tension[k]
	}
	flux[physics.Energy] = 0.5 * (f.e.Cross(other.b)[axis] + other.e.Cross(f.b)[axis])
	if axis == 0 {
		flux[physics.Field+1], flux[physics.Field+2] = -other.e[2], other.e[1]
	}
	return flux
}

// reachAlong returns how many cells on each side of the face count for the derivatives along an axis.
func reachAlong(axis int) int {
	const ofDerivative = 3
	if axis == 0 {
		return ofDerivative
	}
	return ct5flux.Reach
}

func layerAt(depth, side int) int {
	if side < 0 {
		return ct5flux.Reach - 1 - depth
	}
	return ct5flux.Reach + depth
}

// Calm is 1 between two cells of a smooth flow, and falls to 0 at a jump. In cold gas a small step of v is a jump.
func Calm(gas physics.Gas, l, r *physics.Cell) float64 {
	a, b := gas.Primitive(l), gas.Primitive(r)
	return CalmBetween(&a, &b, l, r)
}

// CalmBetween is Calm for cells whose primitive variables are at hand.
func CalmBetween(a, b *physics.Primitive, l, r *physics.Cell) float64 {
	step, pressure := a.V.Minus(b.V), min(a.P, b.P)
	heat := 0.5 * step.Dot(step) * max(l.Xi, r.Xi) / min(1-a.V.Dot(a.V), 1-b.V.Dot(b.V))
	mass := math.Abs(l.U[physics.Mass]-r.U[physics.Mass]) / min(l.U[physics.Mass], r.U[physics.Mass])
	return fade(max(mass, max(math.Abs(a.P-b.P), heat)/pressure), 0.35, 1.5)
}

// Twist gives Λt fn - Λn ft of the physical flux on an edge, from its four cells. The first two lie
// below the face, in rising order along the tangent. The ratio is the normal's spacing over the tangent's.
//
//kernel:rows gas.Law=0..1 tangent=1..2
func Twist(gas physics.Gas, tangent int, ratio float64, a, b, c, d, twist *physics.Cell) {
	var normal, along [4]physics.State
	for i, cell := range [4]*physics.Cell{a, b, c, d} {
		p := gas.Primitive(cell)
		normal[i], along[i] = gas.Flux(p, 0), gas.Flux(p, tangent)
	}
	share := 0.5 * Excess * min(min(Calm(gas, a, b), Calm(gas, c, d)), min(Calm(gas, a, c), Calm(gas, b, d)))
	for k := range twist.U {
		ofNormal := (float64(normal[1][k]) - float64(normal[0][k])) + (float64(normal[3][k]) - float64(normal[2][k]))
		ofTangent := (float64(along[2][k]) - float64(along[0][k])) + (float64(along[3][k]) - float64(along[1][k]))
		twist.U[k] = share * (ofNormal - ratio*ofTangent)
	}
}
