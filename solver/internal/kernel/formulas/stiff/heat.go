package stiff

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
	"rmhd/solver/internal/kernel/formulas/stage"
)

// Path says how heat changes u and E, for each unit of pressure.
type Path struct {
	U      physics.Vec3
	Energy float64
}

// pathOfHeat solves dm = v dE to first order.
func pathOfHeat(gas physics.Gas, xi float64, now *stage.Values) Path {
	along, lorentz2 := stage.OverInertia(xi, now.B, now.V), now.Lorentz*now.Lorentz
	excess := -lorentz2 / (1 + lorentz2*xi*now.V.Dot(along)) // dE - dξ
	dv := along.Times(excess)
	dLnLorentz := lorentz2 * now.V.Dot(dv)
	dw := eos.Of(int(gas.Law)).EnthalpyChange(gas.Gamma, now.Rho, now.P, xi/lorentz2, -now.Rho*dLnLorentz, 1)
	return Path{U: stage.FourChange(now.Lorentz, now.V, dv), Energy: lorentz2*dw + 2*xi*dLnLorentz + excess}
}

func (path *Path) from(now *stage.Values, dp float64) stage.Values {
	return moving(now, fourVelocity(now).PlusTimes(dp, path.U), now.P+dp)
}

// Heating solves ΔE = q γ dt for the change of pressure, which is Sign times the X of the Search.
type Heating struct {
	Path   Path
	Search Search
	Sign   float64
	// Pending is 1 while the cell needs the rate at its trial.
	Pending float64
}

// Finest is the least part of the pressure by which a search begins, and by which a cell is held.
const Finest = 1e-7

// BeginHeat starts in the marked cells, from the rate at their present values. A cell that is held
// gets back the temperature that it had before the fluxes.
//
//kernel:rows gas.Law=0..1 unfused
func BeginHeat(
	gas physics.Gas, dt, marked, held, rate *float64, cell *physics.Cell, before, now, trial *stage.Values, h *Heating,
) {
	// Heating that feeds itself may leave a backward step without a solution. Substeps then find the true one.
	const mostGrowth = 4
	path, sign := pathOfHeat(gas, cell.Xi, now), signOf(*rate)
	forward, chill := math.Abs(*rate)*now.Lorentz**dt/path.Energy, before.P/before.Rho*now.Rho-now.P
	farthest := mostGrowth * forward
	if *rate < 0 {
		farthest = min(farthest, now.P-stage.Coldest*cell.U[physics.Energy])
	}
	// The first guess is the earlier temperature, which a stiff source mostly restores.
	*h = Heating{Path: path, Search: newSearch(-forward, max(sign*chill, Finest*now.P), farthest), Sign: sign, Pending: 1}
	if !(*marked > 0 && farthest > 0 && forward < far) {
		h.Search.X, h.Pending = *held*chill, 0
	}
	*trial = path.from(now, h.Sign*h.Search.X)
}

// TakeHeat takes the rate at the trial, and makes the next.
//
//kernel:rows unfused sparse
func TakeHeat(dt, rate *float64, now, trial *stage.Values, h *Heating) {
	const precision = 1e-4
	if h.Pending > 0 {
		x := h.Search.X
		residual := x - h.Sign**rate*now.Lorentz**dt/h.Path.Energy
		search := h.Search
		isFound := search.take(residual, max(precision*trial.P, 0x1p-50*x))
		pending := 1.0
		if math.Abs(residual) <= precision*min(x, trial.P) {
			search.X, pending = x, 0
		} else if isFound {
			pending = 0
		}
		h.Search, h.Pending, *trial = search, pending, h.Path.from(now, h.Sign*search.X)
	}
}

// FinishHeat gives a cell its last trial.
//
//kernel:rows gas.Law=0..1 unfused sparse
func FinishHeat(gas physics.Gas, h *Heating, trial, now *stage.Values, cell *physics.Cell, supply *stage.Supply) {
	if h.Search.X > 0 {
		law, mass := eos.Of(int(gas.Law)), cell.U[physics.Mass]
		supply.Entropy += law.Entropy(gas.Gamma, mass, trial.Rho, trial.P) - law.Entropy(gas.Gamma, mass, now.Rho, now.P)
		adopt(gas, trial, now, cell, supply)
	}
}
