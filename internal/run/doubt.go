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
func doubtfulLimited(mesh decomp.Mesh) float64 { return max(0.01, 7/longestSide(mesh)) }

// doubtfulCaution bounds Progress.Caution: beyond it the run crawls.
const doubtfulCaution = 5

func longestSide(mesh decomp.Mesh) float64 { return float64(slices.Max(mesh.Cells[:])) }

// limitedShare is the share of all updates of a cell so far that were limited.
// The first steps count as part of a longer start, since a jump in the initial
// data needs the limiter only until it has spread.
func limitedShare(p solver.Progress, mesh decomp.Mesh) float64 {
	const startStages = 100
	return float64(p.TotalLimited) / float64(max(p.Stages, startStages)) / float64(mesh.CellCount())
}

// doubts are the worst values so far of the measures of a run's health.
type doubts struct {
	DivB    peak `json:"divb"`
	Limited peak `json:"limited"`
	Caution peak `json:"caution"`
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
func (d *doubts) observe(state solver.Diagnostics, mesh decomp.Mesh) (warnings []string) {
	if d.DivB.raise(state.DivB, state.Time, doubtfulDivB(mesh)) {
		warnings = append(warnings, d.divBWarning())
	}
	if d.Limited.raise(limitedShare(state.Progress, mesh), state.Time, doubtfulLimited(mesh)) {
		warnings = append(warnings, d.limitedWarning())
	}
	if d.Caution.raise(state.Caution, state.Time, doubtfulCaution) {
		warnings = append(warnings, d.cautionWarning())
	}
	return warnings
}

func (d *doubts) warnings() (warnings []string) {
	if d.DivB.Value > 0 {
		warnings = append(warnings, d.divBWarning())
	}
	if d.Limited.Value > 0 {
		warnings = append(warnings, d.limitedWarning())
	}
	if d.Caution.Value > 0 {
		warnings = append(warnings, d.cautionWarning())
	}
	return warnings
}

func (d *doubts) cautionWarning() string {
	return fmt.Sprintf("at t = %.6g the step had to be %.0f times shorter than usual to keep every cell admissible, "+
		"so the run may crawl (the dt and retries columns of history.csv)", d.Caution.Time, math.Exp2(d.Caution.Value))
}

func (d *doubts) divBWarning() string {
	return fmt.Sprintf("the result is doubtful: div B reached %.3g of |B|/dx at t = %.6g (the divb column of history.csv), "+
		"and its source term does not conserve energy or momentum. Compare with a finer mesh", d.DivB.Value, d.DivB.Time)
}

func (d *doubts) limitedWarning() string {
	return fmt.Sprintf("the result is doubtful: the positivity limiter acted on %.3g%% of the cells on average up to t = %.6g, "+
		"and limited cells are as low as first order. Compare with a finer mesh and a smaller time.cfl", 100*d.Limited.Value, d.Limited.Time)
}
