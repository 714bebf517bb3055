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

// splitFlux is the flux at the face between l and r, from two sides that are each split at a speed.
// It takes a share of the field's inertia.
func splitFlux(axis int, l, r *Point, left, right side, leftSpeed, rightSpeed, ofField float64) gasVector {
	ofGas := left.split(axis, leftSpeed).plus(right.split(axis, -rightSpeed))
	return ofGas.plusTimes(-0.5*faceSpeed(axis, l, r), twiceFieldChange(l, r, r.U.Minus(l.U), ofField)).times(0.5)
}

// firstOrderFlux is Rusanov's.
func firstOrderFlux(axis int, l, r *Point) gasVector {
	speed := faceSpeed(axis, l, r)
	return splitFlux(axis, l, r, l.side(), r.side(), speed, speed, 1)
}

// ShockFace moves the face between the middle two cells towards the shockFlux, by the larger
// of their shares. A face without a share keeps its bits.
//
//kernel:rows gas.Law=0..1 axis=0..2 sparse
func ShockFace(gas physics.Gas, axis int, cells [4]*Point, shares [2]*float64, face *Face) {
	shockFace(gas, axis, 1, 1, cells, shares, face)
}

func shockFace(gas physics.Gas, axis int, area, ofField float64, cells [4]*Point, shares [2]*float64, face *Face) {
	share, blend := faceShare(shares), *face
	excess := face.Gas.plusTimes(-area, shockFlux(gas, axis, share, ofField, cells).rounded())
	blend.Gas, blend.Production = face.Gas.plusTimes(-share, excess), face.Production+share*jumpOfW(cells[1], cells[2]).dot(excess)
	blend.repay(gas, cells[1], cells[2], min(blend.Production, 0))
	if share > 0 {
		face.Gas, face.Production = blend.Gas, blend.Production
	}
}

// shockFlux is Rusanov's first-order flux in the strongest shocks. In weaker ones, and where the gas does not close, it has
// slopes and splits each side at its own cell's speed. A fast stream then neither draws on nor heats a cold gas beside it.
func shockFlux(gas physics.Gas, axis int, share, ofField float64, cells [4]*Point) gasVector {
	l, r := cells[1], cells[2]
	speed := faceSpeed(axis, l, r)
	reach := 1 - share*(flattening+(1-flattening)*share)*ramp((cells[0].V[axis]-cells[3].V[axis])/speed, 0, fullClosing)
	left, right := extrapolate(gas, axis, reach, cells[0], l, r), extrapolate(gas, axis, reach, cells[3], r, l)
	own := reach * reach
	return splitFlux(axis, l, r, left, right, speed+own*(l.Speed[axis]-speed), speed+own*(r.Speed[axis]-speed), ofField)
}

// extrapolate takes a cell's gas towards the cell ahead: to their face if reach is 1.
// Across a shock ρ and p change by factors, so their slopes are those of logarithms.
func extrapolate(gas physics.Gas, axis int, reach float64, behind, cell, ahead *Point) (s side) {
	dLnP, dNormal := soundSlopes(gas, axis, behind, cell, ahead)
	s.rho = cell.Rho * growth(reach*centralSlope(behind.HalfLnRho, cell.HalfLnRho, ahead.HalfLnRho))
	s.p = cell.P * growth(0.5*reach*dLnP)
	for k := range s.u {
		s.u[k] = cell.U[k] + 0.5*reach*centralSlope(behind.U[k], cell.U[k], ahead.U[k])
	}
	s.u[axis] = cell.U[axis] + 0.5*reach*dNormal
	s.enthalpy, s.lorentz = lawOf(gas).Enthalpy(gas.Gamma, s.rho, s.p), math.Sqrt(physics.PlusDot(1, s.u, s.u))
	return s
}

// soundSlopes returns the slopes of ln p and of the normal u. It limits the two sound waves apart:
// limited together, a slow shock in one would shed ripples in the other.
func soundSlopes(gas physics.Gas, axis int, behind, cell, ahead *Point) (dLnP, dU float64) {
	impedance := math.Sqrt(lawOf(gas).Stiffness(gas.Gamma, cell.Rho, cell.P)*cell.Enthalpy) / (cell.P * cell.Lorentz)
	pBehind, uBehind := cell.LnP-behind.LnP, float64(impedance*(cell.U[axis]-behind.U[axis]))
	pAhead, uAhead := ahead.LnP-cell.LnP, float64(impedance*(ahead.U[axis]-cell.U[axis]))
	forward, backward := minmod(pBehind+uBehind, pAhead+uAhead), minmod(pBehind-uBehind, pAhead-uAhead)
	return 0.5 * (forward + backward), 0.5 * (forward - backward) / impedance
}

// centralSlope is van Leer's monotonised central slope in the middle one of three cells.
func centralSlope(a, b, c float64) float64 { return minmod(0.5*(c-a), 2*minmod(b-a, c-b)) }

// growth is a cheap exp(x), held between 1/3 and 8/3.
func growth(x float64) float64 {
	x = max(-1, min(x, 1))
	return 1 + x*(1+x*(0.5+x*(1.0/6)))
}
