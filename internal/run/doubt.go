package run

import (
	"fmt"
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/solver"
)

// Both measures of health fall about as 1/N on N cells a side, since they come
// from fronts a few cells thick. So do the levels above which a result is doubtful.

// doubtfulDivB bounds Diagnostics.DivB. Orszag-Tang reaches up to 4.5/N.
func doubtfulDivB(mesh decomp.Mesh) float64 { return max(0.1, 8/longestSide(mesh)) }

// doubtfulLimited bounds limitedShare. Balsara's third tube reaches 3.5/N over
// its run, and the blast with B = 20 from 8/N to 18/N.
// On a refined mesh the fronts have as many cells as on the whole of its finest level, and so a larger share.
func doubtfulLimited(finest decomp.Mesh, cells int) float64 {
	return max(0.01, 7/longestSide(finest)*float64(finest.CellCount())/float64(cells))
}

// doubtfulCaution bounds Progress.Caution: beyond it the run crawls.
const doubtfulCaution = 5

func longestSide(mesh decomp.Mesh) float64 { return float64(slices.Max(mesh.Cells[:])) }

// limitedShare is the share of all updates of a cell so far that were limited.
// The first steps count as part of a longer start, since a jump in the initial
// data needs the limiter only until it has spread.
func limitedShare(state *solver.Diagnostics) float64 {
	const startStages = 100
	return float64(state.TotalLimited) / float64(max(state.CellUpdates, startStages*state.Cells))
}

// doubtfulEnergy bounds the share of the total energy that is added or lost.
const doubtfulEnergy = 1e-3

// doubtfulNormalField bounds the relative change of the field along a one-dimensional mesh.
const doubtfulNormalField = 0.01

// doubts are the worst values so far of the measures of a run's health.
type doubts struct {
	DivB        peak `json:"divb"`
	Limited     peak `json:"limited"`
	Caution     peak `json:"caution"`
	Added       peak `json:"added,omitzero"`
	Drift       peak `json:"drift,omitzero"`
	NormalField peak `json:"normal_field,omitzero"`
	// Start holds what should stay as it was in the first state seen.
	Start struct {
		Energy      float64    `json:"energy"`
		NormalField [2]float64 `json:"normal_field"`
	} `json:"start,omitzero"`
}

// peak is zero until a value has been above its level.
type peak struct {
	Value float64 `json:"value"`
	Time  float64 `json:"time"`
}

// raise notes a value, and reports whether it is the first above the level.
func (p *peak) raise(value, time, level float64) bool {
	if !(value > max(level, p.Value)) {
		return false
	}
	first := p.Value == 0
	*p = peak{value, time}
	return first
}

// observe returns the warnings that a state is the first to deserve.
func (d *doubts) observe(state *solver.Diagnostics, p *solver.Problem, keepsDivB bool) (warnings []string) {
	if d.Start.Energy == 0 {
		d.Start.Energy, d.Start.NormalField = state.Energy, state.NormalField
	}
	note := func(worst *peak, value, level float64, warning func(peak) string) {
		if worst.raise(value, state.Time, level) {
			warnings = append(warnings, warning(*worst))
		}
	}
	note(&d.Limited, limitedShare(state), doubtfulLimited(p.Mesh.Refined(state.Level), state.Cells), limitedWarning)
	note(&d.Caution, state.Caution, doubtfulCaution, cautionWarning)
	note(&d.Added, math.Abs(state.EnergyAdded)/state.Energy, doubtfulEnergy, addedWarning)
	if keepsDivB {
		return warnings
	}
	note(&d.DivB, state.DivB, doubtfulDivB(p.Mesh), divBWarning)
	if p.IsClosed() {
		note(&d.Drift, math.Abs(state.Energy/d.Start.Energy-1), doubtfulEnergy, driftWarning)
	}
	was, now := d.Start.NormalField, state.NormalField
	if size := max(math.Abs(was[0]), math.Abs(was[1])); size > 0 {
		note(&d.NormalField, max(was[0]-now[0], now[1]-was[1])/size, doubtfulNormalField, normalFieldWarning)
	}
	return warnings
}

func (d *doubts) warnings() (warnings []string) {
	note := func(worst peak, warning func(peak) string) {
		if worst.Value > 0 {
			warnings = append(warnings, warning(worst))
		}
	}
	note(d.DivB, divBWarning)
	note(d.Limited, limitedWarning)
	note(d.Caution, cautionWarning)
	note(d.Added, addedWarning)
	note(d.Drift, driftWarning)
	note(d.NormalField, normalFieldWarning)
	return warnings
}

func cautionWarning(p peak) string {
	return fmt.Sprintf("at t = %.6g the step had to be %.0f times shorter than usual to keep every cell admissible, "+
		"so the run may crawl (the dt and retries columns of history.csv)", p.Time, math.Exp2(p.Value))
}

func divBWarning(p peak) string {
	return fmt.Sprintf("the result is doubtful: div B reached %.3g of |B|/dx at t = %.6g (the divb column of history.csv), "+
		"and its source term does not conserve energy or momentum. Compare with a finer mesh, or with scheme.name=CT5", p.Value, p.Time)
}

func limitedWarning(p peak) string {
	return fmt.Sprintf("the result is doubtful: the positivity limiter acted on %.3g%% of the cells on average up to t = %.6g, "+
		"and limited cells are as low as first order. Compare with a finer mesh and a smaller time.cfl", 100*p.Value, p.Time)
}

func addedWarning(p peak) string {
	return fmt.Sprintf("the result is doubtful: by t = %.6g, %.3g%% of the total energy had been added to keep the pressure positive "+
		"(the energy_added column of history.csv). Compare with a finer mesh and a smaller time.cfl", p.Time, 100*p.Value)
}

func driftWarning(p peak) string {
	return fmt.Sprintf("the total energy had drifted by %.3g%% at t = %.6g, although the box is closed: "+
		"the paper's schemes do not conserve it where div B is not zero. scheme.name=CT5 does", 100*p.Value, p.Time)
}

func normalFieldWarning(p peak) string {
	return fmt.Sprintf("the field along the mesh (B1 along x), which should be constant in 1D, had moved by %.3g%% at t = %.6g: "+
		"the paper's schemes do not hold it at a shock. scheme.name=CT5 does", 100*p.Value, p.Time)
}
