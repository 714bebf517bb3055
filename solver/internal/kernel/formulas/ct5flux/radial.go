package ct5flux

import (
	"math"

	"rmhd/decomp/metric"
	"rmhd/physics"
)

// A shock along r is a few cells wide, and so has errors of order Δr/r that a plane one lacks.
// Two terms of a viscous gas cancel most of them.

// inShock is the weight of both terms.
func inShock(share float64) float64 { return ramp(share, 0, radialShare) }

// AddHoopTension takes the hoopTension of the middle cell from the pressure on its slanting
// sides, as far as the cell then still destroys no entropy. A cell without a share keeps its bits.
// Where shocks can cross the centre, it takes 2 more rows: the same three cells below and above in θ.
//
//kernel:rows rows=0..2 where=rows!=1 sparse
func AddHoopTension(rows int, x *metric.Factors, yz metric.Factors, cells [3]*Point, beside [6]*Point, share *float64, rate *Rate) {
	g := x.Times(yz)
	force := -inShock(*share) * hoopTension(cells, g.H[0]*max(g.Bend[0], g.Bend[1])) * g.Bulge[0] / g.Volume
	if rows > 0 {
		force *= roundness(cells, beside, yz.H[1])
	}
	destroyed := force * cells[1].theta() * cells[1].V[0]
	if destroyed > rate.Production {
		force, destroyed = force*(rate.Production/destroyed), rate.Production
	}
	if *share > 0 {
		rate.Change[physics.Momentum] += force
		rate.Production -= destroyed
	}
}

// roundness is 1 in a radial flow, and 0 in a parallel one, whose plane shocks need no tension.
func roundness(cells [3]*Point, beside [6]*Point, angle float64) float64 {
	radial, turning := 1e-300, 0.0
	for i, cell := range cells {
		radial, turning = radial+math.Abs(cell.V[0]), turning+math.Abs(beside[3+i].V[1]-beside[i].V[1])
	}
	return max(0, 1-turning/(2*angle*radial))
}

// hoopTension is the viscous stress across r, without which a shock runs ahead. It vanishes
// where the gas is squeezed alike from all sides. Its second part is for a hot gas.
func hoopTension(cells [3]*Point, widthOverRadius float64) float64 {
	below, c, above := cells[0], cells[1], cells[2]
	heat := c.P / c.Enthalpy
	cold := coldTension * c.Enthalpy * c.Lorentz * c.Lorentz * shear(below.V[0], c.V[0], above.V[0], widthOverRadius)
	hot := hotTension * c.P * heat * heat * min(shear(below.U[0], c.U[0], above.U[0], widthOverRadius), mostShear*c.Lorentz)
	return c.Speed[0] * (cold + hot)
}

// shear is 2Δr (v/r - ∂v/∂r), where that is positive.
func shear(below, here, above, widthOverRadius float64) float64 {
	return max(0, below-above+2*widthOverRadius*here)
}

// ConductHeat adds a flux of heat to the face across r between the middle two cells. It carries
// outwards the work that the shock's spread-out pressure does on gas that has not yet come to
// rest. It runs from hot to cold, and so produces entropy. A face without a share keeps its bits.
//
//kernel:rows sparse
func ConductHeat(w *metric.Weights, cells [4]*Point, shares [2]*float64, face *Face) {
	inner, l, r, outer := cells[0], cells[1], cells[2], cells[3]
	ahead, behind := min(inner.P, outer.P), (inner.P*inner.V[0]+outer.P*outer.V[0])/(inner.P+outer.P)
	// Only inward motion counts, or a blast on a cylindrical mesh would not be round.
	work := max(0, l.P-ahead)*(min(behind, 0)-min(l.V[0], 0)) + max(0, r.P-ahead)*(min(behind, 0)-min(r.V[0], 0))
	most := mostConduction * faceSpeed(0, l, r) * max(l.heatCapacity(), r.heatCapacity()) * (r.Heat.Beta - l.Heat.Beta) / (r.Heat.Beta + l.Heat.Beta)
	// It fades towards the plane, and at the centre itself.
	fade := max(0, min(1-w.WidthOverRadius, planeRadius*w.WidthOverRadius))

	share := faceShare(shares)
	heat := w.Area * inShock(share) * fade * minmod(conduction*work, most)
	if flux := (gasVector{0, l.U.Plus(r.U).Times(heat / (l.Lorentz + r.Lorentz)), heat}); share > 0 {
		face.Gas, face.Production = face.Gas.plus(flux), face.Production+max(0, -jumpOfW(l, r).dot(flux))
	}
}

// heatCapacity is twice the pressure, or less in a gas so stiff that it holds little heat.
func (p *Point) heatCapacity() float64 { return 2 * min(p.P, p.Enthalpy-p.Rho-p.P) }
