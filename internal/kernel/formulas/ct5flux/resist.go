package ct5flux

import (
	"rmhd/internal/metric"
	"rmhd/internal/vec"
)

// carrier holds the means that a flux of B needs at a face.
type carrier struct {
	v, b        vec.V
	vB, inertia float64 // v·B, 1 + {|v|²}
}

func newCarrier(l, r *Point) carrier {
	v, b := l.V.Plus(r.V).Times(0.5), l.B.Plus(r.B).Times(0.5)
	return carrier{v: v, b: b, vB: v.Dot(b), inertia: 1 + 0.5*(l.V.Dot(l.V)+r.V.Dot(r.V))}
}

// carry returns K f, the momentum and energy that a flux f of B takes along.
func (c carrier) carry(f vec.V) gasVector {
	bF, vF := c.b.Dot(f), c.v.Dot(f)
	return gasVector{Momentum: c.v.Times(bF+bF).PlusTimes(-vF, c.b).PlusTimes(-c.vB, f), Energy: c.inertia*bF - c.vB*vF}
}

// drive returns Q = ⟦θH⟧ + Kᵀ⟦W⟧: a flux f of B produces the entropy f·Q.
func drive(l, r *Point) vec.V {
	c, w := newCarrier(l, r), jumpOfW(l, r)
	alongB, alongV := 2*w.Momentum.Dot(c.v)+w.Energy*c.inertia, w.Momentum.Dot(c.b)+w.Energy*c.vB
	return r.ThetaH.Minus(l.ThetaH).PlusTimes(alongB, c.b).PlusTimes(-alongV, c.v).PlusTimes(-c.vB, w.Momentum)
}

// skewedDrive is drive where the two cells weigh B differently.
func skewedDrive(l, r *Point, skew vec.V) vec.V {
	return drive(l, r).Plus(skew.Each(l.ThetaH.Plus(r.ThetaH)))
}

// Drive gives the components of Q along the other active axes.
//
//kernel:rows dims=2..3 axis=0..2 where=axis<dims
func Drive(dims, axis int, l, r *Point, q *vec.V) {
	storeTangents(dims, axis, drive(l, r), q)
}

func storeTangents(dims, axis int, values vec.V, q *vec.V) {
	for k, value := range values {
		if k != axis && k < dims {
			q[k] = value
		}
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
	return minmod(0.5*z, bracket*warmth*quarter)
}

// damping returns ½λ⟪B⟫ for one component of B, at a face across an axis.
func damping(axis int, l, r *Point, jump float64) float64 {
	return float64(halfSpeed(axis, l, r) * jump)
}

func minmod(a, b float64) float64 { return max(min(a, b), min(0, max(a, b))) }

// Tangents returns the two axes across a normal, in rising order.
func Tangents(normal int) [2]int { return [2]int{1 - min(normal, 1), 2 - normal/2} }

// Resist adds the resistive flux to a face. For each active tangent, edges holds
// the six edges along it; for an absent one the face is its own edge.
//
//kernel:rows dims=1..3 axis=0..2 where=axis<dims
func Resist(dims, axis int, spacing float64, l, r *Point, edges [12]*Edge, jumps *Profile, face *Face) {
	resist(dims, axis, spacing, metric.Flat(), vec.V{}, [6]float64{1, 1, 1, 1, 1, 1}, l, r, edges, jumps, face)
}

func resist(dims, axis int, spacing float64, g metric.Factors, skew vec.V, alongY [6]float64, l, r *Point, edges [12]*Edge, jumps *Profile, face *Face) {
	var f vec.V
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
			q := skewedDrive(l, r, skew)[k]
			f[k] = g.H[3-axis-k] * minmod(damping(axis, l, r, jumps.B[k]), q*(0.5*(l.Warmth+r.Warmth)))
			face.Production += f[k] * g.HB[k] * q
		}
		face.B[k] = -f[k]
	}
	face.Gas = face.Gas.plusTimes(-1, newCarrier(l, r).carry(f.Each(g.HB)))
}
