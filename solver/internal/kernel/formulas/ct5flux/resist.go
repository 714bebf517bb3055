package ct5flux

import (
	"rmhd/decomp/metric"
	"rmhd/physics"
)

// carrier holds what a flux of B needs at a face. Sums stand for the means of v and B.
type carrier struct {
	v, b        physics.Vec3
	vB, inertia float64 // their product, and 2 + 2{|v|²}
}

func newCarrier(l, r *Point) carrier {
	c := carrier{v: l.V.Plus(r.V), b: l.B.Plus(r.B), inertia: 2 + (l.V.Dot(l.V) + r.V.Dot(r.V))}
	c.vB = c.v.Dot(c.b)
	return c
}

// carry returns 4 K f, where K f is the momentum and energy that a flux f of B takes along.
func (c carrier) carry(f physics.Vec3) gasVector {
	bF, vF := c.b.Dot(f), c.v.Dot(f)
	return gasVector{Momentum: c.v.Times(bF+bF).PlusTimes(-vF, c.b).PlusTimes(-c.vB, f), Energy: c.inertia*bF - 0.5*c.vB*vF}
}

// Induce adds a rate of change of B to a cell's rates, with the momentum and energy that keep its v and p.
func Induce(point *Point, f physics.Vec3, change *physics.State) {
	carried := newCarrier(point, point).carry(f).times(0.25)
	for k := range f {
		change[physics.Momentum+k] += carried.Momentum[k]
		change[physics.Field+k] += f[k]
	}
	change[physics.Energy] += carried.Energy
}

// drive returns Q = ⟦θH⟧ + Kᵀ⟦W⟧: a flux f of B produces the entropy f·Q.
func drive(l, r *Point) physics.Vec3 {
	c, w := newCarrier(l, r), jumpOfW(l, r)
	alongB, alongV := 2*w.Momentum.Dot(c.v)+w.Energy*c.inertia, w.Momentum.Dot(c.b)+0.5*w.Energy*c.vB
	return r.thetaH().Minus(l.thetaH()).PlusTimes(0.25, c.b.Times(alongB).PlusTimes(-alongV, c.v).PlusTimes(-c.vB, w.Momentum))
}

// Tangential holds the components of a vector along the Tangents of a face.
type Tangential [2]float64

// Drive gives Q between two cells, which need not be prepared.
//
//kernel:rows axis=0..2
func Drive(axis int, l, r *Point, q *Tangential) {
	for i, k := range Tangents(axis) {
		q[i] = drive(l, r)[k]
	}
}

// Edge holds the resistive electric field Z, and the entropy that it removes per volume and time.
type Edge struct{ Z, Production float64 }

// Resistance gives the Edge where the faces across axes a and b meet. The cells run
// along a first. Each array of jumps of B and of Q lists the faces across one axis,
// in rising order along the other.
//
//kernel:rows a=0..1 b=1..2 where=a<b
func Resistance(a, b int, over [3]float64, cells [4]*Point, jumps [4]*float64, driveA, driveB [6]*float64, edge *Edge) {
	bracket := float64(interpolate(driveA)*over[a]) - float64(interpolate(driveB)*over[b])
	edge.Z = edgeField(a, b, cells, jumps, bracket, 0.25/max(over[a], over[b]))
	edge.Production = edge.Z * bracket
}

// edgeField returns Z, which has the sign of the bracket and so never destroys
// entropy. The bracket times quarter and the four cells' warmths bounds it.
func edgeField(a, b int, cells [4]*Point, jumps [4]*float64, bracket, quarter float64) float64 {
	var faces [4]float64
	for i := range 2 {
		faces[i], faces[2+i] = damping(a, cells[2*i], cells[2*i+1], *jumps[i]), damping(b, cells[i], cells[2+i], *jumps[2+i])
	}
	z := (faces[0] + faces[1]) - (faces[2] + faces[3])
	warmth := (cells[0].Warmth + cells[3].Warmth) + (cells[1].Warmth + cells[2].Warmth)
	return minmod(0.125*z, bracket*warmth*quarter)
}

// damping returns 2λ⟪B⟫ for one component of B, at a face across an axis.
func damping(axis int, l, r *Point, jump float64) float64 {
	return float64(faceSpeed(axis, l, r) * jump)
}

func minmod(a, b float64) float64 { return max(min(a, b), min(0, max(a, b))) }

// Tangents returns the two axes across a normal, in rising order.
func Tangents(normal int) [2]int { return [2]int{1 - min(normal, 1), 2 - normal/2} }

// Resist adds the resistive flux to a face. For each active tangent, edges holds
// the six edges along it; for an absent one the face is its own edge, with a jump of B and a Q.
//
//kernel:rows dims=1..3 axis=0..2 where=axis<dims
func Resist(dims, axis int, spacing float64, l, r *Point, edges [12]*Edge, jumps [2]*float64, q *Tangential, face *Face) {
	resist(dims, axis, spacing, metric.Flat(), [6]float64{1, 1, 1, 1, 1, 1}, l, r, edges, jumps, q, face)
}

func resist(dims, axis int, spacing float64, g metric.Factors, alongY [6]float64, l, r *Point, edges [12]*Edge, jumps [2]*float64, q *Tangential, face *Face) {
	var f physics.Vec3
	for i, k := range Tangents(axis) {
		if k < dims {
			var z [6]*float64
			for j := range z {
				z[j] = &edges[6*i+j].Z
			}
			if f[k] = interpolate(z); k == 1 {
				f[k] = interpolateWeighted(alongY, z)
			}
			if k < axis {
				f[k] = -f[k]
			}
			// An edge shares its production among four faces.
			face.Production += 0.25 * spacing * (edges[6*i+2].Production + edges[6*i+3].Production)
		} else {
			f[k] = g.H[3-axis-k] * 0.5 * minmod(0.5*damping(axis, l, r, *jumps[i]), q[i]*(l.Warmth+r.Warmth))
			face.Production += f[k] * g.HB[k] * q[i]
		}
		face.B[k] = -f[k]
	}
	face.Gas = face.Gas.plusTimes(-0.25, newCarrier(l, r).carry(f.Each(g.HB)))
}
