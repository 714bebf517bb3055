package ct5flux

import (
	"math"

	"rmhd/physics"
)

// side is the gas on one side of a face.
type side struct {
	rho, p, enthalpy, lorentz float64
	u                         physics.Vec3
}

func (p *Point) side() side { return side{p.Rho, p.P, p.Enthalpy, p.Lorentz, p.U} }

// split returns the gas's flux plus speed times its D, m and e.
func (s side) split(axis int, speed float64) gasVector {
	rate := s.u[axis] + speed*s.lorentz
	carried := s.enthalpy * rate
	momentum := s.u.Times(carried)
	momentum[axis] += s.p
	return gasVector{float64(s.rho * rate), momentum.Rounded(), carried*s.lorentz - float64(speed*s.p)}
}

// rusanov is Rusanov's flux between two sides, at the face between l and r.
func rusanov(axis int, l, r *Point, left, right side) gasVector {
	speed := faceSpeed(axis, l, r)
	return left.split(axis, speed).plus(right.split(axis, -speed)).plusTimes(-0.5*speed, twiceFieldChange(l, r, r.U.Minus(l.U))).times(0.5)
}

func firstOrderFlux(axis int, l, r *Point) gasVector { return rusanov(axis, l, r, l.side(), r.side()) }

// ShockFace moves the face between the middle two cells towards the shockFlux, by the larger
// of their shares. A face without a share keeps its bits.
//
//kernel:rows gas.Law=0..1 axis=0..2 sparse
func ShockFace(gas physics.Gas, axis int, sharpness Sharpness, cells [4]*Point, shares [2]*float64, face *Face) {
	shockFace(gas, axis, sharpness, 1, cells, shares, face)
}

func shockFace(gas physics.Gas, axis int, sharpness Sharpness, area float64, cells [4]*Point, shares [2]*float64, face *Face) {
	share, excess, blend := faceShare(shares), face.Gas.plusTimes(-area, shockFlux(gas, axis, sharpness, cells).rounded()), *face
	blend.Gas, blend.Production = face.Gas.plusTimes(-share, excess), face.Production+share*jumpOfW(cells[1], cells[2]).dot(excess)
	blend.repay(gas, cells[1], cells[2], min(blend.Production, 0))
	if share > 0 {
		face.Gas, face.Production = blend.Gas, blend.Production
	}
}

// shockFlux is of second order, but falls to first in the strongest shocks, which would otherwise ring.
func shockFlux(gas physics.Gas, axis int, sharpness Sharpness, cells [4]*Point) gasVector {
	reach := ramp(math.Abs(cells[3].LnP-cells[0].LnP), 5.5, 4)
	left, right := extrapolate(gas, axis, sharpness, reach, cells[0], cells[1], cells[2]), extrapolate(gas, axis, sharpness, reach, cells[3], cells[2], cells[1])
	return rusanov(axis, cells[1], cells[2], left, right)
}

// extrapolate takes a cell's gas towards the cell ahead: to their face if reach is 1.
// Across a shock ρ and p change by factors, so their slopes are those of logarithms.
func extrapolate(gas physics.Gas, axis int, sharpness Sharpness, reach float64, behind, cell, ahead *Point) (s side) {
	s.rho = cell.Rho * growth(2*reach*sharpness.Rho.half(behind.HalfLnRho, cell.HalfLnRho, ahead.HalfLnRho))
	s.p = cell.P * growth(reach*sharpness.P.half(behind.LnP, cell.LnP, ahead.LnP))
	ofU := [3]Slope{sharpness.Tangential, sharpness.Tangential, sharpness.Tangential}
	ofU[axis] = sharpness.Normal
	for k := range s.u {
		s.u[k] = cell.U[k] + reach*ofU[k].half(behind.U[k], cell.U[k], ahead.U[k])
	}
	s.enthalpy, s.lorentz = lawOf(gas).Enthalpy(gas.Gamma, s.rho, s.p), math.Sqrt(physics.PlusDot(1, s.u, s.u))
	return s
}

// growth is a cheap exp(x), held between 1/3 and 8/3.
func growth(x float64) float64 {
	x = max(-1, min(x, 1))
	return 1 + x*(1+x*(0.5+x*(1.0/6)))
}
